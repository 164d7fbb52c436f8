//! `#[cross_origin]`: tower-http decides the headers, and the route adds them to whatever it answers.

use std::{
    convert::Infallible,
    future::{Ready, ready},
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Arc, OnceLock},
};

use axum::{
    body::Body,
    http::{HeaderMap, HeaderName, Method, Request, Response, header},
};
use tower::{Layer, ServiceExt, service_fn, util::ServiceFn};
use tower_http::cors::{self, CorsLayer};

use crate::{error::Panic, exchange::Exchange};

type Blank = fn(Request<()>) -> Ready<Result<Response<()>, Infallible>>;

#[derive(Clone)]
pub(crate) struct Cors {
    policy: Box<cors::Cors<ServiceFn<Blank>>>,
    /// What every request gets that has neither of [`ASKING`].
    unasked: Arc<OnceLock<HeaderMap>>,
}

/// A policy looks at a request only if that has one of these headers.
static ASKING: [HeaderName; 2] =
    [header::ORIGIN, HeaderName::from_static("access-control-request-private-network")];

impl Cors {
    /// tower-http reports a policy that browsers would refuse by panicking.
    pub(crate) fn new(layer: &CorsLayer) -> Result<Self, String> {
        let blank: Blank = |_| ready(Ok(Response::new(())));
        let service = catch_unwind(AssertUnwindSafe(|| layer.layer(service_fn(blank))));
        service
            .map(|service| Self { policy: Box::new(service), unasked: Arc::default() })
            .map_err(|payload| format!("the CORS policy {}", Panic::new(&*payload)))
    }

    pub(super) async fn add_headers(
        &self,
        exchange: &Exchange,
        response: &mut Response<Body>,
        is_forward: bool,
    ) {
        let asks = exchange.headers().keys().any(|name| ASKING.contains(name));
        let own;
        let headers = match self.unasked.get().filter(|_| !asks) {
            Some(same) => same,
            None => {
                own = Box::pin(self.headers(exchange)).await;
                if asks { &own } else { self.unasked.get_or_init(|| own) }
            }
        };
        add(headers, response);
        if is_forward {
            let added = response.extensions_mut().get_or_insert_default::<ForwardHeaders>();
            added.0.extend(headers.clone());
        }
    }

    async fn headers(&self, exchange: &Exchange) -> HeaderMap {
        let mut request = Request::from_parts(exchange.head.clone(), ());
        // tower-http takes every OPTIONS request for a preflight.
        if request.method() == Method::OPTIONS && preflight_method(exchange).is_none() {
            *request.method_mut() = Method::GET;
        }
        let Ok(response) = self.policy.clone().oneshot(request).await;
        response.into_parts().0.headers
    }
}

fn add(headers: &HeaderMap, response: &mut Response<Body>) {
    for (name, value) in headers {
        match *name {
            header::VARY if response.headers().get_all(name).iter().any(|own| own == value) => {}
            header::VARY => drop(response.headers_mut().append(name, value.clone())),
            _ => drop(response.headers_mut().insert(name, value.clone())),
        }
    }
}

/// What the policy of a forward's target added to a response.
#[derive(Clone, Default)]
pub(super) struct ForwardHeaders(HeaderMap);

impl ForwardHeaders {
    /// Takes them off again, for as long as `on_response` runs.
    pub(super) fn take_from(response: &mut Response<Body>) -> Option<Self> {
        let (Self(added), mut taken) = (response.extensions_mut().remove()?, HeaderMap::new());
        // As they are now: a `#[layer]` may have changed or removed them.
        for name in added.keys().filter(|name| *name != header::VARY) {
            taken.extend(response.headers_mut().remove(name).map(|value| (name.clone(), value)));
        }
        Some(Self(taken))
    }

    pub(super) fn put_back(&self, response: &mut Response<Body>) {
        add(&self.0, response);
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
