use std::{
    convert::Infallible,
    fmt,
    pin::pin,
    sync::Arc,
    task::{Context, Poll},
};

use axum::{
    extract::Request,
    response::{IntoResponse, Response},
};
use tower::{Layer, Service, ServiceExt};

use super::{Chain, Flight, IntoScoped};
use crate::{
    error::{BoxFuture, ConfigError, catch_panic},
    exchange::Exchange,
};

/// An interceptor as a tower layer, for a plain axum router.
///
/// The inner service gives it responses and no errors, so `post_handle` runs on all but a 4xx or 5xx.
///
/// ```
/// use axum_mvc::{InterceptLayer, prelude::*};
///
/// struct Log;
///
/// impl Interceptor for Log {}
///
/// let router: axum::Router = axum::Router::new()
///     .route("/", axum::routing::get(|| async { "hello" }))
///     .layer(InterceptLayer::new(Log)?);
/// # Ok::<(), axum_mvc::ConfigError>(())
/// ```
#[derive(Clone)]
pub struct InterceptLayer(Chain);

impl InterceptLayer {
    /// Wraps an interceptor, which may be scoped.
    ///
    /// # Errors
    /// If a pattern of its scope is malformed.
    pub fn new(interceptor: impl IntoScoped) -> Result<Self, ConfigError> {
        let mut link = interceptor.into_scoped().0;
        match link.mistakes.pop() {
            Some((mistake, _)) => Err(ConfigError(mistake)),
            None => Ok(Self(Arc::new([Arc::new(link)]))),
        }
    }
}

impl fmt::Debug for InterceptLayer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.0.iter().map(|link| link.name)).finish()
    }
}

impl<S> Layer<S> for InterceptLayer {
    type Service = Intercepted<S>;

    fn layer(&self, inner: S) -> Intercepted<S> {
        Intercepted { layer: self.clone(), inner }
    }
}

/// The service of an [`InterceptLayer`].
#[derive(Clone, Debug)]
pub struct Intercepted<S> {
    layer: InterceptLayer,
    inner: S,
}

impl<S> Service<Request> for Intercepted<S>
where
    S: Service<Request, Response: IntoResponse, Error = Infallible, Future: Send>
        + Clone
        + Send
        + 'static,
{
    type Response = Response;
    type Error = Infallible;
    type Future = BoxFuture<'static, Result<Response, Infallible>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: Request) -> Self::Future {
        let (chain, inner) = (self.layer.0.clone(), self.inner.clone());
        Box::pin(async move {
            let mut flight = Flight::new(Exchange::new(request));
            let result = catch_panic(pin!(async {
                if let Some(response) = flight.pre_handle(&chain, 0..chain.len()).await? {
                    return Ok(response);
                }
                let mut response =
                    inner.oneshot(flight.exchange.fork().into_request()).await?.into_response();
                if response.status().as_u16() < 400 {
                    flight.post_handle(&chain, &mut response).await?;
                }
                Ok(response)
            }))
            .await;
            let response = result.unwrap_or_else(|error| {
                let (response, error) = error.own_response();
                flight.error = Some(Arc::new(error));
                response
            });
            Ok(flight.land(response).await)
        })
    }
}
