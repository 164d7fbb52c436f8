//! One request's view of the store.

use std::{
    collections::HashMap,
    fmt,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use async_trait::async_trait;
use cookie::time::OffsetDateTime;
use serde_json::Value;
use tower_sessions::{
    SessionStore,
    session::{Id, Record},
    session_store::{Error, Result},
};

use super::{
    Sessions,
    attributes::{Unstored, owner_key},
    errors::without_secrets,
    flash,
};

pub(super) struct Tracked {
    settings: Arc<Sessions>,
    /// For a request from another site, whose writes are dropped.
    pub(super) is_read_only: bool,
    state: Mutex<State>,
}

#[derive(Default)]
pub(super) struct State {
    /// The expiry that the session had when this request first loaded it.
    pub(super) expiry: Option<OffsetDateTime>,
    /// Whether the store was asked for the session and has none.
    pub(super) is_dead: bool,
    /// Whether this request ended the session.
    pub(super) has_ended: bool,
    /// Whether a handler or a model method was given the session, or a value from it.
    pub(super) is_handed_out: bool,
    pub(super) unstored: Unstored,
    /// The session as this request last loaded or stored it.
    known: Option<Record>,
    /// Whether `known` answers the next `load`.
    pub(super) is_prefetched: bool,
    /// Why the store is down, once this request has found it so.
    outage: Option<String>,
}

impl Tracked {
    pub(super) fn new(settings: Arc<Sessions>, is_read_only: bool) -> Self {
        Self { settings, is_read_only, state: Mutex::default() }
    }

    pub(super) fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn has_looked(&self) -> bool {
        let state = self.state();
        state.expiry.is_some() || state.is_dead
    }

    /// Whether the session exists. The next `load` then costs nothing.
    pub(super) async fn prefetch(&self, id: &Id) -> Result<bool> {
        let exists = self.load(id).await?.is_some();
        self.state().is_prefetched = exists;
        Ok(exists)
    }

    /// Counts the request as activity, if it used the session.
    pub(super) async fn renew(&self, id: &Id) -> Result<()> {
        let Sessions { store, locks, idle, .. } = &*self.settings;
        let known = |known: &Record| (!flash::is_all_in(known)).then_some(known.expiry_date);
        let Some(expiry) = self.state().known.as_ref().and_then(known) else { return Ok(()) };
        let now = OffsetDateTime::now_utc();
        let renewed = now + self.settings.lifetime();
        let touch = self.unless_down(id, store.touch(id, renewed));
        if !store.renews_by_rewriting() {
            touch.await
        } else if (now + *idle..renewed + self.settings.renewal_interval()).contains(&expiry) {
            Ok(())
        } else {
            locks.in_turn(*id, touch).await
        }
    }

    /// The session as the store has it.
    pub(super) async fn fetch(&self, id: &Id) -> Result<Option<Record>> {
        match self.unless_down(id, self.settings.store.load(id)).await {
            // As an error it would keep its owner even from logging in again.
            Err(Error::Decode(_)) => {
                tracing::warn!("a stored session cannot be read, and counts as none");
                Ok(None)
            }
            other => other,
        }
    }

    /// Stores only what this request changed, so that it undoes no write of another.
    async fn update(&self, record: &Record) -> Result<()> {
        let Some(mut stored) = self.fetch(&record.id).await? else { return Ok(()) };
        match self.state().known.as_ref().filter(|known| known.id == record.id) {
            Some(known) => apply_changes(&known.data, &record.data, &mut stored.data),
            None => stored.data.clone_from(&record.data),
        }
        let earlier_expiry = std::mem::replace(&mut stored.expiry_date, record.expiry_date);
        flash::shorten_life(&mut stored, earlier_expiry);
        self.unless_down(&record.id, self.settings.store.save(&stored)).await?;
        self.state().remember(record);
        Ok(())
    }

    /// A request waits for a store that is down once, however many stages want the session.
    async fn unless_down<T>(&self, id: &Id, call: impl Future<Output = Result<T>>) -> Result<T> {
        if let Some(cause) = &self.state().outage {
            return Err(Error::Backend(cause.clone()));
        }
        let result = call.await.map_err(|error| without_secrets(error, id));
        if let Err(Error::Backend(cause)) = &result {
            self.state().outage = Some(cause.clone());
        }
        result
    }
}

impl State {
    fn remember(&mut self, record: &Record) {
        (self.known, self.is_prefetched) = (Some(record.clone()), false);
    }
}

type Values = HashMap<String, Value>;

fn apply_changes(before: &Values, after: &Values, stored: &mut Values) {
    let differs = |name: &str| before.get(name) != after.get(name);
    for name in before.keys().chain(after.keys()) {
        // A value and its owner go together, or one caller could be left with another's.
        let owner = owner_key(name);
        if differs(name) || differs(&owner) {
            for name in [name.clone(), owner] {
                match after.get(&name) {
                    Some(value) => stored.insert(name, value.clone()),
                    None => stored.remove(&name),
                };
            }
        }
    }
}

#[async_trait]
impl SessionStore for Tracked {
    async fn create(&self, record: &mut Record) -> Result<()> {
        // After `Session::flush` the record still has the id that was just ended.
        let id = Id::default();
        record.id = id;
        if !self.is_read_only {
            flash::shorten_life(record, record.expiry_date);
            self.unless_down(&id, self.settings.store.create(record)).await?;
            self.state().remember(record);
        }
        Ok(())
    }

    async fn save(&self, record: &Record) -> Result<()> {
        match self.is_read_only {
            true => Ok(()),
            false => self.settings.locks.in_turn(record.id, self.update(record)).await,
        }
    }

    async fn load(&self, id: &Id) -> Result<Option<Record>> {
        {
            let mut state = self.state();
            if std::mem::take(&mut state.is_prefetched) {
                return Ok(state.known.clone());
            }
        }
        let record = self.fetch(id).await?;
        let mut state = self.state();
        match &record {
            Some(record) => {
                state.expiry.get_or_insert(record.expiry_date);
                state.remember(record);
            }
            None => state.is_dead = true,
        }
        Ok(record)
    }

    async fn delete(&self, id: &Id) -> Result<()> {
        let is_absent = {
            let state = self.state();
            state.is_dead && state.known.is_none()
        };
        if !self.is_read_only && !is_absent {
            self.unless_down(id, self.settings.store.end(id, self.settings.lifetime())).await?;
            let mut state = self.state();
            (state.has_ended, state.is_prefetched) = (true, false);
        }
        Ok(())
    }
}

impl fmt::Debug for Tracked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("SessionStore")
    }
}
