//! The default store: bounded, expiring, in this process.

use std::{
    fmt,
    sync::{
        Arc,
        atomic::{AtomicI64, Ordering},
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

pub(super) struct MemoryStore(Cache<Id, Arc<Stored>, BySize>);

impl MemoryStore {
    pub(super) fn new(bytes: usize) -> Self {
        Self(Cache::with_weighter(bytes / (2 * OVERHEAD), bytes as u64, BySize))
    }

    /// An entry that is too heavy for the cache is dropped in silence, which must not pass for saved.
    fn confirm(&self, id: &Id) -> Result<()> {
        self.0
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
        while self.0.peek(&record.id).is_some() {
            record.id = Id::default();
        }
        self.0.insert(record.id, encode(record)?);
        self.confirm(&record.id)
    }

    async fn save(&self, record: &Record) -> Result<()> {
        match self.0.replace(record.id, encode(record)?, false) {
            Ok(()) => self.confirm(&record.id),
            Err(_) => Ok(()),
        }
    }

    async fn load(&self, id: &Id) -> Result<Option<Record>> {
        let Some(stored) = self.0.get(id) else { return Ok(None) };
        let expiry_date = OffsetDateTime::UNIX_EPOCH
            + Duration::milliseconds(stored.expiry.load(Ordering::Relaxed));
        if expiry_date <= OffsetDateTime::now_utc() {
            self.0.remove(id);
            return Ok(None);
        }
        let data = serde_json::from_slice(&stored.json)
            .map_err(|error| Error::Decode(error.to_string()))?;
        Ok(Some(Record { id: *id, data, expiry_date }))
    }

    async fn delete(&self, id: &Id) -> Result<()> {
        self.0.remove(id);
        Ok(())
    }
}

#[async_trait]
impl AtomicStore for MemoryStore {
    async fn touch(&self, id: &Id, expiry: OffsetDateTime) -> Result<()> {
        self.0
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
