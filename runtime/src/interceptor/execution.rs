//! One request's way through a chain of interceptors, up to its response.

use std::{mem, ops::Range, pin::pin, sync::Arc, time::Instant};

use axum::{
    http::{HeaderValue, header},
    response::Response,
};
use smallvec::SmallVec;
use tracing::Span;

use super::{Chain, Flow, Registration};
use crate::{
    error::{Exception, catch_panic},
    exchange::Exchange,
    response::SessionHeader,
};

/// Owns the exchange, so that `after_completion` can still run if the request is dropped.
pub(crate) struct Execution {
    pub(crate) exchange: Exchange,
    pub(crate) error: Option<Arc<Exception>>,
    /// The interceptors that let the request go on, by their place in the chain.
    pub(crate) entered: SmallVec<[u32; 4]>,
    /// How many of the first of them belong to the execution outside of the tower layers.
    pub(super) borrowed: u32,
    /// Whether [`complete`](Self::complete) has anything to do.
    pub(super) pending: bool,
    pub(super) tracking: Option<Box<Tracking>>,
}

/// What is kept only where an interceptor needs it.
pub(super) struct Tracking {
    pub(super) chain: Option<Arc<Chain>>,
    pub(super) began: Instant,
    pub(super) span: Span,
    /// The interceptor whose `pre_handle` was called last, whatever came of it.
    last_called: Option<u32>,
    awaits_response: bool,
    /// The executions behind tower layers and forwards that wait for the final response, the
    /// innermost first.
    pub(super) nested: Vec<Execution>,
}

/// The once-per-request interceptors that have run further out.
#[derive(Clone, Default)]
struct AlreadyRan(Vec<Arc<Registration>>);

impl Execution {
    #[inline]
    pub(crate) fn new(exchange: Exchange) -> Self {
        let entered = SmallVec::new();
        Self { exchange, error: None, entered, borrowed: 0, pending: false, tracking: None }
    }

    /// Continues, inside tower layers, an execution that has entered these interceptors.
    pub(crate) fn inside(exchange: Exchange, entered: &[u32]) -> Self {
        let mut execution = Self::new(exchange);
        (execution.entered, execution.borrowed) = (entered.into(), entered.len() as u32);
        execution
    }

    fn tracking(&mut self) -> &mut Tracking {
        self.tracking.get_or_insert_with(|| {
            Box::new(Tracking {
                chain: None,
                began: Instant::now(),
                span: Span::current(),
                last_called: None,
                awaits_response: false,
                nested: Vec::new(),
            })
        })
    }

    /// A response means that an interceptor answered.
    pub(crate) async fn pre_handle(
        &mut self,
        chain: &Arc<Chain>,
        range: Range<usize>,
    ) -> Result<Option<Response>, Exception> {
        if chain.is_tracked {
            self.tracking().chain.get_or_insert_with(|| chain.clone());
        }
        for index in range {
            let registration = &*chain.list[index];
            if !registration.covers(&self.exchange)
                || registration.once && !self.is_first_run(chain, index)
            {
                continue;
            }
            if registration.has.pre_handle
                && let Flow::Respond(response) =
                    registration.interceptor.pre(&mut self.exchange).await?
            {
                return Ok(Some(response));
            }
            self.entered.push(index as u32);
            self.pending |= registration.has.runs_at_the_end();
            if registration.has.on_response {
                self.tracking().awaits_response = true;
            }
        }
        Ok(None)
    }

    fn is_first_run(&mut self, chain: &Chain, index: usize) -> bool {
        self.tracking().last_called = Some(index as u32);
        let further_out =
            self.exchange.data.locals.get::<AlreadyRan>().into_iter().flat_map(|ran| &ran.0);
        let here = self.entered.iter().map(|&earlier| &chain.list[earlier as usize]);
        !further_out.chain(here).any(|other| other.is_same(&chain.list[index]))
    }

    /// A once-per-request interceptor has no second run in which to learn who the target of a
    /// forward found the caller to be, and what failed there.
    pub(crate) fn learn_from(&mut self, target: &Self) {
        if target.exchange.data.locals.get::<AlreadyRan>().is_some() {
            self.error = self.error.take().or_else(|| target.error.clone());
            if self.exchange.caller().is_none() {
                self.exchange.data.authentication = target.exchange.data.authentication.clone();
            }
        }
    }

    /// The exchange for an inner execution, in which no once-per-request interceptor runs again.
    pub(crate) fn fork(&mut self) -> Exchange {
        let mut exchange = self.exchange.fork();
        if let Some(Tracking { chain: Some(chain), last_called, .. }) = self.tracking.as_deref() {
            let called = self.entered.iter().chain(last_called);
            for registration in called
                .map(|&index| &chain.list[index as usize])
                .filter(|registration| registration.once)
            {
                exchange
                    .data
                    .locals
                    .get_or_insert_default::<AlreadyRan>()
                    .0
                    .push(registration.clone());
            }
        }
        exchange
    }

    /// Takes over an inner execution that [awaits the response](Self::awaits_response).
    pub(crate) fn take_over(&mut self, mut inner: Self) {
        let further_in = mem::take(&mut inner.tracking().nested);
        let tracking = self.tracking();
        tracking.nested.extend(further_in.into_iter().chain([inner]));
        (tracking.awaits_response, self.pending) = (true, true);
    }

    pub(crate) async fn post_handle(
        &mut self,
        chain: &Chain,
        response: &mut Response,
    ) -> Result<(), Exception> {
        for &index in self.entered.iter().rev() {
            let registration = &chain.list[index as usize];
            if registration.has.post_handle {
                registration.interceptor.post(&mut self.exchange, response).await?;
            }
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn is_pending(&self) -> bool {
        self.pending
    }

    /// Whether an `on_response` has yet to run.
    #[inline]
    pub(crate) fn awaits_response(&self) -> bool {
        self.tracking.as_ref().is_some_and(|tracking| tracking.awaits_response)
    }

    pub(crate) async fn on_response(&mut self, response: &mut Response) {
        self.tracking().awaits_response = false;
        for at in 0..self.tracking().nested.len() {
            if let Some(error) = self.tracking().nested[at].own_on_response(response).await {
                self.error = Some(error);
            }
        }
        self.own_on_response(response).await;
    }

    /// For an error that comes too late for the exception handlers.
    pub(crate) fn answer_with(&mut self, error: Exception, response: &mut Response) {
        self.error = Some(replace(response, error, &self.exchange));
    }

    /// Gives the last error that one of them raised.
    async fn own_on_response(&mut self, response: &mut Response) -> Option<Arc<Exception>> {
        let (chain, mut raised) = (self.tracking.as_ref()?.chain.as_ref()?, None);
        for &index in self.entered[self.borrowed as usize..].iter().rev() {
            let (registration, exchange) = (&chain.list[index as usize], &mut self.exchange);
            if !registration.has.on_response {
                continue;
            }
            let result = catch_panic(pin!(async {
                registration.interceptor.on_response_boxed(exchange, response).await
            }))
            .await;
            if let Err(error) = result {
                raised = Some(replace(response, error, &self.exchange));
                self.error.clone_from(&raised);
            }
        }
        raised
    }
}

/// Puts an error's own answer in a response's place. The session is saved by then, so the cookies
/// and the session's header stay: without a new id, its owner would lose the session.
#[cold]
fn replace(response: &mut Response, error: Exception, exchange: &Exchange) -> Arc<Exception> {
    let (answer, error) = exchange.own_response(error);
    let replaced = mem::replace(response, answer);
    let session = replaced.extensions().get::<SessionHeader>();
    for name in session.map(|session| &session.0).into_iter().chain([&header::SET_COOKIE]) {
        for value in replaced.headers().get_all(name) {
            response.headers_mut().append(name, value.clone());
            response
                .headers_mut()
                .insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
        }
    }
    session.map(|session| response.extensions_mut().insert(session.clone()));
    Arc::new(error)
}
