//! The page that shows the document, and what a browser may let it do.

use std::collections::BTreeSet;

use axum::http::{HeaderValue, Uri};
use serde_json::Value;

/// Every URL is relative, so the page works offline and under any prefix.
pub(super) const HTML: &str = r##"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>API documentation</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="docs/swagger-ui.css">
<div id="api"></div>
<script src="docs/swagger-ui-bundle.js"></script>
<script>SwaggerUIBundle({ url: "openapi.json", dom_id: "#api", validatorUrl: null })</script>
</html>
"##;

/// The hash of the page's inline script.
const SCRIPT: &str = "'sha256-wrmymExK/oF5duEGH2ssiaQc1kVfLNmu7lvr9QIp+UQ='";

/// The page's `Content-Security-Policy`, since one that suits an API would leave it blank.
///
/// It has no `frame-ancestors`, which would override the application's `X-Frame-Options`.
pub(super) fn policy(document: &Value) -> Option<HeaderValue> {
    let mut needs = Needs::default();
    needs.gather(document);
    let calls: String = needs.origins.iter().flat_map(|origin| [" ", origin]).collect();
    let images = if needs.has_images { " https:" } else { "" };
    let policy = format!(
        "default-src 'none'; script-src 'self' {SCRIPT}; style-src 'self'; \
         img-src 'self' data: blob:{images}; connect-src 'self'{calls}; \
         base-uri 'none'; form-action 'none'"
    );
    policy.try_into().ok()
}

/// What the document has the page load from other origins.
#[derive(Default)]
struct Needs {
    origins: BTreeSet<String>,
    has_images: bool,
}

impl Needs {
    fn gather(&mut self, value: &Value) {
        for (key, member) in value.as_object().into_iter().flatten() {
            match (key.as_str(), member) {
                ("servers", Value::Array(servers)) => {
                    let urls = servers.iter().filter_map(|server| server["url"].as_str());
                    self.origins.extend(urls.filter_map(source));
                }
                ("$ref" | "tokenUrl" | "refreshUrl" | "openIdConnectUrl", Value::String(url)) => {
                    self.origins.extend(source(url));
                }
                ("description", Value::String(text)) => {
                    self.has_images |= text.contains("![") || text.contains("<img");
                }
                _ => self.gather(member),
            }
        }
        value.as_array().into_iter().flatten().for_each(|item| self.gather(item));
    }
}

/// What a policy calls this URL's origin; `None` for a relative URL.
fn source(url: &str) -> Option<String> {
    let absolute = url.split_once("//").filter(|(scheme, _)| !scheme.contains(['/', '?', '#']));
    let Some((scheme, rest)) = absolute else {
        return url.starts_with('{').then(|| "*".into());
    };
    let authority = rest.split(['/', '?', '#']).next()?.rsplit('@').next()?;
    let is_plain = ["", "http:", "https:"].contains(&scheme)
        && authority.chars().all(|c| c.is_ascii_alphanumeric() || "-.:".contains(c))
        && authority.parse::<Uri>().is_ok();
    // A policy cannot name an IPv6 address, nor a host that has a server's variables in it.
    Some(match (is_plain, scheme) {
        (true, "") => authority.to_owned(),
        (true, _) => format!("{scheme}//{authority}"),
        (false, "https:") => scheme.to_owned(),
        (false, _) => "*".into(),
    })
}
