use std::{borrow::Cow, collections::BTreeMap, fmt};

use axum::{
    body::{Body, Bytes},
    http::{HeaderValue, header},
    response::{IntoResponse, Response},
};
use minijinja::{Value, value::Serde};
use serde::Serialize;

use super::{Model, Views};
use crate::{
    error::Exception,
    exchange::Exchange,
    link::Prefix,
    recording::{Rendered, record},
};

/// A page to render from one of the `App`'s [`Views`], with every value HTML-escaped.
///
/// The template sees these values, then the flash's, then the model's, and `prefix`: the path under
/// which the `App` is nested.
///
/// ```
/// use axum_mvc::{View, Views, prelude::*};
///
/// #[get_mapping("/hello")]
/// async fn hello(#[request_param] name: String) -> View {
///     View::new("hello").with("name", name)
/// }
///
/// let views = Views::new().template("hello.html", "<h1>Hello, {{ name }}</h1>");
/// App::new().routes(routes![hello]).views(views).build()?;
/// # Ok::<(), axum_mvc::BuildError>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct View {
    name: Cow<'static, str>,
    values: BTreeMap<Cow<'static, str>, Value>,
}

impl View {
    /// The template of this name, with or without `.html`.
    pub fn new(name: impl Into<Cow<'static, str>>) -> Self {
        Self { name: name.into(), values: BTreeMap::new() }
    }

    /// Adds a value.
    pub fn with(mut self, name: impl Into<Cow<'static, str>>, value: impl Serialize) -> Self {
        self.insert(name, value);
        self
    }

    /// Adds a value in place.
    pub fn insert(&mut self, name: impl Into<Cow<'static, str>>, value: impl Serialize) {
        self.values.insert(name.into(), Serde(value).into());
    }

    /// The template's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The view that a response is waiting to render, for `post_handle` to add to.
    pub fn of(response: &mut Response) -> Option<&mut Self> {
        response.extensions_mut().get_mut()
    }
}

/// Outside an `App` nothing renders it, and the body fails.
impl IntoResponse for View {
    fn into_response(self) -> Response {
        let unrendered =
            futures_util::stream::iter([Err::<Bytes, _>("a View is rendered only inside an App")]);
        let mut response = Response::new(Body::from_stream(unrendered));
        response
            .headers_mut()
            .insert(header::CONTENT_TYPE, HeaderValue::from_static("text/html; charset=utf-8"));
        response.extensions_mut().insert(self);
        response
    }
}

impl fmt::Debug for View {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("View")
            .field("name", &self.name)
            .field("values", &self.values.keys())
            .finish()
    }
}

#[cfg(feature = "openapi")]
impl crate::probe::Rank0<View> {
    pub fn response_doc(&self) -> crate::description::ResponseDoc {
        crate::description::ResponseDoc { status: Some(200), media: "text/html", schema: None }
    }
}

pub(crate) async fn render(
    exchange: &mut Exchange,
    response: &mut Response,
) -> Result<(), Exception> {
    let Some(View { name, mut values }) = response.extensions_mut().remove() else { return Ok(()) };
    // An error page must render while the session store is down.
    #[cfg(feature = "sessions")]
    if !response.status().is_server_error() {
        for (name, value) in crate::Flash::receive(exchange).await.unwrap_or_default().0 {
            values.entry(name.into()).or_insert_with(|| Serde(value).into());
        }
    }
    for (name, value, show) in
        exchange.data.locals.get::<Model>().into_iter().flat_map(|model| &model.0)
    {
        if let Some(show) = show {
            values.entry(Cow::Borrowed(name)).or_insert_with(|| show(value));
        }
    }
    values.entry("prefix".into()).or_insert_with(|| exchange.prefix().into());
    let views = exchange.settings().parts.get::<Views>().ok_or("a View needs App::views")?;
    let globals = exchange.data.locals.get::<super::RequestGlobals>().map(|globals| globals.0());
    for (name, value) in globals.into_iter().flatten().filter(|(name, _)| !views.has_global(name)) {
        values.entry(name.into()).or_insert(value);
    }
    let page = Prefix::of(exchange).during(|| {
        record(|| {
            let json = |value| serde_json::to_value(value).unwrap_or_default();
            let model = values.iter().map(|(name, value)| (name.to_string(), json(value)));
            Rendered(name.to_string(), model.collect())
        });
        let values = values.into_iter().map(|(name, value)| (name.into_owned(), value));
        views.find(&name)?.render(Value::from_pairs(values))
    });
    *response.body_mut() = page?.into();
    Ok(())
}
