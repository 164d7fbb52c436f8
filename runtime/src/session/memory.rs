//! The default store: bounded, expiring, in this process.

use std::{
    fmt,
    sync::{
        Arc,
        atomic::{AtomicI64, AtomicUsize, Ordering},
    },
};

use async_trait::async_trait;
use cookie::time::{Duration, OffsetDateTime};
use quick_cache::{Weighter, sync::Cache};
use tower_sessions::{
    SessionStore,
    session::{Id, Record},
    session_store::{Error, Result},
};

use super::AtomicStore;

/// What an entry costs beside its data.
const OVERHEAD: usize = 256;

struct Stored {
    json: Vec<u8>,
    /// In milliseconds since 1970.
    expiry: AtomicI64,
}

#[derive(Clone)]
struct BySize;

impl Weighter<Id, Arc<Stored>> for BySize {
    fn weight(&self, _: &Id, stored: &Arc<Stored>) -> u64 {
        (stored.json.capacity() + OVERHEAD) as u64
    }
}

pub(super) struct MemoryStore {
    cache: Cache<Id, Arc<Stored>, BySize>,
    created: AtomicUsize,
    /// How many sessions are created from one sweep to the next.
    sweep_every: usize,
}

impl MemoryStore {
    pub(super) fn new(bytes: usize) -> Self {
        let cache = Cache::with_weighter(bytes / (2 * OVERHEAD), bytes as u64, BySize);
        Self { cache, created: AtomicUsize::new(0), sweep_every: 1 + bytes / OVERHEAD / 128 }
    }

    /// The cache drops its newest entries first, so expired ones would crowd out the living. A larger
    /// cache is swept more rarely, which keeps the cost for each session constant.
    fn sweep_if_due(&self) {
        if self.created.fetch_add(1, Ordering::Relaxed).is_multiple_of(self.sweep_every) {
            let now = milliseconds(OffsetDateTime::now_utc());
            self.cache.retain(|_, stored| stored.expiry.load(Ordering::Relaxed) > now);
        }
    }

    /// An entry that is too heavy for the cache is dropped in silence, which must not pass for saved.
    fn confirm(&self, id: &Id) -> Result<()> {
        self.cache
            .peek(id)
            .map(drop)
            .ok_or_else(|| Error::Encode("the session is too large for the store in memory".into()))
    }
}

fn milliseconds(time: OffsetDateTime) -> i64 {
    (time.unix_timestamp_nanos() / 1_000_000) as i64
}

fn encode(record: &Record) -> Result<Arc<Stored>> {
    let json =
        serde_json::to_vec(&record.data).map_err(|error| Error::Encode(error.to_string()))?;
    Ok(Arc::new(Stored { json, expiry: milliseconds(record.expiry_date).into() }))
}

#[async_trait]
impl SessionStore for MemoryStore {
    async fn create(&self, record: &mut Record) -> Result<()> {
        self.sweep_if_due();
        while self.cache.peek(&record.id).is_some() {
            record.id = Id::default();
        }
        self.cache.insert(record.id, encode(record)?);
        self.confirm(&record.id)
    }

    async fn save(&self, record: &Record) -> Result<()> {
        match self.cache.replace(record.id, encode(record)?, false) {
            Ok(()) => self.confirm(&record.id),
            Err(_) => Ok(()),
        }
    }

    async fn load(&self, id: &Id) -> Result<Option<Record>> {
        let Some(stored) = self.cache.get(id) else { return Ok(None) };
        let expiry_date = OffsetDateTime::UNIX_EPOCH
            + Duration::milliseconds(stored.expiry.load(Ordering::Relaxed));
        if expiry_date <= OffsetDateTime::now_utc() {
            self.cache.remove(id);
            return Ok(None);
        }
        let data = serde_json::from_slice(&stored.json)
            .map_err(|error| Error::Decode(error.to_string()))?;
        Ok(Some(Record { id: *id, data, expiry_date }))
    }

    async fn delete(&self, id: &Id) -> Result<()> {
        self.cache.remove(id);
        Ok(())
    }
}

#[async_trait]
impl AtomicStore for MemoryStore {
    async fn touch(&self, id: &Id, expiry: OffsetDateTime) -> Result<()> {
        self.cache
            .peek(id)
            .inspect(|stored| stored.expiry.store(milliseconds(expiry), Ordering::Relaxed));
        Ok(())
    }
}

impl fmt::Debug for MemoryStore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("MemoryStore")
    }
}
