//! A request's body: its time limit, and what becomes of the part that nobody reads.

use std::{
    future::poll_fn,
    pin::Pin,
    task::{Context, Poll, Waker},
    time::Duration,
};

use axum::{
    body::{Bytes, HttpBody},
    http::{HeaderMap, StatusCode, header},
};
use http_body::{Frame, SizeHint};
use http_body_util::BodyExt;
use hyper::body::Incoming;
use tokio::{runtime::Handle, time::timeout};

use super::{activity::InFlight, discard::Discard, transfers::BULK};
use crate::error::{BoxError, Problem};

/// The largest remainder that is read to keep an HTTP/1 connection.
const WORTH_READING: u64 = 256 << 10;
/// How long a response is held back to see whether a chunked body ends.
const WORTH_WAITING: Duration = Duration::from_millis(100);

pub(super) struct RequestBody {
    state: State,
    in_flight: InFlight,
    /// The client sends nothing until the first read makes hyper send `100 Continue`.
    awaits_continue: bool,
    is_waiting: bool,
}

enum State {
    Open(Incoming),
    TimedOut,
    Ended,
}

impl RequestBody {
    pub(super) fn new(body: Incoming, headers: &HeaderMap, in_flight: InFlight) -> Self {
        let awaits_continue = headers.contains_key(header::EXPECT);
        Self { state: State::Open(body), in_flight, awaits_continue, is_waiting: false }
    }

    fn end_wait(&mut self) {
        if std::mem::take(&mut self.is_waiting) {
            self.in_flight.transfers().end_upload_wait(self.in_flight.request);
        }
    }

    /// Leaves the rest unread, so that the response can still reach the client.
    fn leave(&mut self, next: State) {
        self.end_wait();
        let State::Open(body) = std::mem::replace(&mut self.state, next) else { return };
        if body.is_end_stream() {
            return;
        }
        let is_coming = matches!(self.state, State::Ended) && !self.awaits_continue;
        match body.size_hint().exact() {
            _ if self.in_flight.http2.get() => drain(body, &self.in_flight),
            Some(..=WORTH_READING) if is_coming => drain(body, &self.in_flight),
            None if is_coming => drain_if_small(body, &self.in_flight),
            _ => self.in_flight.body_abandoned.set(true),
        }
    }
}

/// Reads to the end, beside the response.
fn drain(mut body: Incoming, in_flight: &InFlight) {
    // A small body has mostly arrived with its head, and needs no task.
    if poll_discard(&mut body, &mut Context::from_waker(Waker::noop())) == Poll::Ready(false) {
        return;
    }
    let (Ok(runtime), in_flight) = (Handle::try_current(), in_flight.clone()) else { return };
    runtime.spawn(async move {
        let mut discard = Discard::new(in_flight.clone());
        if !poll_fn(|cx| discard.poll(cx, |cx| poll_discard(&mut body, cx))).await {
            in_flight.body_abandoned.set(!in_flight.http2.get());
        }
    });
}

/// Only reading shows how much is left of a chunked body. The response waits for this, since it
/// must say whether the connection is kept.
fn drain_if_small(mut body: Incoming, in_flight: &InFlight) {
    let (Ok(runtime), own) = (Handle::try_current(), in_flight.clone()) else { return };
    let ends_soon = async move {
        let mut read = 0;
        while read <= WORTH_READING {
            match body.frame().await {
                Some(Ok(frame)) => read += frame.data_ref().map_or(0, Bytes::len) as u64,
                Some(Err(_)) => break,
                None => return true,
            }
        }
        false
    };
    let task = runtime.spawn(async move {
        if timeout(WORTH_WAITING, ends_soon).await != Ok(true) {
            own.body_abandoned.set(true);
        }
    });
    in_flight.transfers().chunked_drain = Some(task);
}

/// Reads a frame and throws it away. False once nothing more can come.
fn poll_discard(body: &mut Incoming, cx: &mut Context<'_>) -> Poll<bool> {
    let frame = Pin::new(&mut *body).poll_frame(cx);
    frame.map(|frame| matches!(frame, Some(Ok(_))) && !body.is_end_stream())
}

pub(super) fn timed_out(limit: Duration) -> Problem {
    Problem::new(StatusCode::REQUEST_TIMEOUT)
        .standard_detail(format!("nothing of the body arrived for {limit:?}"))
}

impl HttpBody for RequestBody {
    type Data = Bytes;
    type Error = BoxError;

    fn poll_frame(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, BoxError>>> {
        let this = self.get_mut();
        let limit = this.in_flight.timeouts.body;
        let body = match &mut this.state {
            State::Open(body) => body,
            State::TimedOut => return Poll::Ready(Some(Err(timed_out(limit).into()))),
            State::Ended => return Poll::Ready(None),
        };
        this.awaits_continue = false;
        let Poll::Ready(frame) = Pin::new(body).poll_frame(cx) else {
            this.is_waiting = true;
            if !this.in_flight.transfers().await_upload(this.in_flight.request, cx.waker(), limit) {
                return Poll::Pending;
            }
            this.leave(State::TimedOut);
            return Poll::Ready(Some(Err(timed_out(limit).into())));
        };
        this.end_wait();
        if let Some(Ok(frame)) = &frame
            && this.in_flight.http2.get()
            && frame.data_ref().is_some_and(|data| data.len() >= BULK)
        {
            this.in_flight.transfers().note_bulk_arrived();
        }
        // Nothing follows trailers.
        if frame.as_ref().is_none_or(|frame| frame.as_ref().is_ok_and(Frame::is_trailers)) {
            this.state = State::Ended;
        }
        Poll::Ready(frame.map(|frame| frame.map_err(Into::into)))
    }

    fn is_end_stream(&self) -> bool {
        match &self.state {
            State::Open(body) => body.is_end_stream(),
            State::TimedOut => false,
            State::Ended => true,
        }
    }

    fn size_hint(&self) -> SizeHint {
        match &self.state {
            State::Open(body) => body.size_hint(),
            State::TimedOut => SizeHint::default(),
            State::Ended => SizeHint::with_exact(0),
        }
    }
}

impl Drop for RequestBody {
    fn drop(&mut self) {
        self.leave(State::Ended);
    }
}
