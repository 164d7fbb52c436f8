//! What sessions ask of a store beyond tower-sessions' trait.

use std::{
    fmt,
    sync::{Arc, OnceLock},
};

use async_trait::async_trait;
use cookie::time::OffsetDateTime;
use tower_sessions::{
    SessionStore,
    session::{Id, Record},
    session_store::{Error, Result},
};

/// A store whose `save` and `touch` change only a session that still exists, so that a request
/// which overlaps a logout cannot bring the session back.
#[async_trait]
pub(crate) trait AtomicStore: SessionStore {
    async fn touch(&self, id: &Id, expiry: OffsetDateTime) -> Result<()>;
}

/// Another crate's store, which can only be asked first and written to afterwards.
#[derive(Debug)]
pub(super) struct Foreign<S>(pub(super) S);

#[async_trait]
impl<S: SessionStore> SessionStore for Foreign<S> {
    async fn create(&self, record: &mut Record) -> Result<()> {
        self.0.create(record).await
    }

    async fn save(&self, record: &Record) -> Result<()> {
        if self.0.load(&record.id).await?.is_some() { self.0.save(record).await } else { Ok(()) }
    }

    async fn load(&self, id: &Id) -> Result<Option<Record>> {
        Ok(self.0.load(id).await?.filter(|record| record.expiry_date > OffsetDateTime::now_utc()))
    }

    async fn delete(&self, id: &Id) -> Result<()> {
        self.0.delete(id).await
    }
}

#[async_trait]
impl<S: SessionStore> AtomicStore for Foreign<S> {
    async fn touch(&self, id: &Id, expiry_date: OffsetDateTime) -> Result<()> {
        match self.load(id).await? {
            Some(record) => self.0.save(&Record { expiry_date, ..record }).await,
            None => Ok(()),
        }
    }
}

/// One request's view of the store.
pub(super) struct Tracked {
    store: Arc<dyn AtomicStore>,
    /// The expiry that the session had when this request loaded it.
    pub(super) expiry: OnceLock<OffsetDateTime>,
    /// Why the store is down, once this request has found it so.
    outage: OnceLock<String>,
}

impl Tracked {
    pub(super) fn new(store: Arc<dyn AtomicStore>) -> Self {
        Self { store, expiry: OnceLock::new(), outage: OnceLock::new() }
    }

    /// Whether the request used the session, which then counts as activity.
    pub(super) fn is_active(&self) -> bool {
        self.expiry.get().is_some()
    }

    pub(super) async fn touch(&self, id: &Id, expiry: OffsetDateTime) -> Result<()> {
        self.unless_down(self.store.touch(id, expiry)).await
    }

    /// A request waits for a store that is down once, however many stages want the session.
    async fn unless_down<T>(&self, call: impl Future<Output = Result<T>>) -> Result<T> {
        if let Some(cause) = self.outage.get() {
            return Err(Error::Backend(cause.clone()));
        }
        let result = call.await;
        if let Err(Error::Backend(cause)) = &result {
            self.outage.get_or_init(|| cause.clone());
        }
        result
    }
}

#[async_trait]
impl SessionStore for Tracked {
    async fn create(&self, record: &mut Record) -> Result<()> {
        // After `Session::flush` the record still has the id that was just ended.
        record.id = Id::default();
        self.unless_down(self.store.create(record)).await
    }

    async fn save(&self, record: &Record) -> Result<()> {
        self.unless_down(self.store.save(record)).await
    }

    async fn load(&self, id: &Id) -> Result<Option<Record>> {
        let record = match self.unless_down(self.store.load(id)).await {
            // As an error it would keep its owner even from logging in again.
            Err(Error::Decode(_)) => {
                tracing::warn!("a stored session cannot be read, and counts as none");
                None
            }
            other => other?,
        };
        if let Some(record) = &record {
            self.expiry.get_or_init(|| record.expiry_date);
        }
        Ok(record)
    }

    async fn delete(&self, id: &Id) -> Result<()> {
        self.unless_down(self.store.delete(id)).await
    }
}

impl fmt::Debug for Tracked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("SessionStore")
    }
}
