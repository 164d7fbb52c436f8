//! The task that serves one connection.

use std::{
    future::poll_fn,
    net::SocketAddr,
    pin::{Pin, pin},
    sync::Arc,
    task::Poll,
};

use futures_util::FutureExt;
use hyper_util::{rt::TokioIo, server::conn::auto::Builder};
use tokio::{
    sync::watch,
    time::{Instant, sleep_until},
};

use super::{
    activity::Activity,
    routes::Routes,
    service::Requests,
    socket::{Slot, Socket},
    stream::Stream,
    timeouts::Timeouts,
    watchdog::{Verdict, Watchdog},
};
use crate::exchange::ServerInfo;

/// A connection that was accepted, with all that serving it takes.
pub(super) struct Connection {
    pub(super) stream: Stream,
    pub(super) peer: Option<SocketAddr>,
    pub(super) routes: Routes,
    pub(super) server: Arc<ServerInfo>,
    pub(super) timeouts: Timeouts,
    pub(super) slot: Slot,
    pub(super) serving: watch::Receiver<()>,
}

impl Connection {
    pub(super) fn spawn(self, opened: Instant) {
        let Self { stream, peer, routes, server, timeouts, slot, serving } = self;
        let mut shutdown = server.shutdown();
        let activity = Activity::new(server, timeouts);
        let mut watchdog = Watchdog::new(activity.clone(), opened);
        let socket = TokioIo::new(Socket::new(stream, activity.clone(), slot));
        let mut builder = Builder::new(Executor(activity.clone()));
        // WebSockets over HTTP/2 need this.
        builder.http2().enable_connect_protocol();
        tokio::spawn(async move {
            let _serving = serving;
            let requests = Requests::new(routes, peer, activity);
            let mut http = pin!(builder.serve_connection_with_upgrades(socket, requests));
            let mut timer = pin!(sleep_until(opened));
            // Polled once, so that it wakes the task. The watchdog then reads a flag, which costs less.
            let _ = poll_fn(|cx| Poll::Ready(Pin::new(&mut shutdown).poll(cx))).await;
            poll_fn(|cx| {
                loop {
                    if let Poll::Ready(result) = http.as_mut().poll(cx) {
                        if let Err(error) = result {
                            tracing::debug!(%error, "a connection failed");
                        }
                        return Poll::Ready(());
                    }
                    match std::task::ready!(watchdog.poll(timer.as_mut(), cx)) {
                        Verdict::Close => http.as_mut().graceful_shutdown(),
                        Verdict::Drop(reason) => {
                            tracing::debug!(reason, "a connection is dropped");
                            return Poll::Ready(());
                        }
                    }
                }
            })
            .await;
        });
    }
}

/// Spawns and counts the tasks of HTTP/2's streams.
#[derive(Clone)]
struct Executor(Arc<Activity>);

impl<F: Future<Output = ()> + Send + 'static> hyper::rt::Executor<F> for Executor {
    fn execute(&self, future: F) {
        let task = self.0.begin_stream_task();
        tokio::spawn(future.map(move |()| drop(task)));
    }
}
