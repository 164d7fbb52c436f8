//! The connection as hyper reads and writes it: progress is noted, and the close lingers.

use std::{
    io::{self, IoSlice},
    pin::Pin,
    sync::Arc,
    task::{Context, Poll, ready},
};

use tokio::{
    io::{AsyncRead, AsyncWrite, ReadBuf},
    sync::{OwnedSemaphorePermit, watch},
};

use super::{activity::Activity, discard::Discard, head_scanner::HeadScanner, stream::Stream};

/// A connection's place among the open ones. The socket holds it, since an upgrade outlives
/// hyper's future.
pub(super) struct Slot {
    pub(super) _permit: Option<OwnedSemaphorePermit>,
    pub(super) _open: watch::Receiver<()>,
}

pub(super) struct Socket {
    stream: Stream,
    activity: Arc<Activity>,
    scanner: HeadScanner,
    lingering: Option<Box<Discard>>,
    _slot: Slot,
}

impl Socket {
    pub(super) fn new(stream: Stream, activity: Arc<Activity>, slot: Slot) -> Self {
        Self { stream, activity, scanner: HeadScanner::Undecided(0), lingering: None, _slot: slot }
    }

    #[inline]
    fn note_write<T>(&mut self, cx: &mut Context<'_>, result: Poll<T>) -> Poll<T> {
        if result.is_pending() || self.activity.write_blocked.get() {
            self.note_blocked(cx, result.is_pending());
        }
        result
    }

    #[cold]
    fn note_blocked(&mut self, cx: &mut Context<'_>, blocked: bool) {
        if self.activity.write_blocked.get() != blocked {
            self.activity.write_blocked.set(blocked);
            self.activity.progressed.set(true);
        }
        // Many clients read nothing before they have sent all.
        if blocked && self.activity.input_unwanted.get() {
            while self.stream.poll_discard(cx) == Poll::Ready(true) {}
        }
    }

    /// Whether the client may send more before it has read the last response.
    fn expects_input(&mut self, cx: &mut Context<'_>) -> bool {
        let activity = &self.activity;
        !activity.upgraded.get()
            && (activity.body_abandoned.get()
                || activity.head_unfinished.get()
                || activity.http2.get()
                || self.stream.poll_discard(cx) == Poll::Ready(true))
    }
}

impl AsyncRead for Socket {
    #[inline]
    fn poll_read(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let (socket, before) = (self.get_mut(), buffer.filled().len());
        ready!(Pin::new(&mut socket.stream).poll_read(cx, buffer))?;
        if let Some(bytes @ [_, ..]) = buffer.filled().get(before..) {
            socket.scanner.scan(bytes, &socket.activity);
        }
        Poll::Ready(Ok(()))
    }
}

impl AsyncWrite for Socket {
    #[inline]
    fn poll_write(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        let result = Pin::new(&mut self.stream).poll_write(cx, bytes);
        self.note_write(cx, result)
    }

    #[inline]
    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let result = Pin::new(&mut self.stream).poll_write_vectored(cx, slices);
        self.note_write(cx, result)
    }

    fn is_write_vectored(&self) -> bool {
        self.stream.is_write_vectored()
    }

    #[inline]
    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        let result = Pin::new(&mut self.stream).poll_flush(cx);
        self.note_write(cx, result)
    }

    fn poll_shutdown(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        let socket = self.get_mut();
        if socket.lingering.is_none() {
            ready!(Pin::new(&mut socket.stream).poll_shutdown(cx))?;
            if socket.expects_input(cx) {
                let last_request = socket.activity.prolong(socket.activity.requests());
                socket.lingering = Some(Box::new(Discard::new(last_request)));
            }
        }
        if let Some(lingering) = &mut socket.lingering {
            ready!(lingering.poll(cx, |cx| socket.stream.poll_discard(cx)));
        }
        Poll::Ready(Ok(()))
    }
}
