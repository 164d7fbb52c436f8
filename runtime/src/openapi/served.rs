//! The routes that serve the document and its page.

use std::sync::{Arc, OnceLock};

use axum::{
    Router,
    body::{Body, Bytes},
    extract::Request,
    http::{
        HeaderValue,
        header::{CONTENT_SECURITY_POLICY, CONTENT_TYPE},
    },
    response::{Html, IntoResponse, Response},
};
use serde_json::{Value, json};
use swagger_ui_dist::{ApiDefinition, OpenApiSource};
use tower::ServiceExt;

use super::{OpenApi, document, page};
use crate::{
    app::{App, BuildError, Entry, Restriction},
    pipeline::Call,
    security::Access,
};

/// What the routes that serve the document share.
struct Published {
    settings: OpenApi,
    written: OnceLock<Written>,
    assets: Router,
}

/// What is known once the `App` is built.
struct Written {
    document: Bytes,
    has_servers: bool,
    policy: Option<HeaderValue>,
}

impl Published {
    /// Where the `App` is nested is known only from a request.
    fn served_under(&self, prefix: &str) -> Bytes {
        let Some(Written { document, has_servers, .. }) = self.written.get() else {
            return Bytes::new();
        };
        let Some(members) =
            document.strip_prefix(b"{").filter(|_| !prefix.is_empty() && !has_servers)
        else {
            return document.clone();
        };
        let servers = format!(r#"{{"servers":{},"#, json!([{ "url": prefix }]));
        [servers.as_bytes(), members].concat().into()
    }

    fn page(&self) -> Response {
        let policy = self.written.get().and_then(|written| written.policy.clone());
        (policy.map(|policy| [(CONTENT_SECURITY_POLICY, policy)]), Html(page::HTML)).into_response()
    }

    fn fill(&self, app: &App, entries: &[Entry<'_>]) {
        self.written.get_or_init(|| {
            let document = document::write(&self.settings, app, entries);
            Written {
                document: document.to_string().into(),
                has_servers: document.get("servers").is_some(),
                policy: page::policy(&document),
            }
        });
    }
}

impl App {
    /// Serves the OpenAPI document at `/openapi.json`, and a page that shows it at `/docs`.
    #[track_caller]
    pub fn openapi(self, settings: OpenApi, access: Access) -> Self {
        self.openapi_behind(settings, Restriction::to(access))
    }

    /// As [`openapi`](Self::openapi), behind a [`Rule`](crate::Rule) or an address list.
    ///
    /// ```
    /// use axum_mvc::{App, OpenApi, Restriction};
    ///
    /// App::new()
    ///     .ip_list("office", ["192.0.2.0/24"])
    ///     .openapi_behind(OpenApi::new("Notes", "1.0"), Restriction::ip_list("office"))
    ///     .build()?;
    /// # Ok::<(), axum_mvc::BuildError>(())
    /// ```
    #[track_caller]
    pub fn openapi_behind(
        mut self,
        settings: OpenApi,
        restriction: impl Into<Restriction>,
    ) -> Self {
        let definition = ApiDefinition {
            uri_prefix: "/docs",
            api_definition: OpenApiSource::Uri("openapi.json"),
            title: None,
        };
        let published = Arc::new(Published {
            settings,
            written: OnceLock::new(),
            assets: swagger_ui_dist::generate_routes(definition),
        });
        let routes: [(_, &[&str], Call); 3] = [
            ("openapi_document", &["/openapi.json"], |bound, exchange| {
                Box::pin(async {
                    let document = bound.owner::<Published>()?.served_under(exchange.prefix());
                    Ok(([(CONTENT_TYPE, "application/json")], document).into_response())
                })
            }),
            ("openapi_page", &["/docs"], |bound, _| {
                Box::pin(async { Ok(bound.owner::<Published>()?.page()) })
            }),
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
        let restriction = restriction.into();
        for (name, paths, call) in routes {
            self.add_built_in((name, paths), restriction.clone(), published.clone(), call);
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
