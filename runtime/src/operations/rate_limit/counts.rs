//! One process's counts.
//!
//! The `governor` crate has the same algorithm (GCRA), but no bound on its memory: it keeps every key
//! until it is told to sweep, and a flood of addresses can outrun that. So this is a table of our own.

use std::{
    collections::HashMap,
    hash::{BuildHasher, Hash, RandomState},
    sync::{Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use tokio::time::Instant;

/// A sweep that made little room is not repeated sooner, or each new client would cost one.
const BETWEEN_SWEEPS: Duration = Duration::from_secs(1);

#[derive(Clone, Copy)]
pub(super) struct Rate {
    /// The time in which one turn comes back.
    pub(super) interval: Duration,
    pub(super) burst: u32,
}

/// Since the table was made.
type Nanoseconds = u64;

fn nanoseconds(time: Duration) -> Nanoseconds {
    u64::try_from(time.as_nanos()).unwrap_or(u64::MAX)
}

impl Rate {
    /// The latest time of being free again at which a client still has a turn now.
    fn horizon(self, now: Nanoseconds) -> Nanoseconds {
        now.saturating_add(nanoseconds(self.interval.saturating_mul(self.burst.saturating_sub(1))))
    }

    fn wait(self, free: Nanoseconds, now: Nanoseconds) -> Option<Duration> {
        free.checked_sub(self.horizon(now)).filter(|wait| *wait > 0).map(Duration::from_nanos)
    }
}

pub(super) struct Counts {
    /// Keyed at random, so that no client can choose to share another's count.
    hasher: RandomState,
    start: Instant,
    table: Mutex<Table>,
}

#[derive(Default)]
struct Table {
    /// When each client has its whole burst again.
    free: HashMap<u64, Nanoseconds>,
    next_sweep: Nanoseconds,
}

impl Default for Counts {
    fn default() -> Self {
        Self { hasher: RandomState::new(), start: Instant::now(), table: Mutex::default() }
    }
}

impl Counts {
    pub(super) fn key(&self, client: &impl Hash) -> u64 {
        self.hasher.hash_one(client)
    }

    fn lock(&self) -> (MutexGuard<'_, Table>, Nanoseconds) {
        let table = self.table.lock().unwrap_or_else(PoisonError::into_inner);
        (table, nanoseconds(self.start.elapsed()))
    }

    /// The time until this client has a turn, unless it has one.
    pub(super) fn wait(&self, key: u64, rate: Rate) -> Option<Duration> {
        let (table, now) = self.lock();
        rate.wait(*table.free.get(&key)?, now)
    }

    /// Takes a turn, or else gives the time to wait.
    pub(super) fn take(&self, key: u64, rate: Rate, most: usize) -> Option<Duration> {
        let (mut table, now) = self.lock();
        if table.free.len() >= most && !table.free.contains_key(&key) {
            table.sweep(rate, now);
            if table.free.len() >= most {
                return Some(BETWEEN_SWEEPS);
            }
        }
        let free = table.free.entry(key).or_default();
        let wait = rate.wait(*free, now);
        if wait.is_none() {
            *free = (*free).max(now).saturating_add(nanoseconds(rate.interval));
        }
        wait
    }
}

impl Table {
    /// Forgets the half that has the most turns left, and all that have every turn, but none that
    /// has no turn.
    #[cold]
    fn sweep(&mut self, rate: Rate, now: Nanoseconds) {
        if now < self.next_sweep {
            return;
        }
        // Emptied and filled again, since the marks that removals leave would make the map grow.
        let mut all: Vec<(Nanoseconds, u64)> =
            self.free.drain().map(|(key, free)| (free, key)).collect();
        all.sort_unstable();
        let up_to = |time| all.partition_point(|(free, _)| *free <= time);
        let forgotten = up_to(rate.horizon(now)).min(all.len().div_ceil(2)).max(up_to(now));
        self.free.extend(all[forgotten..].iter().map(|&(free, key)| (key, free)));
        if forgotten <= all.len() / 8 {
            self.next_sweep = now.saturating_add(nanoseconds(BETWEEN_SWEEPS));
        }
    }
}
