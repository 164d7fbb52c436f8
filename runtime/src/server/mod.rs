//! Connections: accepting them, their time limits, TLS and shutdown.

mod accept;
mod activity;
mod connection;
mod discard;
mod event_stream;
mod head_scanner;
mod listener;
mod request_body;
mod response_body;
mod routes;
mod serve;
mod service;
mod socket;
mod stream;
mod timeouts;
#[cfg(feature = "tls")]
mod tls;
mod transfers;
mod watchdog;

use std::{fmt, io, time::Duration};

use axum::Router;
pub use listener::Listener;
use timeouts::{Timeouts, bounded};
#[cfg(feature = "tls")]
pub use tls::Tls;

use crate::app::App;

/// Serves an [`App`] or an `axum::Router` over HTTP/1.1 and HTTP/2, with time limits on every
/// connection and a graceful shutdown. [`App::serve`] is this with the defaults.
///
/// A slow handler, a quiet event stream and an upgraded connection meet none of the timeouts.
/// `Duration::MAX` turns one off.
///
/// ```no_run
/// use std::time::Duration;
///
/// use axum_mvc::{App, Server};
///
/// # async fn run(app: App) -> std::io::Result<()> {
/// Server::new(app)
///     .idle_timeout(Duration::from_secs(620))
///     .max_connections(10_000)
///     .serve(tokio::net::TcpListener::bind("127.0.0.1:3000").await?)
///     .await
/// # }
/// ```
#[must_use]
pub struct Server {
    served: Served,
    settings: Settings,
}

enum Served {
    App(Box<App>),
    Router(Router),
}

#[derive(Debug, Default)]
struct Settings {
    timeouts: Timeouts,
    max_connections: Option<usize>,
    #[cfg(feature = "tls")]
    tls: Option<Tls>,
}

impl From<App> for Server {
    fn from(app: App) -> Self {
        Self { served: Served::App(Box::new(app)), settings: Settings::default() }
    }
}

impl From<Router> for Server {
    fn from(router: Router) -> Self {
        Self { served: Served::Router(router), settings: Settings::default() }
    }
}

impl Server {
    /// A server for an `axum::Router`, or for an [`App`] with its
    /// [unmatched requests handled](App::handle_unmatched).
    pub fn new(app: impl Into<Self>) -> Self {
        app.into()
    }

    /// Sets how long a request's head may take to arrive: 30 seconds. On a new connection this
    /// counts from its opening, and includes the TLS handshake. The connection is then closed.
    pub fn head_timeout(mut self, limit: Duration) -> Self {
        self.settings.timeouts.head = bounded(limit);
        self
    }

    /// Sets how long a connection stays open between requests: 75 seconds. Keep it above the idle
    /// timeout of a load balancer in front.
    pub fn idle_timeout(mut self, limit: Duration) -> Self {
        self.settings.timeouts.idle = bounded(limit);
        self
    }

    /// Sets how long a body may stand still, in either direction: 60 seconds. A request whose body
    /// is being read and brings nothing gets a 408. A client that takes nothing of a response loses
    /// its connection.
    pub fn body_timeout(mut self, limit: Duration) -> Self {
        self.settings.timeouts.body = bounded(limit);
        self
    }

    /// Sets how long requests in flight at shutdown get to finish: 30 seconds. They are then dropped.
    pub fn grace(mut self, limit: Duration) -> Self {
        self.settings.timeouts.grace = bounded(limit);
        self
    }

    /// Keeps serving for this long after being told to stop, so that a load balancer can see a
    /// readiness check fail first. [`Shutdown::has_begun`](crate::Shutdown::has_begun) is true
    /// meanwhile. There is no delay by default.
    pub fn drain_delay(mut self, delay: Duration) -> Self {
        self.settings.timeouts.drain_delay = bounded(delay);
        self
    }

    /// Caps the open connections, upgraded ones included. The next one waits in the listener's
    /// backlog. There is no cap by default.
    pub fn max_connections(mut self, count: usize) -> Self {
        self.settings.max_connections = Some(count);
        self
    }

    /// Serves HTTPS, and only that.
    #[cfg(feature = "tls")]
    pub fn tls(mut self, tls: Tls) -> Self {
        self.settings.tls = Some(tls);
        self
    }

    /// Serves on a tokio `TcpListener` or `UnixListener` until Ctrl-C or SIGTERM, and then shuts down.
    ///
    /// # Errors
    /// A [`BuildError`](crate::BuildError) inside the `io::Error`, or a cap of no connections.
    pub async fn serve(self, listener: impl Into<Listener>) -> io::Result<()> {
        self.run(listener.into(), None).await
    }

    /// As [`serve`](Self::serve), until this future ends.
    ///
    /// # Errors
    /// As for [`serve`](Self::serve).
    pub async fn serve_until(
        self,
        listener: impl Into<Listener>,
        stop: impl Future<Output = ()> + Send + 'static,
    ) -> io::Result<()> {
        self.run(listener.into(), Some(Box::pin(stop))).await
    }
}

impl fmt::Debug for Server {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Server").field("settings", &self.settings).finish_non_exhaustive()
    }
}
