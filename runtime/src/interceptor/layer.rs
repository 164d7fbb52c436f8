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

use super::{Chain, Execution, IntoScoped};
use crate::{
    error::{BoxFuture, ConfigError, catch_panic},
    exchange::Exchange,
};

/// An interceptor as a tower layer, for a plain axum router.
///
/// The inner service gives it responses and no errors, so `post_handle` runs on all but a 4xx or 5xx,
/// and `on_response` on all. A plain router has no route table and no access check, so `describe_route`
/// is not called, and the layer's place alone decides how early it runs.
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
pub struct InterceptLayer(Arc<Chain>);

impl InterceptLayer {
    /// Wraps an interceptor, which may be scoped.
    ///
    /// # Errors
    /// If a pattern of its scope is malformed.
    pub fn new(interceptor: impl IntoScoped) -> Result<Self, ConfigError> {
        let mut registration = interceptor.into_scoped().0;
        match registration.mistakes.pop() {
            Some((mistake, _)) => Err(ConfigError(mistake)),
            None => Ok(Self(Chain::all_early(vec![Arc::new(registration)]))),
        }
    }
}

impl fmt::Debug for InterceptLayer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.0.list.iter().map(|registration| registration.name)).finish()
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
            let mut execution = Execution::new(Exchange::new(request));
            let result = catch_panic(pin!(async {
                if let Some(response) = execution.pre_handle(&chain, chain.early()).await? {
                    return Ok(response);
                }
                let mut response =
                    inner.oneshot(execution.fork().into_request()).await?.into_response();
                if response.status().as_u16() < 400 {
                    execution.post_handle(&chain, &mut response).await?;
                }
                Ok(response)
            }))
            .await;
            let mut response = result.unwrap_or_else(|error| {
                let (response, error) = error.own_response();
                execution.error = Some(Arc::new(error));
                response
            });
            if execution.awaits_response() {
                execution.on_response(&mut response).await;
            }
            execution.complete(response.status()).await;
            Ok(response)
        })
    }
}
