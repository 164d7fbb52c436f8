//! Without Redis, revocations go in the database: a restart must not bring a token back.

use std::time::{SystemTime, UNIX_EPOCH};

use axum_mvc::{Exception, Revocations};
use sqlx::{query, query_scalar};

use super::Store;

impl Revocations for Store {
    async fn revoke_token(&self, id: &str, expires: SystemTime) -> Result<(), Exception> {
        query("DELETE FROM revoked_tokens WHERE expires < ?1; REPLACE INTO revoked_tokens VALUES (?2, ?3)")
            .bind(microseconds(SystemTime::now()))
            .bind(id)
            .bind(microseconds(expires))
            .execute(&self.pool)
            .await?;
        Ok(())
    }

    async fn revoke_subject(&self, subject: &str, cutoff: SystemTime) -> Result<(), Exception> {
        query(
            "INSERT INTO revoked_subjects VALUES (?1, ?2)
             ON CONFLICT DO UPDATE SET cutoff = max(cutoff, ?2)",
        )
        .bind(subject)
        .bind(microseconds(cutoff))
        .execute(&self.pool)
        .await?;
        Ok(())
    }

    async fn is_revoked(
        &self,
        id: &str,
        subject: &str,
        issued: SystemTime,
    ) -> Result<bool, Exception> {
        let select = query_scalar(
            "SELECT EXISTS (SELECT 1 FROM revoked_tokens WHERE id = ?)
             OR EXISTS (SELECT 1 FROM revoked_subjects WHERE subject = ? AND cutoff >= ?)",
        );
        Ok(select.bind(id).bind(subject).bind(microseconds(issued)).fetch_one(&self.pool).await?)
    }
}

fn microseconds(time: SystemTime) -> i64 {
    time.duration_since(UNIX_EPOCH).unwrap_or_default().as_micros().try_into().unwrap_or(i64::MAX)
}
