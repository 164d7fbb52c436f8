//! One request's passage through a chain of interceptors.

use std::{
    future::poll_fn,
    mem,
    ops::Range,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
    task::Poll,
    time::Instant,
};

use axum::{http::StatusCode, response::Response};
use smallvec::SmallVec;
use tracing::Span;

use super::{Flow, Link, Outcome};
use crate::{
    error::{BoxFuture, Exception, Panic},
    exchange::Exchange,
};

pub(crate) type Chain = Arc<[Arc<Link>]>;

/// Owns the exchange, so that `after_completion` can still run if the request is dropped.
pub(crate) struct Flight {
    pub(crate) exchange: Exchange,
    /// Set when the first interceptor is reached. The span is the request's.
    begun: Option<Box<(Chain, Instant, Span)>>,
    /// The interceptors that let the request go on, by their place in the chain.
    pub(crate) entered: SmallVec<[u32; 4]>,
    /// How many of the first of them another flight completes.
    borrowed: usize,
    /// Once it is, the flight is dropped unfinished only with its runtime.
    landing: bool,
    pub(crate) error: Option<Arc<Exception>>,
}

impl Flight {
    #[inline]
    pub(crate) fn new(exchange: Exchange) -> Self {
        Self {
            exchange,
            begun: None,
            entered: SmallVec::new(),
            borrowed: 0,
            landing: false,
            error: None,
        }
    }

    /// Continues, inside tower layers, a flight that has entered these interceptors.
    pub(crate) fn inside(exchange: Exchange, entered: &[u32]) -> Self {
        let mut flight = Self::new(exchange);
        (flight.entered, flight.borrowed) = (entered.into(), entered.len());
        flight
    }

    /// A response means that an interceptor answered.
    pub(crate) async fn pre_handle(
        &mut self,
        chain: &Chain,
        range: Range<usize>,
    ) -> Result<Option<Response>, Exception> {
        self.begun
            .get_or_insert_with(|| Box::new((chain.clone(), Instant::now(), Span::current())));
        for index in range {
            if chain[index].covers(&self.exchange) {
                match chain[index].interceptor.pre(&mut self.exchange).await? {
                    Flow::Continue => self.entered.push(index as u32),
                    Flow::Respond(response) => return Ok(Some(response)),
                }
            }
        }
        Ok(None)
    }

    pub(crate) async fn post_handle(
        &mut self,
        chain: &Chain,
        response: &mut Response,
    ) -> Result<(), Exception> {
        for &index in self.entered.iter().rev() {
            chain[index as usize].interceptor.post(&mut self.exchange, response).await?;
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn owes(&self) -> bool {
        self.entered.len() > self.borrowed
    }

    /// An interceptor is struck off as its call begins, so no drop can make it run twice.
    async fn after_completion(&mut self, status: Option<StatusCode>) {
        let Some((chain, began, span)) = self.begun.as_deref() else { return };
        let outcome = Outcome { status, error: self.error.clone(), elapsed: began.elapsed() };
        while let Some(index) =
            (self.entered.len() > self.borrowed).then(|| self.entered.pop()).flatten()
        {
            let link = &chain[index as usize];
            let mut call = None;
            let guarded = poll_fn(|cx| {
                let _entered = span.enter();
                let poll = || {
                    call.get_or_insert_with(|| link.interceptor.after(&self.exchange, &outcome))
                        .as_mut()
                        .poll(cx)
                };
                catch_unwind(AssertUnwindSafe(poll)).unwrap_or_else(|payload| {
                    tracing::error!(interceptor = link.name, cause = ?Panic::new(&*payload), "after_completion panicked");
                    Poll::Ready(())
                })
            });
            guarded.await;
        }
    }

    /// Completes the flight. If this future is dropped, the rest happens in a task of its own, so
    /// that a disconnect cannot cut an interceptor short.
    pub(crate) fn land(mut self, response: Response) -> impl Future<Output = Response> + Send {
        let status = response.status();
        let landing = Landing(self.owes().then(|| -> BoxFuture<'static, ()> {
            self.landing = true;
            Box::pin(async move { self.after_completion(Some(status)).await })
        }));
        async {
            landing.await;
            response
        }
    }
}

struct Landing(Option<BoxFuture<'static, ()>>);

impl Future for Landing {
    type Output = ();

    #[inline]
    fn poll(mut self: std::pin::Pin<&mut Self>, cx: &mut std::task::Context<'_>) -> Poll<()> {
        if let Some(completion) = &mut self.0 {
            std::task::ready!(completion.as_mut().poll(cx));
            self.0 = None;
        }
        Poll::Ready(())
    }
}

impl Drop for Landing {
    fn drop(&mut self) {
        if let Some(completion) = self.0.take() {
            spawn(completion);
        }
    }
}

fn spawn(completion: impl Future<Output = ()> + Send + 'static) {
    match tokio::runtime::Handle::try_current() {
        Ok(runtime) => drop(runtime.spawn(completion)),
        Err(_) => {
            tracing::warn!("after_completion is skipped: the request was dropped outside a runtime")
        }
    }
}

impl Drop for Flight {
    fn drop(&mut self) {
        if self.owes() && !self.landing {
            let mut orphan = Self::new(self.exchange.take());
            (orphan.begun, orphan.error) = (self.begun.take(), self.error.take());
            (orphan.entered, orphan.borrowed) = (mem::take(&mut self.entered), self.borrowed);
            orphan.landing = true;
            spawn(async move { orphan.after_completion(None).await });
        }
    }
}
