//! What axum's router puts in a request, for one that came past it (`routing/direct.rs`).

use std::{
    future::ready,
    sync::{Arc, OnceLock},
};

use axum::{
    Router,
    body::Body,
    extract::{OriginalUri, Request},
    response::Response,
    routing::{MethodRouter, any_service},
};
use futures_util::FutureExt;
use tower::{Service, service_fn};

use crate::exchange::Exchange;

/// Among the settings: a router with the `App`'s paths, which answers with a request's extensions.
#[derive(Clone, Default)]
pub(crate) struct AxumExtensions(Arc<OnceLock<Router>>);

impl AxumExtensions {
    pub(crate) fn echo() -> MethodRouter {
        any_service(service_fn(|request: Request| {
            let mut response = Response::new(Body::empty());
            *response.extensions_mut() = request.into_parts().0.extensions;
            ready(Ok(response))
        }))
    }

    pub(crate) fn route_by(&self, echoes: Router) {
        self.0.get_or_init(|| echoes.with_state(()));
    }

    /// Adds them, unless they are there.
    pub(super) fn add_to(exchange: &mut Exchange) {
        let own = exchange.settings().parts.get::<Self>().and_then(|own| own.0.get());
        let is_missing = |_: &&Router| exchange.head.extensions.get::<OriginalUri>().is_none();
        let Some(mut echoes) = own.filter(is_missing).cloned() else { return };
        let mut request = Request::new(Body::empty());
        *request.uri_mut() = exchange.uri().clone();
        if let Some(Ok(response)) = echoes.call(request).now_or_never() {
            exchange.head.extensions.extend(response.into_parts().0.extensions);
        }
    }
}
