//! What an application says of its document as a whole.

use std::{fmt, panic::AssertUnwindSafe, sync::Arc};

use serde_json::Value;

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
    pub(super) title: String,
    pub(super) version: String,
    pub(super) description: Option<String>,
    pub(super) under: String,
    pub(super) servers: Vec<String>,
    pub(super) is_3_0: bool,
    pub(super) edits: Vec<Edit>,
}

type EditFn = dyn Fn(&mut Value) + Send + Sync;

#[derive(Clone)]
pub(super) struct Edit(Arc<AssertUnwindSafe<Box<EditFn>>>);

impl Edit {
    pub(super) fn apply(&self, document: &mut Value) {
        (self.0.0)(document);
    }
}

impl fmt::Debug for Edit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Edit")
    }
}

impl OpenApi {
    /// A document with this title and version.
    pub fn new(title: impl Into<String>, version: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            version: version.into(),
            description: None,
            under: String::new(),
            servers: Vec::new(),
            is_3_0: false,
            edits: Vec::new(),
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

    /// Adds a URL that the API's paths follow, such as `https://api.example.com/v1`. With none, a
    /// served document names the prefix that the `App` is under.
    pub fn server(mut self, url: impl Into<String>) -> Self {
        self.servers.push(url.into());
        self
    }

    /// Writes OpenAPI 3.0 in place of 3.1, as progenitor and some gateways need.
    pub fn version_3_0(self) -> Self {
        Self { is_3_0: true, ..self }
    }

    /// Changes the finished document. Several edits run in the order in which they were given.
    ///
    /// ```
    /// use axum_mvc::{App, OpenApi};
    ///
    /// let openapi = OpenApi::new("Notes", "1.0")
    ///     .edit(|document| document["info"]["contact"]["email"] = "api@example.com".into());
    /// let document = App::new().openapi_document(&openapi)?;
    /// assert_eq!(document["info"]["contact"]["email"], "api@example.com");
    /// # Ok::<(), axum_mvc::BuildError>(())
    /// ```
    pub fn edit(mut self, edit: impl Fn(&mut Value) + Send + Sync + 'static) -> Self {
        self.edits.push(Edit(Arc::new(AssertUnwindSafe(Box::new(edit)))));
        self
    }
}
