//! The bodies of a connection that wait for the client, each under its request's number.

use std::{task::Waker, time::Duration};

use tokio::{task::JoinHandle, time::Instant};

/// More than the streams that an HTTP/2 connection can have open.
const TIMEOUTS_KEPT: usize = 256;
/// Bytes a second at which a slow client is assumed to read what the system has buffered for it.
const SLOW_READER: f64 = 32_000.0;
/// A piece of this size shows that a body is using the connection, and the others may be waiting
/// for their turn. A keep-alive comment or a short answer shows nothing of the kind.
pub(super) const BULK: usize = 1024;

#[derive(Default)]
pub(super) struct Transfers {
    /// The task that reads the rest of an HTTP/1 body of unknown length.
    pub(super) chunked_drain: Option<JoinHandle<()>>,
    uploads: Vec<Upload>,
    timed_out: Vec<u64>,
    downloads: Vec<Download>,
    bulk_written: Option<Instant>,
    read_by: Option<Instant>,
}

/// A request body whose reader waits.
struct Upload {
    request: u64,
    since: Instant,
    reader: Waker,
}

/// An HTTP/2 response with chunks that are not written yet. Flow control can hold those back while
/// the socket is free.
struct Download {
    request: u64,
    chunks: usize,
    moved: Instant,
}

impl Transfers {
    /// Notes that a body's reader waits. True once it has waited too long.
    pub(super) fn await_upload(&mut self, request: u64, reader: &Waker, limit: Duration) -> bool {
        let Some(upload) = self.uploads.iter_mut().find(|upload| upload.request == request) else {
            self.uploads.push(Upload { request, since: Instant::now(), reader: reader.clone() });
            return false;
        };
        upload.reader.clone_from(reader);
        let is_overdue = upload.since.elapsed() >= limit;
        if is_overdue {
            self.timed_out.drain(..self.timed_out.len().saturating_sub(TIMEOUTS_KEPT));
            self.timed_out.push(request);
        }
        is_overdue
    }

    pub(super) fn end_upload_wait(&mut self, request: u64) {
        self.uploads.retain(|upload| upload.request != request);
    }

    /// An HTTP/2 client may send its bodies one after the other.
    pub(super) fn note_bulk_arrived(&mut self) {
        let now = Instant::now();
        self.uploads.iter_mut().for_each(|upload| upload.since = now);
    }

    pub(super) fn has_timed_out(&self, request: u64) -> bool {
        self.timed_out.contains(&request)
    }

    /// Wakes the readers that have waited too long, and tells when the next one will have.
    pub(super) fn wake_overdue(&self, now: Instant, limit: Duration) -> Option<Instant> {
        let due = |upload: &Upload| upload.since + limit;
        let overdue = self.uploads.iter().filter(|upload| due(upload) <= now);
        overdue.for_each(|upload| upload.reader.wake_by_ref());
        self.uploads.iter().map(due).filter(|due| *due > now).min()
    }

    pub(super) fn queue_chunk(&mut self, request: u64) {
        match self.download(request) {
            Some(download) => download.chunks += 1,
            None => self.downloads.push(Download { request, chunks: 1, moved: Instant::now() }),
        }
    }

    pub(super) fn note_written(&mut self, request: u64, bytes: usize, limit: Duration) {
        let now = Instant::now();
        if bytes >= BULK {
            // One response can take the whole connection's window, for as long as it needs.
            self.bulk_written = Some(now);
        }
        if let Some(download) = self.download(request) {
            download.moved = now;
        }
        let reading = Duration::from_secs_f64(bytes as f64 / SLOW_READER);
        self.read_by =
            Some((self.read_by.map_or(now, |by| by.max(now)) + reading).min(now + limit));
    }

    pub(super) fn end_chunk(&mut self, request: u64) {
        self.downloads.retain_mut(|download| {
            download.chunks -= usize::from(download.request == request);
            download.chunks > 0
        });
    }

    /// When the download that has stood still for longest last moved, or had to wait for another.
    pub(super) fn stalest_download(&self) -> Option<Instant> {
        let moved = self.downloads.iter().map(|download| download.moved).min()?;
        Some(self.bulk_written.map_or(moved, |written| written.max(moved)))
    }

    /// This time, or a later one until which an HTTP/2 client may still be reading what was written.
    /// It sends frames as it reads. A closed socket answers those with a reset, and the rest is lost.
    pub(super) fn after_reading(&self, earliest: Instant) -> Instant {
        self.read_by.map_or(earliest, |by| by.max(earliest))
    }

    fn download(&mut self, request: u64) -> Option<&mut Download> {
        self.downloads.iter_mut().find(|download| download.request == request)
    }
}
