//! Redis as a store of sessions.

use async_trait::async_trait;
use cookie::time::OffsetDateTime;
use tower_sessions::{session::Id, session_store::Result};

use super::AtomicStore;
use crate::redis_store::RedisStore;

#[async_trait]
impl AtomicStore for RedisStore {
    async fn touch(&self, id: &Id, expiry: OffsetDateTime) -> Result<()> {
        self.renew_session(id, expiry).await
    }
}
