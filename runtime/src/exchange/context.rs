use std::{
    any::Any,
    cell::RefCell,
    fmt,
    future::poll_fn,
    mem,
    pin::{Pin, pin},
};

use super::{AttributeName, Attributes, Authentication, Caller, Principal};
use crate::error::AccessDenied;

thread_local! {
    /// Set only while a future that has a context is being polled. tokio's task-local does the same,
    /// at a higher cost on every request.
    static CURRENT: RefCell<Option<RequestContext>> = const { RefCell::new(None) };
}

/// Trades a future's context for the thread's, and trades back when dropped, so also in a panic.
struct Traded<'a>(&'a mut Option<RequestContext>);

impl Traded<'_> {
    #[inline]
    fn trade(&mut self) {
        let _ = CURRENT.try_with(|current| mem::swap(&mut *current.borrow_mut(), self.0));
    }
}

impl Drop for Traded<'_> {
    #[inline]
    fn drop(&mut self) {
        self.trade();
    }
}

/// The caller and the attributes of the request that this code is running for.
///
/// It is task-local: a spawned task has none unless it is given one with [`scope`](Self::scope).
///
/// ```
/// use axum_mvc::prelude::*;
///
/// fn author() -> Option<String> {
///     Some(RequestContext::current()?.caller()?.name().to_owned())
/// }
///
/// #[post_mapping("/jobs")]
/// #[secured]
/// async fn start_job() {
///     if let Some(context) = RequestContext::current() {
///         tokio::spawn(context.scope(async { println!("started by {:?}", author()) }));
///     }
/// }
///
/// assert_eq!(author(), None);
/// ```
#[derive(Clone)]
pub struct RequestContext {
    pub(crate) authentication: Authentication,
    pub(crate) attributes: Attributes,
}

impl RequestContext {
    /// The context of the current request; `None` outside of one.
    pub fn current() -> Option<Self> {
        CURRENT.try_with(|current| current.borrow().clone()).ok()?
    }

    /// The caller, if one is known. It is `None` during an outage too. To decide what a guest
    /// gets, use [`try_caller`](Self::try_caller).
    pub fn caller(&self) -> Option<&Caller> {
        self.authentication.caller()
    }

    /// The caller, or `None` for a guest.
    ///
    /// ```
    /// use axum_mvc::prelude::*;
    ///
    /// fn price(context: &RequestContext) -> Result<u32, AccessDenied> {
    ///     Ok(if context.try_caller()?.is_some() { 80 } else { 100 })
    /// }
    /// ```
    ///
    /// # Errors
    /// What an authenticator failed with: a 503 if its back end is down.
    pub fn try_caller(&self) -> Result<Option<&Caller>, AccessDenied> {
        self.authentication.optional()
    }

    /// The caller, which must be a `T`.
    ///
    /// # Errors
    /// A 401 without a caller, a 403 for one of another type, a 503 if the authenticator failed.
    pub fn user<T: Principal>(&self) -> Result<&T, AccessDenied> {
        self.authentication.required()?.user().ok_or_else(Caller::other_kind)
    }

    /// The attribute of this name, if it is a `T`.
    pub fn attribute<T: Any>(&self, name: impl AttributeName<T>) -> Option<&T> {
        self.attributes.get(&name.into_name())?.downcast_ref()
    }

    /// Runs a future with this as the current context.
    pub async fn scope<F: Future>(self, future: F) -> F::Output {
        self.scope_pinned(pin!(future)).await
    }

    #[inline]
    pub(crate) fn scope_pinned<F: Future + Unpin>(
        self,
        mut future: F,
    ) -> impl Future<Output = F::Output> {
        let mut own = Some(self);
        poll_fn(move |cx| {
            let mut traded = Traded(&mut own);
            traded.trade();
            Pin::new(&mut future).poll(cx)
        })
    }
}

impl fmt::Debug for RequestContext {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RequestContext").field("caller", &self.caller()).finish_non_exhaustive()
    }
}
