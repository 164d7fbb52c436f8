//! Starting a server, and what tells it to stop.

use std::io;

use tokio::net::TcpListener;

use super::{Listener, Served, Server, accept, routes::Routes};
use crate::{app::App, error::BoxFuture};

impl App {
    /// Builds and serves until Ctrl-C or SIGTERM, with unmatched requests handled and peer addresses
    /// known. It is a [`Server`] with the default limits.
    ///
    /// ```no_run
    /// # async fn run(app: axum_mvc::App) -> std::io::Result<()> {
    /// app.serve(tokio::net::TcpListener::bind("127.0.0.1:3000").await?).await
    /// # }
    /// ```
    ///
    /// # Errors
    /// A [`BuildError`](crate::BuildError), inside the `io::Error`.
    pub async fn serve(self, listener: TcpListener) -> io::Result<()> {
        Server::new(self).serve(listener).await
    }

    /// As [`serve`](Self::serve), until this future ends.
    ///
    /// ```
    /// # #[tokio::main]
    /// # async fn main() -> std::io::Result<()> {
    /// let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    /// let (stop, stopped) = tokio::sync::oneshot::channel::<()>();
    /// let server = axum_mvc::App::new().serve_until(listener, async { drop(stopped.await) });
    /// drop(stop);
    /// server.await
    /// # }
    /// ```
    ///
    /// # Errors
    /// A [`BuildError`](crate::BuildError), inside the `io::Error`.
    pub async fn serve_until(
        self,
        listener: TcpListener,
        stop: impl Future<Output = ()> + Send + 'static,
    ) -> io::Result<()> {
        Server::new(self).serve_until(listener, stop).await
    }
}

impl Server {
    /// Boxed, so that the HTTP server is compiled once, here, and not in each build of an application.
    #[inline(never)]
    pub(super) fn run(
        self,
        listener: Listener,
        stop: Option<BoxFuture<'static, ()>>,
    ) -> BoxFuture<'static, io::Result<()>> {
        Box::pin(async move {
            if self.settings.max_connections == Some(0) {
                let message =
                    "max_connections is 0, so nobody could connect; leave it out for no cap";
                return Err(io::Error::new(io::ErrorKind::InvalidInput, message));
            }
            let (router, direct) = match self.served {
                Served::App(app) => app.build_for_server()?,
                Served::Router(router) => (router, None),
            };
            // After the build: a signal's handler stays for good, and would outlive a failure to start.
            let stop = match stop {
                Some(stop) => stop,
                None => Box::pin(signal()?),
            };
            accept::run(Routes::new(router, direct), self.settings, listener, stop).await;
            Ok(())
        })
    }
}

/// The handlers are installed before the first connection is accepted.
#[cfg(unix)]
fn signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut interrupt, mut terminate) =
        (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn signal() -> io::Result<impl Future<Output = ()>> {
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}
