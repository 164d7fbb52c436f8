//! `tower-sessions-sqlx-store`, whose `save` is an upsert.

use std::time::Duration;

use axum_mvc::tower_sessions::SessionStore;
use futures_util::future::join_all;
use sqlx::{
    SqlitePool,
    sqlite::{SqliteConnectOptions, SqliteJournalMode, SqliteSynchronous},
};
use tempfile::TempDir;
use tower_sessions_sqlx_store::SqliteStore;

use super::*;

const ROUNDS: usize = 200;

async fn store(folder: &TempDir) -> SqliteStore {
    let options = SqliteConnectOptions::new()
        .filename(folder.path().join("sessions.db"))
        .create_if_missing(true)
        .journal_mode(SqliteJournalMode::Wal)
        .synchronous(SqliteSynchronous::Off)
        .busy_timeout(Duration::from_secs(60));
    let store = SqliteStore::new(SqlitePool::connect_with(options).await.unwrap());
    store.migrate().await.unwrap();
    store
}

/// Makes the session due for renewal, and sends the request beside one to four readers.
async fn beside_readers(
    store: &SqliteStore,
    browser: &Browser,
    to: &Client,
    path: &str,
    round: usize,
) {
    let id = browser.cookies["session"].parse().unwrap();
    let mut record = store.load(&id).await.unwrap().unwrap();
    record.expiry_date -= Duration::from_secs(300);
    store.save(&record).await.unwrap();

    let readers = (0..=round % 4).map(|_| async { browser.copy().get("/me").await.status });
    let mut writer = Browser { client: to.clone(), ..browser.copy() };
    let (read, written) = tokio::join!(join_all(readers), writer.post(path));
    assert!(read.iter().all(|status| [200, 401].contains(&status.as_u16())), "{read:?}");
    written.is(200);
}

#[tokio::test]
async fn readers_on_another_replica_never_undo_a_logout() {
    let folder = TempDir::new().unwrap();
    let store = store(&folder).await;
    let [one, two] = [(); 2].map(|()| Client::new(shop(Sessions::new(store.clone()))));
    for round in 0..ROUNDS {
        let mut browser = Browser::new(&one);
        browser.post("/login?name=ann").await.is(200);
        beside_readers(&store, &browser, &two, "/logout", round).await;
        assert_eq!(browser.get("/me").await.status, 401, "round {round}");
    }
}

#[tokio::test]
async fn readers_never_undo_a_write() {
    let folder = TempDir::new().unwrap();
    let store = store(&folder).await;
    let mut browser = logged_in(shop(Sessions::new(store.clone()))).await;
    for round in 0..ROUNDS {
        beside_readers(&store, &browser, &browser.client, &format!("/cart/{round}"), round).await;
        assert_eq!(browser.get("/cart").await.ok(), round.to_string());
    }
}
