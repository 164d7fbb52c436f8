//! OpenAPI 3.1, from the same description that the router is built from.

mod document;
mod parameters;
mod responses;
mod schemas;
mod template;

use std::sync::{Arc, OnceLock};

use axum::{
    Router,
    body::{Body, Bytes},
    extract::Request,
    http::header::CONTENT_TYPE,
    response::{Html, IntoResponse},
};
use serde_json::{Value, json};
use swagger_ui_dist::{ApiDefinition, OpenApiSource};
use tower::ServiceExt;

use crate::{
    app::{App, BuildError, Entry, Place},
    pipeline::Call,
    security::Access,
};

/// The title and version of an API's OpenAPI document, and which routes it covers.
///
/// Parameters, bodies, constraints, responses, security and descriptions all come from the
/// handlers. A type's schema comes from its `schemars::JsonSchema`; one without is left open.
///
/// ```
/// use axum_mvc::{Access, OpenApi, prelude::*};
///
/// /// Says hello.
/// #[get_mapping("/hello")]
/// async fn hello(#[request_param] name: String) -> String {
///     format!("Hello, {name}")
/// }
///
/// let app = App::new().routes(routes![hello]);
/// let document = app.openapi_document(&OpenApi::new("Greeter", "1.0"))?;
/// assert_eq!(document["paths"]["/hello"]["get"]["summary"], "Says hello.");
///
/// // Serves /openapi.json, and a page that shows it at /docs.
/// app.openapi(OpenApi::new("Greeter", "1.0"), Access::Public).build()?;
/// # Ok::<(), axum_mvc::BuildError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct OpenApi {
    title: String,
    version: String,
    description: Option<String>,
    under: String,
}

impl OpenApi {
    /// A document with this title and version.
    pub fn new(title: impl Into<String>, version: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            version: version.into(),
            description: None,
            under: String::new(),
        }
    }

    /// Describes the API as a whole, in Markdown.
    pub fn description(self, description: impl Into<String>) -> Self {
        Self { description: Some(description.into()), ..self }
    }

    /// Covers only the patterns under this path, such as `/api`.
    pub fn only_under(self, path: &str) -> Self {
        Self { under: path.trim_end_matches('/').to_owned(), ..self }
    }
}

/// What the routes that serve the document share.
struct Published {
    settings: OpenApi,
    document: OnceLock<Bytes>,
    assets: Router,
}

impl Published {
    /// Where the `App` is nested is known only from a request.
    fn served_under(&self, prefix: &str) -> Bytes {
        let document = self.document.get().cloned().unwrap_or_default();
        let Some(members) = document.strip_prefix(b"{").filter(|_| !prefix.is_empty()) else {
            return document;
        };
        let servers = format!(r#"{{"servers":{},"#, json!([{ "url": prefix }]));
        [servers.as_bytes(), members].concat().into()
    }

    fn fill(&self, app: &App, entries: &[Entry<'_>]) {
        self.document
            .get_or_init(|| document::write(&self.settings, app, entries).to_string().into());
    }
}

/// Every URL is relative, so the page works offline and under any prefix.
const PAGE: &str = r##"<!doctype html>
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

impl App {
    /// Serves the OpenAPI document at `/openapi.json`, and a page that shows it at `/docs`.
    #[track_caller]
    pub fn openapi(mut self, settings: OpenApi, access: Access) -> Self {
        let definition = ApiDefinition {
            uri_prefix: "/docs",
            api_definition: OpenApiSource::Uri("openapi.json"),
            title: None,
        };
        let published = Arc::new(Published {
            settings,
            document: OnceLock::new(),
            assets: swagger_ui_dist::generate_routes(definition),
        });
        let routes: [(_, &[&str], Call); 3] = [
            ("openapi_document", &["/openapi.json"], |bound, exchange| {
                Box::pin(async {
                    let document = bound.owner::<Published>()?.served_under(exchange.prefix());
                    Ok(([(CONTENT_TYPE, "application/json")], document).into_response())
                })
            }),
            ("openapi_page", &["/docs"], |_, _| Box::pin(async { Ok(Html(PAGE).into_response()) })),
            (
                "openapi_assets",
                &["/docs/swagger-ui.css", "/docs/swagger-ui-bundle.js"],
                |bound, exchange| {
                    Box::pin(async {
                        let request =
                            Request::get(exchange.handler()?.pattern()).body(Body::empty())?;
                        let assets = bound.owner::<Published>()?.assets.clone();
                        Ok(assets.oneshot(request).await?)
                    })
                },
            ),
        ];
        for (name, paths, call) in routes {
            let spec = self.functions.member();
            (spec.name, spec.place, spec.access) = (name, Place::here(), Some(access));
            (spec.mapping.paths, spec.mapping.methods) = (paths, &["GET"]);
            spec.bound.owner = Some(published.clone());
            spec.call(call);
        }
        self.on_build.push(Box::new(move |app, entries| published.fill(app, entries)));
        self
    }

    /// The OpenAPI document, to write to a file or to serve in a way of your own.
    ///
    /// # Errors
    /// As for [`build`](Self::build).
    pub fn openapi_document(&self, settings: &OpenApi) -> Result<Value, BuildError> {
        Ok(document::write(settings, self, &self.assemble(false)?.entries))
    }
}
