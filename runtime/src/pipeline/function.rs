//! A handler, model method or exception handler, ready to be called.

use std::{any::Any, sync::Arc};

use axum::{http::StatusCode, response::Response};

use crate::{
    binding::{Loads, Resolver},
    error::{BoxFuture, Exception},
    exchange::{Exchange, Shared},
    response::adopt,
};

/// The adapter that the macros write for each function: it binds, calls and converts.
pub type Call =
    for<'a> fn(&'a Bound, &'a mut Exchange) -> BoxFuture<'a, Result<Response, Exception>>;

/// The values that an adapter needs, which exist only once the `App` is put together.
#[derive(Clone, Default)]
pub struct Bound {
    pub(crate) owner: Option<Shared>,
    pub(crate) resolvers: Vec<Shared>,
}

impl Bound {
    #[inline]
    pub fn owner<T: Any>(&self) -> Result<&T, Exception> {
        self.owner.as_ref().and_then(|owner| owner.downcast_ref()).ok_or_else(mismatch)
    }

    pub fn shared_owner<T: Any + Send + Sync>(&self) -> Result<Arc<T>, Exception> {
        self.owner.clone().and_then(|owner| owner.downcast().ok()).ok_or_else(mismatch)
    }

    pub fn resolver<T: Any>(&self, index: usize) -> Result<&Resolver<T>, Exception> {
        self.resolvers.get(index).and_then(|resolver| resolver.downcast_ref()).ok_or_else(mismatch)
    }
}

#[cold]
fn mismatch() -> Exception {
    "an adapter was given another function's values".into()
}

#[derive(Clone)]
pub(crate) struct Function {
    pub(crate) call: Call,
    pub(crate) bound: Bound,
    pub(crate) loads: Loads,
    /// What replaces a 200.
    pub(crate) status: Option<StatusCode>,
}

impl Function {
    pub(crate) fn plain(call: Call) -> Self {
        Self { call, bound: Bound::default(), loads: Loads::default(), status: None }
    }

    pub(crate) async fn invoke(&self, exchange: &mut Exchange) -> Result<Response, Exception> {
        if self.loads.pending(exchange) {
            Box::pin(self.loads.load(exchange)).await?;
        }
        let mut response = self.call(exchange).await?;
        self.finish(&mut response, exchange);
        Ok(response)
    }

    /// The middle of [`invoke`](Self::invoke).
    #[inline]
    pub(super) fn call<'a>(
        &'a self,
        exchange: &'a mut Exchange,
    ) -> impl Future<Output = Result<Response, Exception>> {
        exchange.context().scope_pinned((self.call)(&self.bound, exchange))
    }

    /// The end of [`invoke`](Self::invoke).
    #[inline]
    pub(super) fn finish(&self, response: &mut Response, exchange: &mut Exchange) {
        if !response.extensions().is_empty() {
            adopt(response, exchange);
        }
        if let Some(status) = self.status.filter(|_| response.status() == StatusCode::OK) {
            *response.status_mut() = status;
        }
    }
}
