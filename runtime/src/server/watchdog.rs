//! The time limits of one connection, kept with one timer.
//!
//! The timer is never set further ahead than the shortest limit. A wait that starts later cannot
//! end before the timer fires, so no request has to set it.

use std::{
    pin::Pin,
    sync::Arc,
    task::{Context, Poll},
    time::Duration,
};

use tokio::time::{Instant, Sleep};

use super::{activity::Activity, timeouts::MOMENT};

/// Between checks of a connection that is closing, whose waits are shorter than any limit.
const CLOSING_TICK: Duration = Duration::from_millis(100);

pub(super) enum Verdict {
    /// Tell the client that the connection ends, and finish the requests in flight.
    Close,
    /// End it at once, for this reason.
    Drop(&'static str),
}

pub(super) struct Watchdog {
    activity: Arc<Activity>,
    opened: Instant,
    progressed: Instant,
    /// Since when a head is unfinished, and how many requests came before it.
    head: Option<(Instant, u64)>,
    stopping: Option<Instant>,
    closing: Option<Instant>,
    /// Whether the timer will wake the task, whose waker never changes.
    armed: bool,
}

impl Watchdog {
    pub(super) fn new(activity: Arc<Activity>, opened: Instant) -> Self {
        let (head, stopping, closing) = (None, None, None);
        Self { activity, opened, progressed: opened, head, stopping, closing, armed: false }
    }

    /// To be called after each poll of the connection.
    #[inline]
    pub(super) fn poll(&mut self, timer: Pin<&mut Sleep>, cx: &mut Context<'_>) -> Poll<Verdict> {
        self.note_progress();
        if self.activity.head_unfinished.get() {
            let requests = self.activity.requests();
            let same = self.head.filter(|(_, before)| *before == requests);
            self.head = same.or_else(|| Some((Instant::now(), requests)));
        } else {
            self.head = None;
        }
        if self.armed && !timer.is_elapsed() && !self.activity.server.is_stopping() {
            return Poll::Pending;
        }
        self.check(timer, cx)
    }

    #[inline]
    fn note_progress(&mut self) {
        if self.activity.progressed.take() {
            self.progressed = Instant::now();
        }
    }

    #[cold]
    fn check(&mut self, mut timer: Pin<&mut Sleep>, cx: &mut Context<'_>) -> Poll<Verdict> {
        let (now, timeouts) = (Instant::now(), self.activity.timeouts);
        if self.activity.server.is_stopping() {
            self.stopping.get_or_insert(now);
        }
        let tick = self.stopping.or(self.closing).map_or(Duration::MAX, |_| CLOSING_TICK);
        let mut next = now + timeouts.shortest().min(tick);
        if let Some(due) = self.activity.transfers().wake_overdue(now, timeouts.body) {
            next = next.min(due);
        }
        let deadlines = [self.for_idling(), self.for_head(), self.for_response(), self.for_grace()];
        match deadlines.into_iter().flatten().min_by_key(|(due, _)| *due) {
            Some((due, _)) if due > now => next = next.min(due),
            Some((_, verdict)) => {
                (self.closing, self.armed) = (Some(now), false);
                return Poll::Ready(verdict);
            }
            None => {}
        }
        timer.as_mut().reset(next);
        // A task that has used up its budget would not be registered with the timer.
        self.armed = Pin::new(&mut tokio::task::unconstrained(timer)).poll(cx).is_pending();
        if !self.armed {
            cx.waker().wake_by_ref();
        }
        Poll::Pending
    }

    fn for_idling(&mut self) -> Option<(Instant, Verdict)> {
        if let (Some(stopping), None, true) =
            (self.stopping, self.closing, self.activity.http2.get())
        {
            // HTTP/2 can announce the end without losing a request that is on its way.
            return Some((stopping, Verdict::Close));
        }
        if self.activity.has_request_in_flight()
            || self.activity.write_blocked.get()
            || self.activity.has_stream_task() && self.stopping.is_none()
        {
            return None;
        }
        // A request may have ended on another thread just now.
        self.note_progress();
        let after_a_moment = |start: Instant| start.max(self.progressed) + MOMENT;
        match (self.closing, self.stopping) {
            (Some(closing), _) => {
                let due = self.activity.transfers().after_reading(after_a_moment(closing));
                Some((due, Verdict::Drop("the client did not take part in closing")))
            }
            (None, Some(stopping)) => Some((after_a_moment(stopping), self.ending())),
            _ if self.head.is_some() || self.activity.requests() == 0 => None,
            _ => Some((self.progressed + self.activity.timeouts.idle, Verdict::Close)),
        }
    }

    fn for_head(&self) -> Option<(Instant, Verdict)> {
        let since = match self.head {
            // While it cannot write, hyper may not read.
            _ if self.activity.write_blocked.get() => return None,
            None if self.closing.is_some() => return None,
            _ if self.activity.requests() == 0 => self.opened,
            head => head?.0,
        };
        Some((since + self.activity.timeouts.head, self.ending()))
    }

    fn for_response(&self) -> Option<(Instant, Verdict)> {
        let blocked = self.activity.write_blocked.get().then_some(self.progressed);
        let since =
            blocked.into_iter().chain(self.activity.transfers().stalest_download()).min()?;
        Some((since + self.activity.timeouts.body, Verdict::Drop("the client takes no response")))
    }

    fn for_grace(&self) -> Option<(Instant, Verdict)> {
        let due = self.stopping? + self.activity.timeouts.grace;
        Some((due, Verdict::Drop("the grace period is over")))
    }

    /// hyper does not close a connection that is in the middle of a head.
    fn ending(&self) -> Verdict {
        self.head.map_or(Verdict::Close, |_| Verdict::Drop("a request's head is unfinished"))
    }
}
