//! The database. Each file adds the queries of one topic to [`Store`].

mod accounts;
mod audit;
mod edits;
mod employees;
mod revocations;
mod rules;

use std::time::Duration;

use axum_mvc::prelude::*;
pub use edits::Extras;
pub use rules::{LiveRules, RuleError, RuleInput, StoredRule};
use sqlx::{
    SqlitePool,
    sqlite::{SqliteConnectOptions, SqliteJournalMode},
};

#[derive(Clone)]
pub struct Store {
    pool: SqlitePool,
}

#[derive(Debug, thiserror::Error)]
#[error("there is no employee {0}")]
pub struct NoSuchEmployee(pub i64);

#[derive(Debug, thiserror::Error, HttpError)]
pub enum StoreError {
    #[error("{0}")]
    #[response_status(404)]
    Missing(#[from] NoSuchEmployee),
    #[error("email: another employee has this address")]
    #[response_status(409)]
    EmailTaken,
    #[error(transparent)]
    #[response_status(transparent)]
    Denied(#[from] AccessDenied),
    #[error(transparent)]
    Database(#[from] sqlx::Error),
}

impl Store {
    /// Creates the database if it is absent, and brings it up to date.
    pub async fn open(url: &str) -> sqlx::Result<Self> {
        let options: SqliteConnectOptions = url.parse()?;
        let options = options.create_if_missing(true).journal_mode(SqliteJournalMode::Wal);
        // SQLite has no lock for migrations, so a replica that starts at the same moment can get
        // there first. Each is a transaction, and a later try finds it done.
        let mut tries = 0;
        loop {
            match Self::migrated(options.clone()).await {
                Err(_) if tries < 4 => tokio::time::sleep(Duration::from_millis(200)).await,
                result => return result,
            }
            tries += 1;
        }
    }

    async fn migrated(options: SqliteConnectOptions) -> sqlx::Result<Self> {
        let pool = SqlitePool::connect_with(options).await?;
        sqlx::migrate!().run(&pool).await?;
        Ok(Self { pool })
    }

    pub fn unconnected() -> sqlx::Result<Self> {
        Ok(Self { pool: SqlitePool::connect_lazy("sqlite::memory:")? })
    }

    pub async fn ping(self) -> sqlx::Result<()> {
        sqlx::query("SELECT 1 FROM employees LIMIT 1").execute(&self.pool).await.map(drop)
    }

    pub async fn close(&self) {
        self.pool.close().await;
    }
}
