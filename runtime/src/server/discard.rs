//! Throwing away what a client still sends, for a bounded time.
//!
//! Closing a socket or a stream with input unread resets it, and the client loses the response.

use std::{
    pin::Pin,
    task::{Context, Poll, ready},
    time::Duration,
};

use tokio::time::{Instant, Sleep, sleep};

use super::{activity::InFlight, timeouts::MOMENT};

const AT_MOST: Duration = Duration::from_secs(30);
const QUIET: Duration = Duration::from_secs(5);

pub(super) struct Discard {
    in_flight: InFlight,
    started: Instant,
    arrived: Instant,
    timer: Pin<Box<Sleep>>,
}

impl Discard {
    pub(super) fn new(in_flight: InFlight) -> Self {
        let now = Instant::now();
        Self { in_flight, started: now, arrived: now, timer: Box::pin(sleep(MOMENT)) }
    }

    /// Calls `next` until that gives false for the input's end. False if the time ran out first.
    pub(super) fn poll(
        &mut self,
        cx: &mut Context<'_>,
        mut next: impl FnMut(&mut Context<'_>) -> Poll<bool>,
    ) -> Poll<bool> {
        loop {
            let more = next(cx);
            let now = Instant::now();
            match more {
                Poll::Ready(false) => return Poll::Ready(true),
                Poll::Ready(true) => self.arrived = now,
                Poll::Pending => {}
            }
            if now >= self.deadline() {
                return Poll::Ready(false);
            }
            if more.is_pending() {
                ready!(self.timer.as_mut().poll(cx));
                self.timer.as_mut().reset(now + MOMENT / 2);
            }
        }
    }

    fn deadline(&self) -> Instant {
        let quiet = if self.in_flight.server.is_stopping() { MOMENT } else { QUIET };
        let quiet = quiet.min(self.in_flight.timeouts.body);
        self.in_flight.transfers().after_reading(self.arrived + quiet).min(self.started + AT_MOST)
    }
}
