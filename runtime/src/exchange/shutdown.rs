//! What a request knows of the server that took it.

use std::{
    convert::Infallible,
    fmt,
    pin::Pin,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::SeqCst},
    },
    task::{Context, Poll},
};

use axum::{extract::FromRequestParts, http::request::Parts};
use tokio::sync::{Notify, futures::OwnedNotified};

use super::Exchange;

/// A `Server` puts this into each request's extensions, in an `Arc`.
#[derive(Default)]
pub(crate) struct ServerInfo {
    pub(crate) tls: bool,
    pub(crate) unix: bool,
    told_to_stop: AtomicBool,
    stopping: AtomicBool,
    waiters: Arc<Notify>,
}

impl ServerInfo {
    pub(crate) fn new(tls: bool, unix: bool) -> Arc<Self> {
        Arc::new(Self { tls, unix, ..Self::default() })
    }

    pub(super) fn of(head: &Parts) -> Option<&Arc<Self>> {
        head.extensions.get()
    }

    /// The drain delay starts.
    pub(crate) fn announce_stop(&self) {
        self.told_to_stop.store(true, SeqCst);
    }

    /// The grace period starts.
    pub(crate) fn stop(&self) {
        self.announce_stop();
        self.stopping.store(true, SeqCst);
        self.waiters.notify_waiters();
    }

    #[inline]
    pub(crate) fn is_stopping(&self) -> bool {
        self.stopping.load(SeqCst)
    }

    pub(crate) fn shutdown(self: &Arc<Self>) -> Shutdown {
        Shutdown { server: Some(self.clone()), notified: None }
    }
}

/// The server's shutdown: a future that ends when the server stops accepting connections, and
/// requests in flight should finish.
///
/// It is a handler's parameter and an axum extractor, and [`Exchange::shutdown`] gives it too.
/// Under another server than this library's, it never ends.
///
/// ```
/// use std::time::Duration;
///
/// use axum_mvc::{Shutdown, prelude::*};
///
/// #[get_mapping("/poll")]
/// async fn poll(shutdown: Shutdown) -> &'static str {
///     tokio::select! {
///         () = tokio::time::sleep(Duration::from_secs(50)) => "no news",
///         () = shutdown => "ask again",
///     }
/// }
/// ```
#[must_use = "it does nothing unless it is awaited or asked"]
pub struct Shutdown {
    server: Option<Arc<ServerInfo>>,
    notified: Option<Pin<Box<OwnedNotified>>>,
}

impl Shutdown {
    /// Whether the server was told to stop. During its `drain_delay` this is true already, while
    /// the future has yet to end.
    pub fn has_begun(&self) -> bool {
        self.server.as_ref().is_some_and(|server| server.told_to_stop.load(SeqCst))
    }

    fn of(head: &Parts) -> Self {
        Self { server: ServerInfo::of(head).cloned(), notified: None }
    }
}

impl Future for Shutdown {
    type Output = ();

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<()> {
        let Self { server: Some(server), notified } = self.get_mut() else { return Poll::Pending };
        // Made before the flag is read, so that it gets any notification that the flag misses.
        let notified =
            notified.get_or_insert_with(|| Box::pin(server.waiters.clone().notified_owned()));
        if server.is_stopping() { Poll::Ready(()) } else { notified.as_mut().poll(cx) }
    }
}

impl Clone for Shutdown {
    fn clone(&self) -> Self {
        Self { server: self.server.clone(), notified: None }
    }
}

impl fmt::Debug for Shutdown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shutdown").field("has_begun", &self.has_begun()).finish()
    }
}

impl<S: Sync> FromRequestParts<S> for Shutdown {
    type Rejection = Infallible;

    async fn from_request_parts(head: &mut Parts, _: &S) -> Result<Self, Infallible> {
        Ok(Self::of(head))
    }
}

impl Exchange {
    /// The shutdown of the server that took this request.
    pub fn shutdown(&self) -> Shutdown {
        Shutdown::of(&self.head)
    }
}
