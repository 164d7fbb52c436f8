//! What the choice of a mapping means for the response's `Vary`.

use axum::http::{HeaderMap, HeaderName, HeaderValue, header};

/// Marks a request whose response is looked at once more, because of how its mapping was chosen.
#[derive(Clone)]
pub(crate) struct Negotiated {
    /// The headers with which it could have got another answer.
    pub(crate) vary: Vec<HeaderName>,
}

impl Negotiated {
    pub(super) fn add_vary(&self, headers: &mut HeaderMap) {
        let is_named = |name: &str| {
            let lines = headers.get_all(header::VARY).iter();
            let mut named = lines.flat_map(|line| line.as_bytes().split(|&byte| byte == b','));
            named.any(|own| own.trim_ascii().eq_ignore_ascii_case(name.as_bytes()))
        };
        let missing: Vec<&str> =
            self.vary.iter().map(HeaderName::as_str).filter(|name| !is_named(name)).collect();
        if let Some(line) =
            HeaderValue::try_from(missing.join(", ")).ok().filter(|_| !missing.is_empty())
        {
            headers.append(header::VARY, line);
        }
    }
}
