//! When a provider's keys are fetched, and who waits for that.

use std::{
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use reqwest::Client;
use serde_json::Value;
use tokio::{sync::OwnedMutexGuard, time::timeout};

use super::{Jwks, fetch};
use crate::{
    error::{ConfigError, Exception, Unauthenticated, unavailable},
    security::{
        authenticator::Undecided,
        jwt::{Claims, Core, ring::Ring, verify::Refusal},
    },
};

/// How far into a fetch a request waits, if it can be judged without that fetch or the provider
/// is known to be silent. It is also the least age at which keys are waited for.
const BRIEF: Duration = Duration::from_secs(1);

pub(in crate::security::jwt) struct Remote {
    settings: Jwks,
    client: Client,
    ring: Arc<Ring>,
    history: Mutex<History>,
    /// Held for the length of a fetch, with the key set that is in force.
    turn: Arc<tokio::sync::Mutex<Vec<Value>>>,
}

#[derive(Default)]
struct History {
    /// When the keys in force were last fetched; `None` while there are none.
    succeeded: Option<Instant>,
    /// The end of the last fetch that the rate limit counts.
    limited: Option<Instant>,
    /// The start of the fetch that is under way.
    fetching: Option<Instant>,
    fetches: u64,
    /// Why the last fetch failed, if it did.
    failure: Option<String>,
    /// Whether it failed only after longer than [`BRIEF`].
    silent: bool,
}

#[derive(PartialEq)]
enum Age {
    Fresh,
    /// To be fetched in the background.
    Old,
    /// To be waited for.
    Overdue,
}

impl Remote {
    pub(in crate::security::jwt) fn new(
        settings: Jwks,
        ring: Arc<Ring>,
    ) -> Result<Self, ConfigError> {
        let client = fetch::client(&settings)?;
        Ok(Self { settings, client, ring, history: Mutex::default(), turn: Arc::default() })
    }

    /// Checks all but the token's times and revocation, with keys that are fetched if need be.
    pub(in crate::security::jwt) async fn verify(
        self: &Arc<Self>,
        core: &Core,
        token: &str,
    ) -> Result<Claims, Exception> {
        // The age comes first, so that a fetch which ends just now cannot vouch for the old keys.
        let age = self.age();
        match core.verify_cached(token) {
            Ok(claims) if age == Age::Fresh => Ok(claims),
            Ok(claims) if age == Age::Old => {
                self.start_fetch();
                Ok(claims)
            }
            Ok(_) => {
                self.start_fetch();
                Box::pin(self.wait_briefly()).await;
                self.judge(core, token)
            }
            Err(Refusal::Key { algorithm, .. }) if self.settings.allows(algorithm) => {
                core.policy.check_unverified(token)?;
                Box::pin(self.refresh()).await;
                self.judge(core, token)
            }
            Err(refusal) => Err(Unauthenticated::from(refusal).into()),
        }
    }

    /// An unknown key may be a new one, so only a provider that answers can rule it out.
    fn judge(&self, core: &Core, token: &str) -> Result<Claims, Exception> {
        let failure = self.history().failure.clone();
        core.verify_cached(token).map_err(|refusal| match (refusal, failure) {
            (Refusal::Key { is_known: false, .. }, Some(failure)) => {
                let cause = Undecided(format!("the keys cannot be fetched: {failure}"));
                unavailable("the identity provider", cause.into()).into()
            }
            (refusal, _) => Unauthenticated::from(refusal).into(),
        })
    }

    fn history(&self) -> MutexGuard<'_, History> {
        self.history.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn is_limited(&self, history: &History) -> bool {
        history.limited.is_some_and(|at| at.elapsed() < self.settings.min_interval)
    }

    fn age(&self) -> Age {
        let (history, Jwks { max_age, min_interval, .. }) = (self.history(), &self.settings);
        let Some(age) = history.succeeded.map(|at| at.elapsed()) else { return Age::Fresh };
        if age < *max_age || self.is_limited(&history) {
            return Age::Fresh;
        }
        // Under steady traffic, a provider that stays silent is not waited for again and again.
        let just_silent = history.silent
            && history.limited.is_some_and(|at| at.elapsed() < min_interval.saturating_add(BRIEF));
        match age < max_age.saturating_mul(2).max(BRIEF) || just_silent {
            true => Age::Old,
            false => Age::Overdue,
        }
    }

    /// Unless one is under way, or has just ended.
    fn start_fetch(self: &Arc<Self>) {
        if let Ok(turn) = self.turn.clone().try_lock_owned()
            && self.age() != Age::Fresh
        {
            self.spawn_fetch(turn);
        }
    }

    /// In a task of its own, so that a client's disconnect does not undo the rate limit.
    fn spawn_fetch(self: &Arc<Self>, turn: OwnedMutexGuard<Vec<Value>>) {
        self.history().fetching = Some(Instant::now());
        tokio::spawn(self.clone().update(turn));
    }

    async fn wait_briefly(&self) {
        let passed = self.history().fetching.map(|since| since.elapsed()).unwrap_or_default();
        if let Some(left) = BRIEF.checked_sub(passed) {
            let _ = timeout(left, self.turn.lock()).await;
        }
    }

    /// For a token that no key in force has signed.
    async fn refresh(self: &Arc<Self>) {
        let (seen, silent) = {
            let history = self.history();
            (history.fetches, history.silent)
        };
        let turn = match silent {
            true => self.turn.clone().try_lock_owned().ok(),
            false => Some(self.turn.clone().lock_owned().await),
        };
        if let Some(turn) = turn {
            let history = self.history();
            if history.fetches != seen || self.is_limited(&history) {
                return;
            }
            drop(history);
            self.spawn_fetch(turn);
        }
        match silent {
            true => self.wait_briefly().await,
            false => drop(self.turn.lock().await),
        }
    }

    async fn update(self: Arc<Self>, mut current: OwnedMutexGuard<Vec<Value>>) {
        let fetched =
            timeout(self.settings.timeout, fetch::published(&self.client, &self.settings));
        let fetched = fetched.await.unwrap_or_else(|_| Err("the provider took too long".into()));
        let fetched = fetched.map(|published| {
            let keys: Vec<_> =
                published.iter().filter_map(|key| self.settings.usable(key)).collect();
            (published, keys)
        });
        let mut history = self.history();
        let had_keys = history.succeeded.is_some();
        let outcome = fetched.and_then(|(published, keys)| {
            history.succeeded = (!keys.is_empty()).then(Instant::now);
            if published != *current {
                self.ring.replace(keys);
                *current = published;
            }
            history.succeeded.ok_or_else(|| "the key set has no usable key".into())
        });
        let was_slow = history.fetching.take().is_some_and(|since| since.elapsed() > BRIEF);
        history.fetches += 1;
        history.silent = outcome.is_err() && was_slow;
        // The first success is free, so that a key rotated in just after the start is found.
        history.limited = (outcome.is_err() || had_keys).then(Instant::now);
        history.failure = outcome.err().map(|error| format!("{error:#}"));
        if let Some(cause) = &history.failure {
            tracing::warn!(?cause, "the JWT keys cannot be fetched");
        }
    }
}
