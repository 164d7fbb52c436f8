//! Requests that overlap on one session.

use std::{sync::Arc, time::SystemTime};

use axum::{
    body::{Body, to_bytes},
    http::Request,
};
use futures_util::FutureExt;
use tokio::sync::Notify;
use tower::ServiceExt;

use super::*;

#[tokio::test]
async fn no_save_that_was_under_way_undoes_a_logout_on_another_replica() {
    for (method, path) in [("GET", "/me"), ("POST", "/cart/tea")] {
        for ending in ["/logout", "/login?name=bob"] {
            let table = Table::default();
            let mut slow = logged_in(shop(table.sessions())).await;
            let mut other = Browser { client: Client::new(shop(table.sessions())), ..slow.copy() };
            let mut thief = slow.copy();
            table.age(300);
            let held = table.hold_next_save();
            let mut under_way = Box::pin(slow.send(slow.client.request(method, path)));
            assert!((&mut under_way).now_or_never().is_none());
            other.post(ending).await.is(200);
            drop(held);
            sets_no_cookie(under_way.await.is(200));
            thief.get("/me").await.is(401);
        }
    }
}

#[tokio::test]
async fn a_row_that_comes_back_after_a_logout_is_no_session_for_as_long_as_it_lasts() {
    let table = Table::default();
    let mut browser = logged_in(shop(table.sessions())).await;
    let (mut thief, rows) = (browser.copy(), table.content().rows.clone());
    browser.post("/logout").await.is(200);

    // What the logout left can neither be used as a session nor removed as one.
    let left: Vec<_> = table.content().rows.keys().map(ToString::to_string).collect();
    for id in left {
        let with_it = |path| browser.client.post(path).header("cookie", format!("session={id}"));
        assert!(!with_it("/cart/tea").await.is(200).header("set-cookie").is_empty());
        with_it("/logout").await.is(200);
    }

    table.content().rows.extend(rows);
    for _ in 0..70 {
        thief.get("/me").await.is(401);
        table.age(30);
        let now = SystemTime::now();
        table.content().rows.retain(|_, row| row.expiry_date > now);
    }
}

#[tokio::test]
async fn a_renewal_loses_no_write() {
    let table = Table::default();
    let mut browser = logged_in(shop(table.sessions())).await;
    let mut reader = browser.copy();
    table.age(300);
    let held = table.hold_next_save();
    let (read, written, ()) =
        tokio::join!(biased; reader.get("/me"), browser.post("/cart/tea"), async { drop(held) });
    assert_eq!((read.ok(), written.ok()), ("ann", ""));
    assert_eq!(browser.get("/cart").await.ok(), "tea");
}

struct Slow(Arc<Notify>);

#[controller]
impl Slow {
    #[get_mapping("/notice", params = "slowly")]
    #[secured]
    async fn notice(&self, _flash: Flash) {
        self.0.notified().await;
    }
}

#[tokio::test]
async fn a_page_that_takes_a_flash_loses_no_write() {
    for sessions in [Sessions::in_memory(), Table::default().sessions()] {
        let go_on = Arc::new(Notify::new());
        let mut browser = logged_in(shop(sessions).controller(Slow(go_on.clone()))).await;
        browser.post("/save").await.is(303);
        let mut other_tab = browser.copy();
        let mut page = Box::pin(other_tab.get("/notice?slowly"));
        assert!((&mut page).now_or_never().is_none());
        browser.post("/cart/tea").await.is(200);
        go_on.notify_one();
        page.await.is(200);
        assert_eq!(browser.get("/cart").await.ok(), "tea");
        assert_eq!(browser.get("/notice").await.ok(), "");
    }
}

#[get_mapping("/idle")]
#[secured]
fn idle(login: Login) -> Option<u64> {
    Some(login.last_used()?.elapsed().ok()?.as_secs())
}

#[tokio::test]
async fn another_crates_store_is_renewed_rarely_and_in_time() {
    let table = Table::default();
    let mut browser = logged_in(shop(table.sessions()).routes(routes![idle])).await;
    let saves = table.content().saves;
    table.age(30);
    for _ in 0..5 {
        browser.get("/me").await.is(200);
    }
    assert_eq!(table.content().saves, saves);
    assert!(table.lifetimes()[0] >= 30 * 60, "it would end before the idle timeout");

    table.age(29 * 60);
    let unused: u64 = browser.get("/idle").await.ok().parse().unwrap();
    assert!((29 * 60..=30 * 60).contains(&unused), "{unused}");
    assert_eq!(table.content().saves, saves + 1);
    assert!((30 * 60..=31 * 60).contains(&table.lifetimes()[0]));
    table.age(31 * 60);
    browser.get("/me").await.is(401);
}

#[get_mapping("/later")]
#[permit_all(anonymous)]
fn later(session: Session) -> Body {
    Body::from_stream(futures_util::stream::once(async move {
        session.get::<String>("cart").await.map(Option::unwrap_or_default)
    }))
}

#[tokio::test]
async fn a_stream_that_reads_the_session_after_a_logout_finds_it_empty() {
    let mut browser = logged_in(shop(Sessions::in_memory()).routes(routes![later])).await;
    browser.post("/cart/tea").await.is(200);
    assert_eq!(browser.get("/later").await.ok(), "tea");
    let cookie = format!("session={}", browser.cookies["session"]);
    let request = Request::get("/later").header("cookie", cookie).body(Body::empty()).unwrap();
    let body = browser.client.0.clone().oneshot(request).await.unwrap().into_body();
    browser.post("/logout").await.is(200);
    assert_eq!(to_bytes(body, 100).await.unwrap(), "");
}
