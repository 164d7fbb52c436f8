//! `after_completion`, which runs whatever becomes of the request.

use std::{
    future::poll_fn,
    mem,
    panic::{AssertUnwindSafe, catch_unwind},
    pin::Pin,
    task::{Context, Poll, ready},
};

use axum::http::StatusCode;

use super::{Execution, Outcome};
use crate::error::{BoxFuture, Panic};

impl Execution {
    /// If this future is dropped, the rest happens in a task of its own, so that a disconnect
    /// cannot cut an interceptor short.
    pub(crate) fn complete(self, status: StatusCode) -> Completion {
        Completion(self.pending.then(|| self.into_completion(Some(status))))
    }

    fn into_completion(mut self, status: Option<StatusCode>) -> BoxFuture<'static, ()> {
        // From here on it is dropped unfinished only with its runtime.
        self.pending = false;
        let mut nested =
            self.tracking.as_mut().map(|own| mem::take(&mut own.nested)).unwrap_or_default();
        for inner in &mut nested {
            inner.pending = false;
            inner.error = inner.error.take().or_else(|| self.error.clone());
        }
        Box::pin(async move {
            for inner in &nested {
                inner.after_completion(status).await;
            }
            self.after_completion(status).await;
        })
    }

    async fn after_completion(&self, status: Option<StatusCode>) {
        let Some(tracking) = self.tracking.as_deref() else { return };
        let Some(chain) = &tracking.chain else { return };
        let (error, elapsed) = (self.error.clone(), tracking.began.elapsed());
        let outcome = Outcome { status, error, elapsed };
        let entered = self.entered[self.borrowed as usize..].iter().rev();
        let list = entered.map(|&index| &chain.list[index as usize]);
        let mut list = list.filter(|registration| registration.has.after_completion);
        let Some(mut registration) = list.next() else { return };
        let mut call = None;
        poll_fn(|cx| {
            let _entered = tracking.span.enter();
            loop {
                let poll = || {
                    call.get_or_insert_with(|| {
                        registration.interceptor.after(&self.exchange, &outcome)
                    })
                    .as_mut()
                    .poll(cx)
                };
                match catch_unwind(AssertUnwindSafe(poll)) {
                    Ok(poll) => ready!(poll),
                    Err(payload) => tracing::error!(interceptor = registration.name, cause = ?Panic::new(&*payload), "after_completion panicked"),
                }
                let Some(next) = list.next() else { return Poll::Ready(()) };
                (registration, call) = (next, None);
            }
        })
        .await;
    }
}

/// A timeout or a disconnect came before the response.
impl Drop for Execution {
    #[inline]
    fn drop(&mut self) {
        if self.pending {
            cancel(self);
        }
    }
}

#[cold]
fn cancel(execution: &mut Execution) {
    let mut rest = Execution::new(execution.exchange.take());
    (rest.tracking, rest.error) = (execution.tracking.take(), execution.error.take());
    (rest.entered, rest.borrowed) = (mem::take(&mut execution.entered), execution.borrowed);
    spawn(rest.into_completion(None));
}

pub(crate) struct Completion(Option<BoxFuture<'static, ()>>);

impl Future for Completion {
    type Output = ();

    #[inline]
    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<()> {
        if let Some(completion) = &mut self.0 {
            ready!(completion.as_mut().poll(cx));
            self.0 = None;
        }
        Poll::Ready(())
    }
}

impl Drop for Completion {
    fn drop(&mut self) {
        if let Some(completion) = self.0.take() {
            spawn(completion);
        }
    }
}

fn spawn(completion: BoxFuture<'static, ()>) {
    match tokio::runtime::Handle::try_current() {
        Ok(runtime) => drop(runtime.spawn(completion)),
        Err(_) => {
            tracing::warn!("after_completion is skipped: the request was dropped outside a runtime")
        }
    }
}
