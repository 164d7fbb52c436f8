use std::borrow::Cow;

use axum::{
    http::{HeaderValue, StatusCode, header::LOCATION},
    response::{IntoResponse, Response},
};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::broken_link;
use crate::{
    exchange::Exchange,
    link::{self, Prefix},
};

/// Browsers read a backslash as a slash and skip tabs, so either could lead off the site.
const UNSAFE: &AsciiSet = &CONTROLS.add(b' ').add(b'"').add(b'<').add(b'>').add(b'\\').add(b'`');

/// A `303 See Other` to a path of the same `App`. It adds the prefix under which the `App` is
/// nested, and never leaves the site: a target that is not such a path becomes `/`.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[post_mapping("/notes")]
/// async fn save() -> LocalRedirect {
///     LocalRedirect::to("/notes?saved=1")
/// }
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct LocalRedirect(String);

impl LocalRedirect {
    /// Redirects to this [`Link`](crate::Link) or path, which may have a query. A broken link
    /// makes a 500.
    pub fn to(path: impl AsRef<str>) -> Self {
        let path = path.as_ref();
        Self::checked(path)
            .unwrap_or_else(|| Self(link::error_in(path).map_or("/", |_| path).to_owned()))
    }

    pub(crate) fn checked(path: &str) -> Option<Self> {
        let local = !path.strip_prefix('/')?.starts_with(['/', '\\']);
        local.then(|| Self(utf8_percent_encode(path, UNSAFE).to_string()))
    }

    /// Makes this the response's `Location`, which gets its prefix inside an `App`.
    pub(super) fn put_in(self, mut response: Response, status: StatusCode) -> Response {
        *response.status_mut() = status;
        response.headers_mut().insert(LOCATION, self.location(""));
        response.extensions_mut().insert(self);
        response
    }

    pub(crate) fn location(&self, prefix: &str) -> HeaderValue {
        // A prefix with a variable in it is the client's text too.
        let whole = Self::to(format!("{prefix}{}", self.0));
        HeaderValue::try_from(whole.0).unwrap_or(HeaderValue::from_static("/"))
    }
}

impl IntoResponse for LocalRedirect {
    fn into_response(self) -> Response {
        match link::error_in(&self.0) {
            Some(cause) => broken_link::response(cause),
            None => self.put_in(Response::default(), StatusCode::SEE_OTHER),
        }
    }
}

/// Hands the request to another mapping of the same `App`, with no round trip to the client.
///
/// The target's access rules and interceptors all run. The method, the attributes and the
/// parameters are kept. A status that goes with the forward, such as the error's in an exception
/// handler, replaces the target's 200. A chain of more than eight forwards is a 500.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[get_mapping("/latest")]
/// async fn latest(exchange: &mut Exchange) -> Forward {
///     exchange.set_attribute("highlight", true);
///     Forward::to("/articles/42")
/// }
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Forward(pub(crate) Cow<'static, str>);

impl Forward {
    /// Forwards to this [`Link`](crate::Link) or path. The values of its query replace the request's
    /// of the same names.
    pub fn to(path: impl Into<Cow<'static, str>>) -> Self {
        Self(path.into())
    }
}

/// Outside an `App` nothing carries the forward out, and the answer is a 500.
impl IntoResponse for Forward {
    fn into_response(self) -> Response {
        if let Some(cause) = link::error_in(&self.0) {
            return broken_link::response(cause);
        }
        let mut response = StatusCode::INTERNAL_SERVER_ERROR.into_response();
        response.extensions_mut().insert(self);
        response.extensions_mut().insert(Stranded);
        response
    }
}

/// Marks a forward that no `App` has seen yet.
#[derive(Clone)]
struct Stranded;

/// Gives a redirect or a forward the head that it has inside an `App`.
pub(crate) fn adopt(response: &mut Response, exchange: &Exchange) {
    if let Some(redirect) = response.extensions_mut().remove::<LocalRedirect>() {
        let after = LocalRedirect(Prefix::of(exchange).after(&redirect.0).to_owned());
        response.headers_mut().insert(LOCATION, after.location(exchange.prefix()));
    }
    if response.extensions_mut().remove::<Stranded>().is_some()
        && response.status() == StatusCode::INTERNAL_SERVER_ERROR
    {
        *response.status_mut() = StatusCode::OK;
    }
}
