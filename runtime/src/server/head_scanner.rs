//! Telling from the bytes that arrive whether a request's head is unfinished. hyper does not say.

use super::activity::Activity;

const PREFACE: &[u8] = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n";
const FRAME_HEADER: usize = 9;
const HEADERS: u8 = 0x1;
const CONTINUATION: u8 = 0x9;
const END_HEADERS: u8 = 0x4;

pub(super) enum HeadScanner {
    /// All that has come is this much of HTTP/2's preface.
    Undecided(usize),
    Http1,
    Http2(Frames),
}

impl HeadScanner {
    #[inline]
    pub(super) fn scan(&mut self, bytes: &[u8], activity: &Activity) {
        match self {
            Self::Http1 if activity.has_request_in_flight() => {}
            Self::Http1 => activity.head_unfinished.set(true),
            Self::Http2(frames) => activity.head_unfinished.set(frames.scan(bytes)),
            Self::Undecided(seen) => *self = Self::decide(*seen, bytes, activity),
        }
    }

    #[cold]
    fn decide(seen: usize, bytes: &[u8], activity: &Activity) -> Self {
        let Some(rest) = bytes.strip_prefix(&PREFACE[seen..]) else {
            activity.head_unfinished.set(true);
            let may_be_preface = PREFACE[seen..].starts_with(bytes);
            return if may_be_preface { Self::Undecided(seen + bytes.len()) } else { Self::Http1 };
        };
        let mut frames = Frames::default();
        activity.http2.set(true);
        activity.head_unfinished.set(frames.scan(rest));
        Self::Http2(frames)
    }
}

/// Follows the boundaries of HTTP/2's frames (RFC 9113, section 4.1), and reads no payload.
#[derive(Default)]
pub(super) struct Frames {
    header: [u8; FRAME_HEADER],
    filled: u8,
    payload_left: u32,
    in_head: bool,
}

impl Frames {
    /// Whether these bytes end inside a head.
    fn scan(&mut self, mut bytes: &[u8]) -> bool {
        while let [first, rest @ ..] = bytes {
            if self.payload_left > 0 {
                let skipped = bytes.len().min(self.payload_left as usize);
                self.payload_left -= skipped as u32;
                bytes = &bytes[skipped..];
            } else {
                self.take_header_byte(*first);
                bytes = rest;
            }
            let is_between_frames = self.filled == 0 && self.payload_left == 0;
            if is_between_frames && self.header[4] & END_HEADERS != 0 {
                self.in_head = false;
            }
        }
        self.in_head
    }

    fn take_header_byte(&mut self, byte: u8) {
        self.header[usize::from(self.filled)] = byte;
        self.filled += 1;
        if usize::from(self.filled) == FRAME_HEADER {
            let [high, middle, low, kind, ..] = self.header;
            (self.filled, self.payload_left) = (0, u32::from_be_bytes([0, high, middle, low]));
            self.in_head = matches!(kind, HEADERS | CONTINUATION);
        }
    }
}
