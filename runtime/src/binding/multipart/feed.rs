//! Handing the body to multer only as it runs out.
//!
//! Left to pull for itself, multer buffers every chunk that is ready, and searches its whole buffer
//! again after each one while it waits for the end of a part's headers.

use std::{
    convert::Infallible,
    mem,
    pin::pin,
    sync::{Arc, Mutex, PoisonError},
    task::Poll,
};

use axum::body::{Body, BodyDataStream, Bytes, HttpBody};
use futures_util::{FutureExt, StreamExt, stream::poll_fn};
use multer::{Field, Multipart};

use super::malformed;
use crate::{
    error::Problem,
    exchange::{too_large, unreadable},
};

/// The most that multer is given at once.
const PIECE: usize = 64 << 10;
/// The most that is read in search of a part's content.
const HEADERS: usize = 16 << 10;

type Slot = Arc<Mutex<Poll<Option<Bytes>>>>;

pub(super) struct Feed {
    chunks: BodyDataStream,
    unfed: Bytes,
    slot: Slot,
    seen: usize,
    limit: usize,
    ended: bool,
    raw: Option<Vec<u8>>,
}

fn swap(slot: &Slot, next: Poll<Option<Bytes>>) -> Poll<Option<Bytes>> {
    mem::replace(&mut *slot.lock().unwrap_or_else(PoisonError::into_inner), next)
}

impl Feed {
    pub(super) fn new(body: Body, limit: usize, keep_raw: bool) -> Result<Self, Problem> {
        if body.size_hint().lower() > limit as u64 {
            return Err(too_large("the multipart body", limit));
        }
        Ok(Self {
            chunks: body.into_data_stream(),
            unfed: Bytes::new(),
            slot: Arc::new(Mutex::new(Poll::Pending)),
            seen: 0,
            limit,
            ended: false,
            raw: keep_raw.then(Vec::new),
        })
    }

    pub(super) fn parser(&self, boundary: &str) -> Multipart<'static> {
        let slot = self.slot.clone();
        let pieces = poll_fn(move |_| {
            swap(&slot, Poll::Pending).map(|piece| piece.map(Ok::<_, Infallible>))
        });
        Multipart::new(pieces, boundary)
    }

    pub(super) async fn next_part(
        &mut self,
        parser: &mut Multipart<'static>,
    ) -> Result<Option<Field<'static>>, Problem> {
        match self.drive(parser.next_field(), HEADERS).await {
            // No body at all is a form with no fields.
            Err(_) if self.ended && self.seen == 0 => Ok(None),
            part => part,
        }
    }

    pub(super) async fn next_chunk(
        &mut self,
        part: &mut Field<'static>,
    ) -> Result<Option<Bytes>, Problem> {
        self.drive(part.chunk(), usize::MAX).await
    }

    /// Reads what follows the closing boundary, so that the connection can be used again, and
    /// gives the whole body if it was kept.
    pub(super) async fn finish(mut self) -> Result<Option<Bytes>, Problem> {
        while !self.ended {
            self.receive().await?;
        }
        Ok(self.raw.map(Bytes::from))
    }

    async fn drive<T>(
        &mut self,
        step: impl Future<Output = multer::Result<T>>,
        most: usize,
    ) -> Result<T, Problem> {
        let (mut step, mut fed) = (pin!(step), 0_usize);
        loop {
            match step.as_mut().now_or_never() {
                Some(done) => return done.map_err(as_problem),
                None if self.ended => return Err(as_problem(multer::Error::IncompleteStream)),
                None if fed > most => {
                    return Err(too_large("the text before a part's content", most));
                }
                None => {}
            }
            while self.unfed.is_empty() && !self.ended {
                self.receive().await?;
            }
            let piece = self.unfed.split_to(self.unfed.len().min(PIECE));
            fed = fed.saturating_add(piece.len());
            let _ = swap(&self.slot, Poll::Ready((!self.ended).then_some(piece)));
        }
    }

    async fn receive(&mut self) -> Result<(), Problem> {
        let Some(chunk) = self.chunks.next().await else {
            self.ended = true;
            return Ok(());
        };
        self.unfed = chunk.map_err(|error| unreadable(&error))?;
        self.seen = self.seen.saturating_add(self.unfed.len());
        if self.seen > self.limit {
            return Err(too_large("the multipart body", self.limit));
        }
        if let Some(raw) = &mut self.raw {
            raw.extend_from_slice(&self.unfed);
        }
        Ok(())
    }
}

fn as_problem(error: multer::Error) -> Problem {
    match error {
        multer::Error::IncompleteStream | multer::Error::IncompleteFieldData { .. } => {
            malformed("it ends before its closing boundary")
        }
        _ => malformed("a part's headers cannot be read"),
    }
}
