//! The queries, by table. Where an answer depends on who asks, `viewer` is `None` for a guest.

/// The columns of a `Profile`, from `users`, for the viewer whose id is `?1`. A macro, because sqlx
/// takes only literal SQL as safe.
macro_rules! profile_columns {
    () => {
        "users.id AS user_id, username, bio, image,
         EXISTS (SELECT 1 FROM follows WHERE follower_id = ?1 AND followed_id = users.id)
             AS following"
    };
}

mod articles;
mod authoring;
mod comments;
mod error;
mod profiles;
mod signing_key;
mod users;

use std::str::FromStr;

pub use error::StoreError;
use sqlx::{
    Sqlite, SqlitePool, Transaction,
    sqlite::{SqliteConnectOptions, SqliteJournalMode::Wal},
};

pub type Result<T> = std::result::Result<T, StoreError>;

#[derive(Clone)]
pub struct Store(SqlitePool);

impl Store {
    pub async fn open(url: &str) -> sqlx::Result<Self> {
        let file = SqliteConnectOptions::from_str(url)?.journal_mode(Wal).create_if_missing(true);
        let store = Self(SqlitePool::connect_with(file).await?);
        sqlx::migrate!().run(&store.0).await?;
        Ok(store)
    }

    pub async fn close(self) {
        self.0.close().await;
    }

    /// Takes the write lock at once. A transaction that reads first fails, without waiting, if
    /// another has written in between.
    async fn write(&self) -> sqlx::Result<Transaction<'static, Sqlite>> {
        self.0.begin_with("BEGIN IMMEDIATE").await
    }
}
