use std::time::Duration;

use sqlx::{query, query_as, query_scalar};

use super::{Store, StoreError};
use crate::model::{Action, AuditEntry, Page, Paging};

impl Store {
    pub async fn record(&self, action: &Action) -> sqlx::Result<()> {
        query("INSERT INTO audit (caller, method, route, record, status) VALUES (?, ?, ?, ?, ?)")
            .bind(&action.caller)
            .bind(&action.method)
            .bind(&action.route)
            .bind(action.record)
            .bind(action.status)
            .execute(&self.pool)
            .await
            .map(drop)
    }

    /// In batches, so that no request waits long for the database's one write lock.
    pub async fn prune_audit(&self, days: u32) -> sqlx::Result<()> {
        loop {
            let batch = query(
                "DELETE FROM audit WHERE id IN (
                     SELECT id FROM audit
                     WHERE at < strftime('%Y-%m-%dT%H:%M:%fZ', 'now', -? || ' days') LIMIT 5000
                 )",
            );
            if batch.bind(days).execute(&self.pool).await?.rows_affected() == 0 {
                return Ok(());
            }
            tokio::time::sleep(Duration::from_millis(100)).await;
        }
    }

    pub async fn audit(&self, paging: Paging) -> Result<Page<AuditEntry>, StoreError> {
        let entries = query_as("SELECT * FROM audit ORDER BY id DESC LIMIT ? OFFSET ?")
            .bind(paging.size)
            .bind(paging.offset())
            .fetch_all(&self.pool)
            .await?;
        let total = query_scalar("SELECT count(*) FROM audit").fetch_one(&self.pool).await?;
        Ok(paging.of(entries, total))
    }
}
