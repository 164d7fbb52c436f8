//! `#[cross_origin]`: tower-http decides the headers, and the route adds them to whatever it answers.

use std::{
    convert::Infallible,
    future::{Ready, ready},
    panic::{AssertUnwindSafe, catch_unwind},
};

use axum::{
    body::Body,
    http::{HeaderMap, Method, Request, Response, header},
};
use tower::{Layer, ServiceExt, service_fn, util::ServiceFn};
use tower_http::cors::{self, CorsLayer};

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

    pub(super) async fn add_headers(&self, exchange: &Exchange, response: &mut Response<Body>) {
        for (name, value) in &self.headers(exchange).await {
            match *name {
                header::VARY => drop(response.headers_mut().append(name, value.clone())),
                _ => drop(response.headers_mut().insert(name, value.clone())),
            }
        }
    }

    async fn headers(&self, exchange: &Exchange) -> HeaderMap {
        let mut request = Request::from_parts(exchange.head.clone(), ());
        // tower-http takes every OPTIONS request for a preflight.
        if request.method() == Method::OPTIONS && preflight_method(exchange).is_none() {
            *request.method_mut() = Method::GET;
        }
        let Ok(response) = self.0.clone().oneshot(request).await;
        response.into_parts().0.headers
    }
}

/// The method that a preflight asks about; `None` for any other request.
#[inline]
pub(crate) fn preflight_method(exchange: &Exchange) -> Option<Method> {
    if exchange.method() != Method::OPTIONS || !exchange.headers().contains_key(header::ORIGIN) {
        return None;
    }
    exchange.header(header::ACCESS_CONTROL_REQUEST_METHOD)?.parse().ok()
}
