//! How long a server waits.

use std::time::Duration;

/// At shutdown, how long something may be quiet before it is taken to have ended.
pub(super) const MOMENT: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, Debug)]
pub(super) struct Timeouts {
    pub(super) head: Duration,
    pub(super) idle: Duration,
    pub(super) body: Duration,
    pub(super) grace: Duration,
    pub(super) drain_delay: Duration,
}

impl Default for Timeouts {
    fn default() -> Self {
        Self {
            head: Duration::from_secs(30),
            idle: Duration::from_secs(75),
            body: Duration::from_secs(60),
            grace: Duration::from_secs(30),
            drain_delay: Duration::ZERO,
        }
    }
}

impl Timeouts {
    /// No wait that starts after a check can end sooner than this after it.
    pub(super) fn shortest(&self) -> Duration {
        self.head.min(self.idle).min(self.body).max(Duration::from_millis(10))
    }
}

/// `Duration::MAX` turns a limit off, and must not overflow the clock.
pub(super) fn bounded(limit: Duration) -> Duration {
    limit.min(Duration::from_secs(10 * 365 * 24 * 60 * 60))
}
