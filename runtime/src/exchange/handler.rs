use std::{
    any::Any,
    fmt,
    sync::{Arc, atomic::AtomicBool},
};

use super::{Exchange, Settings, Shared};

/// Where a request is being served: one pointer to both the application and the handler.
pub(crate) struct RouteInfo {
    pub(crate) settings: Arc<Settings>,
    pub(crate) handler: Option<Arc<HandlerInfo>>,
}

/// Among a request's locals, it says that the library answers by itself.
#[derive(Clone)]
pub(crate) struct Automatic;

impl Exchange {
    /// Whether the library answers this request by itself, as a CORS preflight or with a
    /// trailing-slash redirect. Only an interceptor that runs once per request sees one.
    pub fn is_preflight_or_redirect(&self) -> bool {
        self.handler_info().is_none() && self.data.locals.get::<Automatic>().is_some()
    }
}

/// The handler that a request was mapped to.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// struct Cost(u32);
///
/// #[get_mapping("/report")]
/// #[meta(Cost(10))]
/// async fn report() {}
///
/// fn cost(exchange: &Exchange) -> Result<u32, Exception> {
///     Ok(exchange.handler()?.meta::<Cost>().map_or(1, |cost| cost.0))
/// }
/// ```
#[derive(Default)]
pub struct HandlerInfo {
    pub(crate) controller: Option<&'static str>,
    pub(crate) name: &'static str,
    pub(crate) pattern: String,
    /// The pattern without the names of its variables.
    pub(crate) outline: String,
    /// The path's variables, then the host's.
    pub(crate) variables: Vec<String>,
    /// The handler's, then its controller's.
    pub(crate) meta: Vec<Shared>,
    pub(crate) is_built_in: bool,
    /// Whether a parameter wants the body's bytes, so that parsing a form must keep them.
    #[cfg_attr(not(feature = "multipart"), allow(dead_code))]
    pub(crate) reads_raw_body: bool,
    /// Whether the mapping names QUERY, and so promises that such a request changes nothing.
    pub(crate) declares_query: bool,
    /// Whether the log has been told that a body was not what `produces` says.
    pub(crate) label_was_reported: AtomicBool,
}

impl HandlerInfo {
    /// The name of the controller's type; `None` for a free function.
    pub fn controller(&self) -> Option<&str> {
        self.controller
    }

    /// The name of the function.
    pub fn name(&self) -> &str {
        self.name
    }

    /// The pattern that matched, with the controller's prefix.
    pub fn pattern(&self) -> &str {
        &self.pattern
    }

    /// Whether the library added the route, so that it can have no attribute: the OpenAPI page,
    /// the probes, `/metrics`, the fallback, or the answer to OPTIONS.
    pub fn is_built_in(&self) -> bool {
        self.is_built_in
    }

    /// `{*rest}` gives its handler one value for `a%2Fb` and `a/b`, so whatever guards either must
    /// apply. This is the path split at its decoded slashes too, if that makes a difference.
    pub(crate) fn second_reading(&self, path: &[String]) -> Option<Vec<String>> {
        let differs =
            path.iter().any(|segment| segment.contains('/')) && self.pattern.contains("{*");
        let pieces = path.iter().flat_map(|segment| segment.split('/'));
        differs.then(|| pieces.map(str::to_owned).collect())
    }

    /// The handler's `#[meta(…)]` value of this type, or else its controller's.
    pub fn meta<T: Any>(&self) -> Option<&T> {
        self.meta.iter().find_map(|value| value.downcast_ref())
    }
}

impl fmt::Debug for HandlerInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HandlerInfo")
            .field("controller", &self.controller)
            .field("name", &self.name)
            .field("pattern", &self.pattern)
            .finish_non_exhaustive()
    }
}
