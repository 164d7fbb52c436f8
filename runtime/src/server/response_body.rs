//! A response's body, which keeps its connection busy until it is written.

use std::{
    pin::Pin,
    task::{Context, Poll},
};

use axum::body::{Body, Bytes, HttpBody};
use bytes::Buf;
use http_body::{Frame, SizeHint};

use super::activity::InFlight;

pub(super) struct ResponseBody {
    pub(super) body: Body,
    pub(super) in_flight: InFlight,
}

impl HttpBody for ResponseBody {
    type Data = Chunk;
    type Error = axum::Error;

    #[inline]
    fn poll_frame(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Chunk>, axum::Error>>> {
        let Self { body, in_flight } = self.get_mut();
        let chunk =
            |bytes| Chunk { bytes, queued: in_flight.http2.get().then(|| Queued::new(in_flight)) };
        Pin::new(body).poll_frame(cx).map_ok(|frame| frame.map_data(chunk))
    }

    #[inline]
    fn is_end_stream(&self) -> bool {
        self.body.is_end_stream()
    }

    #[inline]
    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}

/// hyper drops a body as soon as it has the last chunk, and keeps each chunk until that is written.
/// So on HTTP/2 the chunks report the progress. On HTTP/1, the socket shows it.
pub(super) struct Chunk {
    bytes: Bytes,
    queued: Option<Queued>,
}

impl Buf for Chunk {
    #[inline]
    fn remaining(&self) -> usize {
        self.bytes.len()
    }

    #[inline]
    fn chunk(&self) -> &[u8] {
        &self.bytes
    }

    #[inline]
    fn advance(&mut self, count: usize) {
        self.bytes.advance(count);
        if let Some(queued) = &self.queued {
            queued.note_written(count);
        }
    }
}

struct Queued(InFlight);

impl Queued {
    #[inline(never)]
    fn new(in_flight: &InFlight) -> Self {
        in_flight.transfers().queue_chunk(in_flight.request);
        Self(in_flight.clone())
    }

    #[inline(never)]
    fn note_written(&self, bytes: usize) {
        self.0.transfers().note_written(self.0.request, bytes, self.0.timeouts.body);
    }
}

impl Drop for Queued {
    #[inline(never)]
    fn drop(&mut self) {
        self.0.transfers().end_chunk(self.0.request);
    }
}
