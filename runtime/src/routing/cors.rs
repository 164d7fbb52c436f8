//! `#[cross_origin]`: tower-http decides the headers, and the route adds them to whatever it answers.

use std::{
    convert::Infallible,
    future::{Ready, ready},
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
};

use axum::http::{HeaderMap, Method, Request, Response, header};
use tower::{Layer, ServiceExt, service_fn, util::ServiceFn};
use tower_http::cors::{self, CorsLayer};

use super::{Route, choice::Path};
use crate::{error::Panic, exchange::Exchange};

type Blank = fn(Request<()>) -> Ready<Result<Response<()>, Infallible>>;

#[derive(Clone)]
pub(crate) struct Cors(Box<cors::Cors<ServiceFn<Blank>>>);

impl Cors {
    /// tower-http reports a policy that browsers would refuse by panicking.
    pub(crate) fn new(layer: &CorsLayer) -> Result<Self, String> {
        let blank: Blank = |_| ready(Ok(Response::new(())));
        let service = catch_unwind(AssertUnwindSafe(|| layer.layer(service_fn(blank))));
        service
            .map(|service| Self(Box::new(service)))
            .map_err(|payload| format!("the CORS policy {}", Panic::new(&*payload)))
    }

    pub(super) async fn headers(&self, exchange: &Exchange) -> HeaderMap {
        let mut request = Request::from_parts(exchange.head.clone(), ());
        // tower-http takes every OPTIONS request for a preflight.
        if request.method() == Method::OPTIONS && preflight_method(exchange).is_none() {
            *request.method_mut() = Method::GET;
        }
        let Ok(response) = self.0.clone().oneshot(request).await;
        response.into_parts().0.headers
    }
}

/// The policy for a request that no mapping matches in full: a preflight, which lacks the real
/// request's headers and body, or one that is refused. It is that of the likeliest mapping.
pub(super) fn policy<'r>(
    routes: &'r [Arc<Route>],
    path: &Path<'_>,
    exchange: &Exchange,
) -> Option<&'r Cors> {
    let method = preflight_method(exchange).unwrap_or_else(|| exchange.method().clone());
    let fitting = routes.iter().filter(|route| {
        route.conditions.method(&method).is_some() && route.locate(path, exchange).is_some()
    });
    let likeliest = fitting.min_by_key(|route| {
        let conditions = &route.conditions;
        let likely = conditions.params_hold(exchange) && conditions.headers_are_announced(exchange);
        (!likely, !route.is_literal, route.rank, route.endpoint.cors.is_none())
    });
    likeliest?.endpoint.cors.as_ref()
}

/// The method that a preflight asks about; `None` for any other request.
#[inline]
pub(super) fn preflight_method(exchange: &Exchange) -> Option<Method> {
    if exchange.method() != Method::OPTIONS || !exchange.headers().contains_key(header::ORIGIN) {
        return None;
    }
    exchange.header(header::ACCESS_CONTROL_REQUEST_METHOD)?.parse().ok()
}
