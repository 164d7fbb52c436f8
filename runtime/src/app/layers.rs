//! Tower layers around a whole application.

use std::convert::Infallible;

use axum::{
    Router,
    extract::Request,
    http::StatusCode,
    response::{IntoResponse, Response},
    routing::Route,
};
use tower::{Layer, Service, ServiceExt, layer::layer_fn};

use super::App;
use crate::{
    error::Problem,
    pipeline::{Inner, erase},
};

pub(super) type RouterLayer = Box<dyn FnOnce(Router) -> Router + Send + Sync>;

/// axum applies a layer to each route apart. To have one service for all of them, the request
/// carries its route through it.
#[derive(Clone)]
struct ChosenRoute(Route);

impl App {
    /// Wraps every route and the fallback in a tower layer, outside all interceptors and access
    /// checks. A later layer goes around an earlier one.
    ///
    /// The layer is applied once, so a concurrency limit counts all routes together. It runs after
    /// axum has chosen the route, as with `Router::layer`.
    ///
    /// ```
    /// use axum_mvc::{App, tower_http::cors::CorsLayer};
    ///
    /// let router = App::new().layer(CorsLayer::permissive()).build()?;
    /// # Ok::<(), axum_mvc::BuildError>(())
    /// ```
    pub fn layer<L>(mut self, layer: L) -> Self
    where
        L: Layer<Inner> + Send + Sync + 'static,
        L::Service: Service<Request, Response: IntoResponse, Error: Into<Infallible>, Future: Send>
            + Clone
            + Send
            + Sync
            + 'static,
    {
        self.layers.push(Box::new(move |router| {
            let service = layer.layer(erase(to_route));
            router.layer(layer_fn(move |route: Route| {
                service.clone().map_request(move |mut request: Request| {
                    request.extensions_mut().insert(ChosenRoute(route.clone()));
                    request
                })
            }))
        }));
        self
    }

    pub(super) fn wrap(self, router: Router) -> Router {
        let router = self.settings.proxies.add_prefix(router);
        self.layers.into_iter().fold(router, |router, layer| layer(router))
    }
}

async fn to_route(mut request: Request) -> Response {
    let Some(ChosenRoute(route)) = request.extensions_mut().remove() else {
        tracing::error!("an App::layer dropped the request's extensions, so its route is unknown");
        return Problem::new(StatusCode::INTERNAL_SERVER_ERROR).into_response();
    };
    let Ok(response) = route.oneshot(request).await;
    response
}
