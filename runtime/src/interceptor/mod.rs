//! Code that runs around handlers.

mod flight;
mod layer;
mod scope;

use std::{sync::Arc, time::Duration};

use axum::{http::StatusCode, response::Response};
pub(crate) use flight::{Chain, Flight};
pub use layer::{InterceptLayer, Intercepted};
pub(crate) use scope::Link;
pub use scope::{IntoScoped, Scoped};

use crate::{
    error::{BoxFuture, Exception},
    exchange::Exchange,
};

/// Runs before and after handlers. Register one with [`App::interceptor`](crate::App::interceptor)
/// or `#[intercept(…)]`. All three methods are optional.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// struct Timing;
///
/// impl Interceptor for Timing {
///     async fn after_completion(&self, exchange: &Exchange, outcome: &Outcome) {
///         println!("{:?} took {:?}", exchange.uri().path(), outcome.elapsed());
///     }
/// }
///
/// App::new().interceptor(Timing.scoped().exclude("/health")).build()?;
/// # Ok::<(), axum_mvc::BuildError>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an interceptor",
    note = "implement `Interceptor` for it; a tower layer goes in #[layer(…)]"
)]
pub trait Interceptor: Send + Sync + 'static {
    /// Runs before the handler, in order. It may answer in the handler's place.
    fn pre_handle(
        &self,
        exchange: &mut Exchange,
    ) -> impl Future<Output = Result<Flow, Exception>> + Send {
        let _ = exchange;
        Nothing(|| Ok(Flow::Continue))
    }

    /// Runs after a handler that succeeded, in reverse order, before a view is rendered.
    fn post_handle(
        &self,
        exchange: &mut Exchange,
        response: &mut Response,
    ) -> impl Future<Output = Result<(), Exception>> + Send {
        let _ = (exchange, response);
        Nothing(|| Ok(()))
    }

    /// Runs last, in reverse order, exactly once if `pre_handle` let the request go on: also after
    /// an error, a panic, a timeout or a disconnect. It marks the response's head, not the end of
    /// a streamed body.
    fn after_completion(
        &self,
        exchange: &Exchange,
        outcome: &Outcome,
    ) -> impl Future<Output = ()> + Send {
        let _ = (exchange, outcome);
        Nothing(|| ())
    }

    /// Starts to say where and when this interceptor runs.
    fn scoped(self) -> Scoped
    where
        Self: Sized,
    {
        Scoped::new(self)
    }
}

/// The future of a method that was not written. It has no size, so boxing it allocates nothing.
struct Nothing<F>(F);

impl<T, F: Fn() -> T> Future for Nothing<F> {
    type Output = T;

    fn poll(self: std::pin::Pin<&mut Self>, _: &mut std::task::Context<'_>) -> std::task::Poll<T> {
        std::task::Poll::Ready(self.0())
    }
}

/// What [`Interceptor::pre_handle`] decides.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// let closed = Flow::Respond(StatusCode::SERVICE_UNAVAILABLE.into_response());
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub enum Flow {
    /// Go on to the next interceptor, and then to the handler.
    Continue,
    /// Send this, and run neither.
    Respond(Response),
}

/// How a request ended, for [`Interceptor::after_completion`].
///
/// ```
/// fn deserves_an_alert(outcome: &axum_mvc::Outcome) -> bool {
///     outcome.status().is_server_error() || outcome.elapsed().as_secs() >= 5
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Outcome {
    status: Option<StatusCode>,
    error: Option<Arc<Exception>>,
    elapsed: Duration,
}

impl Outcome {
    /// The status of the response. A cancelled request has none, and reports 499, as proxies do.
    pub fn status(&self) -> StatusCode {
        self.status.or(StatusCode::from_u16(499).ok()).unwrap_or_default()
    }

    /// The error that was raised, whether or not an exception handler took it.
    pub fn error(&self) -> Option<&Exception> {
        self.error.as_deref()
    }

    /// The time since the interceptors began.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// Whether the request was dropped before it had a response: by a timeout or a disconnect.
    pub fn cancelled(&self) -> bool {
        self.status.is_none()
    }
}

trait Erased: Send + Sync {
    fn pre<'a>(&'a self, exchange: &'a mut Exchange) -> BoxFuture<'a, Result<Flow, Exception>>;
    fn post<'a>(
        &'a self,
        exchange: &'a mut Exchange,
        response: &'a mut Response,
    ) -> BoxFuture<'a, Result<(), Exception>>;
    fn after<'a>(&'a self, exchange: &'a Exchange, outcome: &'a Outcome) -> BoxFuture<'a, ()>;
}

impl<I: Interceptor> Erased for I {
    fn pre<'a>(&'a self, exchange: &'a mut Exchange) -> BoxFuture<'a, Result<Flow, Exception>> {
        Box::pin(self.pre_handle(exchange))
    }

    fn post<'a>(
        &'a self,
        exchange: &'a mut Exchange,
        response: &'a mut Response,
    ) -> BoxFuture<'a, Result<(), Exception>> {
        Box::pin(self.post_handle(exchange, response))
    }

    fn after<'a>(&'a self, exchange: &'a Exchange, outcome: &'a Outcome) -> BoxFuture<'a, ()> {
        Box::pin(self.after_completion(exchange, outcome))
    }
}
