//! What sessions ask of a store beyond tower-sessions' trait.

use async_trait::async_trait;
use cookie::time::OffsetDateTime;
use tower_sessions::{SessionStore, session::Id, session_store::Result};

/// A store in which no `save` or `touch` brings a deleted session back, so that a request which
/// overlaps a logout cannot undo it.
#[async_trait]
pub(crate) trait AtomicStore: SessionStore {
    /// Moves a session's expiry.
    async fn touch(&self, id: &Id, expiry: OffsetDateTime) -> Result<()>;

    /// Whether `touch` reads the values and writes them again, which can undo a write in between.
    fn renews_by_rewriting(&self) -> bool {
        false
    }

    /// Deletes a session, which a request that is under way may still save for this long.
    async fn end(&self, id: &Id, _lifetime: std::time::Duration) -> Result<()> {
        self.delete(id).await
    }
}
