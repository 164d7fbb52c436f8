//! Code that runs around handlers.

mod chain;
mod completion;
mod erased;
mod execution;
mod layer;
mod scope;

use std::{sync::Arc, time::Duration};

use axum::{http::StatusCode, response::Response};
pub(crate) use chain::Chain;
use erased::{AfterCompletion, OnResponse, PostHandle, PreHandle, Unwritten};
pub(crate) use execution::Execution;
pub use layer::{InterceptLayer, Intercepted};
pub(crate) use scope::Registration;
pub use scope::{IntoScoped, Scoped};

use crate::{description::Description, error::Exception, exchange::Exchange};

/// Runs before and after handlers. Register one with [`App::interceptor`](crate::App::interceptor)
/// or `#[intercept(…)]`. Every method is optional.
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
        Unwritten::<Self, PreHandle>::NEW
    }

    /// Runs after a handler that succeeded, in reverse order, before a view is rendered.
    fn post_handle(
        &self,
        exchange: &mut Exchange,
        response: &mut Response,
    ) -> impl Future<Output = Result<(), Exception>> + Send {
        let _ = (exchange, response);
        Unwritten::<Self, PostHandle>::NEW
    }

    /// Runs in reverse order on whatever is about to be sent, if `pre_handle` let the request go on:
    /// a handler's response, a rendered view, an error's answer, or another interceptor's. The
    /// session is saved by then, and the CORS headers are not yet added.
    ///
    /// An error or a panic here gets its own answer, with no exception handler. The remaining
    /// interceptors see that answer.
    ///
    /// It does not run for a request that was cancelled, nor behind a `#[layer]` that gave up on the
    /// handler, as a timeout does.
    fn on_response(
        &self,
        exchange: &mut Exchange,
        response: &mut Response,
    ) -> impl Future<Output = Result<(), Exception>> + Send {
        let _ = (exchange, response);
        Unwritten::<Self, OnResponse>::NEW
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
        Unwritten::<Self, AfterCompletion>::NEW
    }

    /// Tells the route table and OpenAPI what this interceptor does, or reports a mistake. It is
    /// called at build, for each method and pattern that the interceptor may run for.
    fn describe_route(&self, route: &mut Description) {
        let _ = route;
    }

    /// Whether it runs before the access check, as if registered with [`Scoped::early`]. It is
    /// asked once, when the interceptor is registered.
    fn runs_early(&self) -> bool {
        false
    }

    /// Whether it runs once for each request that a client sends. It then does not run again after
    /// a [`Forward`](crate::Forward). Given to [`App::interceptor`](crate::App::interceptor), it also
    /// sees a CORS preflight and a trailing-slash redirect, which have no caller, and for which
    /// [`Exchange::handler`] is an error: see [`Exchange::is_preflight_or_redirect`].
    fn runs_once_per_request(&self) -> bool {
        false
    }

    /// Starts to say where and when this interceptor runs.
    fn scoped(self) -> Scoped
    where
        Self: Sized,
    {
        Scoped::new(self)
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
