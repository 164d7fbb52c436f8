//! Another crate's store.
//!
//! Its `save` is as a rule an upsert, and `SessionStore` has none with a condition. So a session
//! that ends leaves a tombstone: a record of its own, which no save of the session can overwrite.

use std::time::Duration;

use async_trait::async_trait;
use cookie::time::OffsetDateTime;
use sha2::{Digest, Sha256};
use tower_sessions::{
    SessionStore,
    session::{Id, Record},
    session_store::{Error, Result},
};

use super::{AtomicStore, flash};

/// The one name in a tombstone.
const ENDED: &str = "axum_mvc.ended";
/// By how much a tombstone outlives its session, for replicas whose clocks differ.
const MARGIN: Duration = Duration::from_secs(60);

#[derive(Debug)]
pub(super) struct Foreign<S>(pub(super) S);

fn tombstone_id(session: &Id) -> Id {
    let hash = Sha256::new().chain_update(ENDED).chain_update(session.0.to_le_bytes()).finalize();
    Id(i128::from_le_bytes(std::array::from_fn(|at| hash[at])))
}

impl<S: SessionStore> Foreign<S> {
    /// Anyone who knows a session's id can work out its tombstone's, so that must be no session.
    async fn stored(&self, id: &Id) -> Result<Option<Record>> {
        Ok(self.0.load(id).await?.filter(|record| !record.data.contains_key(ENDED)))
    }

    async fn has_ended(&self, id: &Id) -> Result<bool> {
        Ok(self.0.load(&tombstone_id(id)).await?.is_some())
    }

    async fn leave_tombstone(&self, id: &Id, lifetime: Duration) -> Result<()> {
        let mut tombstone = Record {
            id: tombstone_id(id),
            data: [(ENDED.to_owned(), true.into())].into(),
            expiry_date: OffsetDateTime::now_utc() + lifetime + MARGIN,
        };
        match self.0.save(&tombstone).await {
            // Some stores save only what they have created.
            Err(_) => self.0.create(&mut tombstone).await,
            saved => saved,
        }
    }
}

#[async_trait]
impl<S: SessionStore> SessionStore for Foreign<S> {
    async fn create(&self, record: &mut Record) -> Result<()> {
        self.0.create(record).await
    }

    /// A session that this brings back is never loaded. It is removed again all the same, since a
    /// handler may have given it an expiry beyond the tombstone's.
    async fn save(&self, record: &Record) -> Result<()> {
        self.0.save(record).await?;
        if self.has_ended(&record.id).await? { self.0.delete(&record.id).await } else { Ok(()) }
    }

    async fn load(&self, id: &Id) -> Result<Option<Record>> {
        match self.stored(id).await? {
            Some(record) if record.expiry_date > OffsetDateTime::now_utc() => {
                Ok((!self.has_ended(id).await?).then_some(record))
            }
            _ => Ok(None),
        }
    }

    async fn delete(&self, id: &Id) -> Result<()> {
        self.0.delete(id).await
    }
}

#[async_trait]
impl<S: SessionStore> AtomicStore for Foreign<S> {
    async fn touch(&self, id: &Id, expiry_date: OffsetDateTime) -> Result<()> {
        match self.load(id).await? {
            Some(record) => self.save(&Record { expiry_date, ..record }).await,
            None => Ok(()),
        }
    }

    fn renews_by_rewriting(&self) -> bool {
        true
    }

    /// A made-up id and a mere flash leave nothing, or guests could fill the store with tombstones.
    async fn end(&self, id: &Id, lifetime: Duration) -> Result<()> {
        let marked = match self.stored(id).await {
            Ok(None) => return Ok(()),
            Ok(Some(record)) if flash::is_all_in(&record) => Ok(()),
            Ok(Some(_)) | Err(Error::Decode(_)) => self.leave_tombstone(id, lifetime).await,
            Err(error) => return Err(error),
        };
        self.delete(id).await.and(marked)
    }
}
