//! Ending a quiet event stream at shutdown.
//!
//! Its client reconnects by itself. Any other body that ended early would pass for a whole one.

use std::{
    mem,
    pin::Pin,
    sync::Arc,
    task::{Context, Poll},
};

use axum::{
    body::{Body, Bytes, HttpBody},
    http::header::CONTENT_TYPE,
    response::Response,
};
use http_body::Frame;
use tokio::time::{Sleep, sleep};

use super::timeouts::MOMENT;
use crate::exchange::{ServerInfo, Shutdown};

pub(super) struct EventStream {
    events: Body,
    shutdown: Shutdown,
    /// Runs from when the stream, asked during a shutdown, had no event to give.
    quiet: Option<Pin<Box<Sleep>>>,
}

impl EventStream {
    /// Leaves any other kind of response as it is.
    pub(super) fn end_at_shutdown(response: &mut Response, server: &Arc<ServerInfo>) {
        let media = response.headers().get(CONTENT_TYPE).map(|value| value.as_bytes());
        let media = media.and_then(|media| media.split(|byte| *byte == b';').next());
        if media.is_some_and(|media| media.trim_ascii().eq_ignore_ascii_case(b"text/event-stream"))
        {
            let events = mem::take(response.body_mut());
            *response.body_mut() =
                Body::new(Self { events, shutdown: server.shutdown(), quiet: None });
        }
    }
}

impl HttpBody for EventStream {
    type Data = Bytes;
    type Error = axum::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, axum::Error>>> {
        let frame = Pin::new(&mut self.events).poll_frame(cx);
        if Pin::new(&mut self.shutdown).poll(cx).is_pending() {
            return frame;
        }
        let is_quiet = match &frame {
            Poll::Pending => true,
            Poll::Ready(Some(Ok(frame))) => frame.data_ref().is_some_and(|data| is_comment(data)),
            Poll::Ready(_) => false,
        };
        if !is_quiet {
            self.quiet = None;
            return frame;
        }
        match self.quiet.get_or_insert_with(|| Box::pin(sleep(MOMENT))).as_mut().poll(cx) {
            Poll::Ready(()) => Poll::Ready(None),
            Poll::Pending => frame,
        }
    }

    fn is_end_stream(&self) -> bool {
        self.events.is_end_stream()
    }
}

/// Whether this holds only comments and empty lines, as a keep-alive does.
fn is_comment(data: &[u8]) -> bool {
    data.split(|byte| matches!(byte, b'\n' | b'\r')).all(|line| matches!(line, [] | [b':', ..]))
}
