//! What a connection is doing, as its socket, its requests and its watchdog share it.

use std::{
    ops::Deref,
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{
            AtomicBool, AtomicU64, AtomicUsize,
            Ordering::{Acquire, Relaxed, Release},
        },
    },
};

use super::{timeouts::Timeouts, transfers::Transfers};
use crate::exchange::ServerInfo;

/// A request that meets no delay only sets flags and counts here. The watchdog reads the clock.
pub(super) struct Activity {
    pub(super) server: Arc<ServerInfo>,
    pub(super) timeouts: Timeouts,
    pub(super) http2: Flag,
    /// Part of a request's head has arrived.
    pub(super) head_unfinished: Flag,
    /// The socket takes no more of what is to be written.
    pub(super) write_blocked: Flag,
    /// Something has ended or been sent since the watchdog last looked.
    pub(super) progressed: Flag,
    /// An HTTP/1 request's body was dropped with more to come than is worth reading.
    pub(super) body_abandoned: Flag,
    /// The response being written is the last, and whatever arrives is of no use.
    pub(super) input_unwanted: Flag,
    /// An HTTP/1 connection was handed over to another protocol.
    pub(super) upgraded: Flag,
    requests: AtomicU64,
    in_flight: AtomicUsize,
    stream_tasks: AtomicUsize,
    transfers: Mutex<Transfers>,
}

impl Activity {
    pub(super) fn new(server: Arc<ServerInfo>, timeouts: Timeouts) -> Arc<Self> {
        Arc::new(Self {
            server,
            timeouts,
            http2: Flag::default(),
            head_unfinished: Flag::default(),
            write_blocked: Flag::default(),
            progressed: Flag::default(),
            body_abandoned: Flag::default(),
            input_unwanted: Flag::default(),
            upgraded: Flag::default(),
            requests: AtomicU64::new(0),
            in_flight: AtomicUsize::new(0),
            stream_tasks: AtomicUsize::new(0),
            transfers: Mutex::default(),
        })
    }

    /// How many requests have begun.
    pub(super) fn requests(&self) -> u64 {
        self.requests.load(Relaxed)
    }

    /// Only the connection's own task calls this.
    #[inline]
    pub(super) fn begin_request(self: &Arc<Self>) -> InFlight {
        self.requests.store(self.requests() + 1, Relaxed);
        if !self.http2.get() {
            self.head_unfinished.set(false);
        }
        self.prolong(self.requests())
    }

    /// Keeps the connection busy on behalf of the request of this number.
    #[inline]
    pub(super) fn prolong(self: &Arc<Self>, request: u64) -> InFlight {
        self.in_flight.fetch_add(1, Relaxed);
        InFlight { activity: self.clone(), request }
    }

    pub(super) fn has_request_in_flight(&self) -> bool {
        self.in_flight.load(Acquire) > 0
    }

    pub(super) fn begin_stream_task(self: &Arc<Self>) -> StreamTask {
        self.stream_tasks.fetch_add(1, Relaxed);
        StreamTask(self.clone())
    }

    /// With no request in flight, such a task serves an upgraded HTTP/2 stream.
    pub(super) fn has_stream_task(&self) -> bool {
        self.stream_tasks.load(Acquire) > 0
    }

    pub(super) fn transfers(&self) -> MutexGuard<'_, Transfers> {
        self.transfers.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Default)]
pub(super) struct Flag(AtomicBool);

impl Flag {
    #[inline]
    pub(super) fn get(&self) -> bool {
        self.0.load(Relaxed)
    }

    #[inline]
    pub(super) fn set(&self, value: bool) {
        self.0.store(value, Relaxed);
    }

    #[inline]
    pub(super) fn take(&self) -> bool {
        self.get() && self.0.swap(false, Relaxed)
    }
}

/// Held by each part of a request that is not finished: its body, its handler, its response.
pub(super) struct InFlight {
    activity: Arc<Activity>,
    /// The request's number on its connection.
    pub(super) request: u64,
}

impl Deref for InFlight {
    type Target = Arc<Activity>;

    fn deref(&self) -> &Arc<Activity> {
        &self.activity
    }
}

impl Clone for InFlight {
    fn clone(&self) -> Self {
        self.prolong(self.request)
    }
}

impl Drop for InFlight {
    #[inline]
    fn drop(&mut self) {
        self.progressed.set(true);
        self.in_flight.fetch_sub(1, Release);
    }
}

/// Held by each task that hyper spawns for an HTTP/2 stream.
pub(super) struct StreamTask(Arc<Activity>);

impl Drop for StreamTask {
    fn drop(&mut self) {
        self.0.progressed.set(true);
        self.0.stream_tasks.fetch_sub(1, Release);
    }
}
