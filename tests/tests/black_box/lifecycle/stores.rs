//! Where sessions are kept.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, MutexGuard},
    time::Duration,
};

use axum_mvc::{
    Session, Sessions,
    prelude::*,
    tower_sessions::{
        Expiry, SessionStore,
        session::{Id, Record},
        session_store::{Error, Result},
    },
};
use axum_mvc_tests::Client;
use futures_util::future::{BoxFuture, FutureExt, ready};

use super::{login::site, sessions::themes, support::Browser};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Health {
    #[default]
    Up,
    Down,
    ReadOnly,
    Garbled,
}

#[derive(Debug, Default)]
struct Table {
    rows: HashMap<Id, Record>,
    health: Health,
    failures: usize,
}

/// A store from another crate, which keeps expired rows.
#[derive(Clone, Debug, Default)]
struct Database(Arc<Mutex<Table>>);

impl Database {
    fn table(&self) -> MutexGuard<'_, Table> {
        self.0.lock().unwrap()
    }

    fn run<T: Send + 'static>(
        &self,
        writes: bool,
        query: impl FnOnce(&mut HashMap<Id, Record>) -> T,
    ) -> BoxFuture<'static, Result<T>> {
        let mut table = self.table();
        let result = match (table.health, writes) {
            (Health::Down, _) | (Health::ReadOnly, true) => {
                Err(Error::Backend("secret address".into()))
            }
            (Health::Garbled, false) => Err(Error::Decode("another format".into())),
            _ => Ok(query(&mut table.rows)),
        };
        table.failures += usize::from(result.is_err());
        ready(result).boxed()
    }
}

/// As `#[async_trait]` would write it.
impl SessionStore for Database {
    fn save<'a: 'c, 'b: 'c, 'c>(&'a self, record: &'b Record) -> BoxFuture<'c, Result<()>> {
        self.run(true, |rows| drop(rows.insert(record.id, record.clone())))
    }

    fn load<'a: 'c, 'b: 'c, 'c>(&'a self, id: &'b Id) -> BoxFuture<'c, Result<Option<Record>>> {
        self.run(false, |rows| rows.get(id).cloned())
    }

    fn delete<'a: 'c, 'b: 'c, 'c>(&'a self, id: &'b Id) -> BoxFuture<'c, Result<()>> {
        self.run(true, |rows| drop(rows.remove(id)))
    }
}

async fn logged_in() -> (Browser, Database) {
    let database = Database::default();
    let mut browser = Browser::new(&Client::new(site(Sessions::new(database.clone()))));
    browser.post("/login?name=ann").await.is(303);
    (browser, database)
}

#[tokio::test]
async fn two_apps_on_one_store_share_logins_and_logouts() {
    let (mut first, database) = logged_in().await;
    let mut second = Browser { client: Client::new(site(Sessions::new(database))), ..first.copy() };
    assert_eq!(second.get("/me").await.ok(), "ann");
    second.post("/logout").await.is(303);
    first.get("/me").await.is(303);
}

#[tokio::test]
async fn a_store_that_is_down_gives_503_after_one_try_and_recovers() {
    let (mut browser, database) = logged_in().await;
    database.table().health = Health::Down;
    for (method, uri) in [
        ("GET", "/me"),
        ("GET", "/open"),
        ("POST", "/cart"),
        ("POST", "/login?name=bob"),
        ("POST", "/logout"),
    ] {
        let reply = browser.send(browser.client.request(method, uri)).await;
        assert!(!reply.refused(503, "unavailable").text().contains("secret"));
        assert_eq!(std::mem::take(&mut database.table().failures), 1, "{uri}");
    }
    browser.client.post("/cart").await.refused(503, "the session store is unavailable");
    browser.get("/health").await.is(200);
    database.table().health = Health::Up;
    assert_eq!(browser.get("/me").await.ok(), "ann");
}

#[tokio::test]
async fn a_failed_write_is_a_503_only_if_a_value_is_lost() {
    let (mut browser, database) = logged_in().await;
    database.table().health = Health::ReadOnly;
    assert_eq!(browser.post("/me").await.ok(), "ann");
    browser.post("/cart").await.is(503);
}

#[tokio::test]
async fn a_session_that_cannot_be_decoded_or_has_expired_is_none() {
    let (mut browser, database) = logged_in().await;
    database.table().health = Health::Garbled;
    assert_eq!(browser.get("/me").await.is(303).header("location"), "/login");
    database.table().health = Health::Up;
    database
        .table()
        .rows
        .values_mut()
        .for_each(|row| row.expiry_date -= Duration::from_secs(31 * 60));
    browser.get("/me").await.is(303);
}

#[tokio::test]
async fn the_store_in_memory_is_bounded_and_keeps_the_sessions_in_use() {
    let client = themes(Sessions::in_memory_up_to(64 << 10));
    let choose = format!("/theme/{}", "x".repeat(1000));
    let (mut regular, mut passers_by) = (Browser::new(&client), Vec::new());
    regular.post("/theme/dark").await.is(200);
    for _ in 0..500 {
        assert_eq!(regular.get("/theme").await.ok(), "dark");
        let mut browser = Browser::new(&client);
        browser.post(&choose).await.is(200);
        passers_by.push(browser);
    }
    let mut kept = 0;
    for browser in &mut passers_by {
        kept += usize::from(browser.get("/theme").await.status == 200);
    }
    assert!((1..=64).contains(&kept), "{kept} sessions of 1 kB in 64 KiB");
}

#[tokio::test]
async fn a_session_too_large_for_the_store_is_an_error() {
    let client = themes(Sessions::in_memory_up_to(1000));
    let reply = client.post(&format!("/theme/{}", "x".repeat(2000))).await;
    assert_eq!(reply.is(500).header("set-cookie"), "");
}

#[post_mapping("/visit")]
async fn visit(
    session: Session,
    #[request_param] expired: bool,
) -> std::result::Result<(), Exception> {
    if expired {
        session.set_expiry(Some(Expiry::OnInactivity(Default::default())));
    }
    Ok(session.insert("seen", true).await?)
}

#[get_mapping("/seen")]
fn seen(#[session_attribute] seen: bool) -> bool {
    seen
}

#[tokio::test]
async fn expired_sessions_do_not_crowd_out_new_ones() {
    let client = Client::new(
        App::new().routes(routes![visit, seen]).sessions(Sessions::in_memory_up_to(256 << 10)),
    );
    for _ in 0..1000 {
        client.post("/visit?expired=true").await.is(200);
    }
    let mut browsers: Vec<Browser> = (0..100).map(|_| Browser::new(&client)).collect();
    for browser in &mut browsers {
        browser.post("/visit").await.is(200);
    }
    for browser in &mut browsers {
        browser.get("/seen").await.is(200);
    }
}
