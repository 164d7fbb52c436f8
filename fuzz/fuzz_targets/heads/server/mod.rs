//! The server's scanners agree with a plain reading of the bytes, however those arrive.
//!
//! Only a socket reaches them through the public API, so their files are compiled in here.

#[path = "../../../../runtime/src/server/event_stream.rs"]
mod event_stream;
#[path = "../../../../runtime/src/server/head_scanner.rs"]
mod head_scanner;
mod stand_ins;

use std::{convert::Infallible, sync::Arc};

use axum::body::{Body, Bytes, to_bytes};
use axum_mvc::prelude::*;
use axum_mvc_fuzz::RUNTIME;
use event_stream::EventStream;
use futures_util::stream;
use head_scanner::HeadScanner;
pub use stand_ins::exchange;
use stand_ins::{activity, timeouts};

const PREFACE: &[u8] = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n";

pub fn check(input: &[u8]) {
    let Some((&size, bytes)) = input.split_first() else { return };
    for connection in [bytes, &[PREFACE, bytes].concat()] {
        let (mut scanner, activity) = (HeadScanner::Undecided(0), activity::Activity::default());
        let mut read = 0;
        for chunk in connection.chunks(usize::from(size) + 1) {
            scanner.scan(chunk, &activity);
            read += chunk.len();
            let frames = connection[..read].strip_prefix(PREFACE);
            assert_eq!(activity.http2.get(), frames.is_some());
            assert_eq!(activity.head_unfinished.get(), frames.is_none_or(ends_in_head));
        }
    }
    events(input);
}

fn ends_in_head(mut frames: &[u8]) -> bool {
    let mut in_head = false;
    while let Some((&[high, middle, low, kind, flags, ..], rest)) = frames.split_first_chunk::<9>()
    {
        let after = rest.get(u32::from_be_bytes([0, high, middle, low]) as usize..);
        in_head = matches!(kind, 1 | 9) && (after.is_none() || flags & 4 == 0);
        frames = after.unwrap_or_default();
    }
    in_head
}

/// During a shutdown, a chunk is dropped exactly if none of its lines has a field.
fn events(chunk: &[u8]) {
    let chunks = stream::iter([Ok::<_, Infallible>(Bytes::copy_from_slice(chunk))]);
    let mut response =
        ([("content-type", "text/event-stream")], Body::from_stream(chunks)).into_response();
    EventStream::end_at_shutdown(&mut response, &Arc::new(exchange::ServerInfo));
    let sent = RUNTIME.block_on(to_bytes(response.into_body(), usize::MAX)).unwrap();
    let starts_field = |two: &[u8]| b"\r\n".contains(&two[0]) && !b"\r\n:".contains(&two[1]);
    let has_field = [b"\n", chunk].concat().windows(2).any(starts_field);
    assert_eq!(sent, if has_field { chunk } else { b"" });
}
