//! The accept loop, and the order of a shutdown.

use std::{io::ErrorKind, sync::Arc, time::Duration};

use tokio::{
    sync::{OwnedSemaphorePermit, Semaphore, watch},
    time::{Instant, sleep, timeout, timeout_at},
};

use super::{
    Listener, Settings, connection::Connection, listener::Accepted, routes::Routes, socket::Slot,
    timeouts::MOMENT,
};
use crate::{error::BoxFuture, exchange::ServerInfo};

const RETRY_AFTER: Duration = Duration::from_millis(50);
const BETWEEN_LOG_LINES: Duration = Duration::from_secs(60);
/// Linux's largest default backlog. Without a bound, a flood of connections could put off a shutdown.
const BACKLOG: usize = 4096;

struct Acceptor {
    routes: Routes,
    settings: Settings,
    server: Arc<ServerInfo>,
    permits: Option<Arc<Semaphore>>,
    /// Has a receiver for each connection that speaks HTTP.
    serving: watch::Sender<()>,
    /// Has a receiver for each open socket, upgraded or not.
    open: watch::Sender<()>,
}

pub(super) async fn run(
    routes: Routes,
    settings: Settings,
    listener: Listener,
    stop: BoxFuture<'static, ()>,
) {
    let acceptor = Acceptor::new(routes, settings, &listener);
    let delay = acceptor.settings.timeouts.drain_delay;
    let stop = async {
        stop.await;
        acceptor.server.announce_stop();
        if !delay.is_zero() {
            sleep(delay).await;
        }
    };
    tokio::select! {
        () = stop => {}
        () = acceptor.accept(&listener) => {}
    }
    acceptor.close(listener);
    acceptor.shut_down().await;
}

impl Acceptor {
    fn new(routes: Routes, settings: Settings, listener: &Listener) -> Self {
        #[cfg(feature = "tls")]
        let tls = settings.tls.is_some();
        #[cfg(not(feature = "tls"))]
        let tls = false;
        let permits = |count: usize| Arc::new(Semaphore::new(count.min(Semaphore::MAX_PERMITS)));
        Self {
            routes,
            server: ServerInfo::new(tls, listener.is_unix()),
            permits: settings.max_connections.map(permits),
            settings,
            serving: watch::Sender::new(()),
            open: watch::Sender::new(()),
        }
    }

    /// Never ends: whatever keeps a connection from being accepted may pass.
    async fn accept(&self, listener: &Listener) {
        let mut logged: Option<Instant> = None;
        loop {
            let permit = match &self.permits {
                Some(permits) => permits.clone().acquire_owned().await.ok(),
                None => None,
            };
            match listener.accept().await {
                Ok(accepted) => self.spawn(accepted, permit),
                Err(error) if is_of_one_connection(error.kind()) => {}
                Err(error) => {
                    if logged.is_none_or(|at| at.elapsed() >= BETWEEN_LOG_LINES) {
                        tracing::error!(%error, "connections cannot be accepted, and wait in the backlog");
                        logged = Some(Instant::now());
                    }
                    sleep(RETRY_AFTER).await;
                }
            }
        }
    }

    fn spawn(&self, (stream, peer): Accepted, permit: Option<OwnedSemaphorePermit>) {
        let connection = Connection {
            stream,
            peer,
            routes: self.routes.clone(),
            server: self.server.clone(),
            timeouts: self.settings.timeouts,
            slot: Slot { _permit: permit, _open: self.open.subscribe() },
            serving: self.serving.subscribe(),
        };
        #[cfg(feature = "tls")]
        if let Some(tls) = &self.settings.tls {
            return drop(tokio::spawn(tls.clone().handshake(connection)));
        }
        connection.spawn(Instant::now());
    }

    /// A client in the backlog may have sent its request, and closing the listener would reset it.
    fn close(&self, listener: Listener) {
        for accepted in listener.into_backlog().into_iter().flatten().take(BACKLOG) {
            let permit = self.permits.clone().map(Semaphore::try_acquire_owned);
            let Ok(permit) = permit.transpose() else { return };
            self.spawn(accepted, permit);
        }
    }

    /// Each connection ends itself, at the latest when the grace period does.
    async fn shut_down(&self) {
        let (start, grace) = (Instant::now(), self.settings.timeouts.grace);
        self.server.stop();
        if timeout_at(start + grace, self.serving.closed()).await.is_err() {
            tracing::warn!("shutting down with requests still in flight");
            let _ = timeout(MOMENT, self.serving.closed()).await;
        }
        // An upgraded connection need never end, but its task may want to say goodbye.
        let _ = timeout_at(start + grace.min(2 * MOMENT), self.open.closed()).await;
    }
}

/// The connections of a server whose future is dropped shut down too.
impl Drop for Acceptor {
    fn drop(&mut self) {
        self.server.stop();
    }
}

fn is_of_one_connection(kind: ErrorKind) -> bool {
    use ErrorKind::{ConnectionAborted, ConnectionRefused, ConnectionReset};
    matches!(kind, ConnectionAborted | ConnectionRefused | ConnectionReset)
}
