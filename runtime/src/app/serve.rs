//! Running an `App` on a socket.

use std::{io, net::SocketAddr, time::Duration};

use axum::{Router, serve::ListenerExt};
use tokio::{net::TcpListener, sync::oneshot};

use super::App;
use crate::error::BoxFuture;

/// How long requests in flight get to finish. An endless stream must not hold a shutdown for ever.
const GRACE: Duration = Duration::from_secs(30);

impl App {
    /// Builds and serves until Ctrl-C or SIGTERM, with unmatched requests handled and peer addresses
    /// known. Requests in flight then get 30 seconds to finish.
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
        // Built first: a signal's handler stays for good, and would outlive a failure to start.
        let router = self.handle_unmatched().build()?;
        server(router, listener, Box::pin(signal()?)).await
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
        server(self.handle_unmatched().build()?, listener, Box::pin(stop)).await
    }
}

/// Boxed, so that the HTTP server is compiled once, here, and not in each build of an application.
#[inline(never)]
fn server(router: Router, listener: TcpListener, stop: Stop) -> BoxFuture<'static, io::Result<()>> {
    Box::pin(run(router, listener, stop))
}

type Stop = BoxFuture<'static, ()>;

async fn run(router: Router, listener: TcpListener, stop: Stop) -> io::Result<()> {
    // Applying the state once spares every connection a copy of the routes.
    let router = router.with_state(());
    let listener = listener.tap_io(|stream| drop(stream.set_nodelay(true)));
    let (stopping, stopped) = oneshot::channel();
    let server = axum::serve(listener, router.into_make_service_with_connect_info::<SocketAddr>());
    let server = server.with_graceful_shutdown(async {
        stop.await;
        let _ = stopping.send(());
    });
    let out_of_time = async {
        let _ = stopped.await;
        tokio::time::sleep(GRACE).await;
        tracing::warn!("shutting down with requests still in flight");
    };
    tokio::select! {
        result = server.into_future() => result,
        () = out_of_time => Ok(()),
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
