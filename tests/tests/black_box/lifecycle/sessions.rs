//! Session values, and the cookie that finds them.

use std::{sync::Arc, time::Duration};

use axum_mvc::{Session, Sessions, prelude::*};
use axum_mvc_tests::{Client, build_error};
use futures_util::FutureExt;
use tokio::sync::Notify;

use super::support::Browser;

#[derive(Default)]
struct Themes(Arc<Notify>);

#[controller]
impl Themes {
    #[post_mapping("/theme/{theme}")]
    async fn choose(
        &self,
        session: Session,
        #[path_variable] theme: &str,
        #[request_param(default)] first: String,
    ) -> Result<(), Exception> {
        match &*first {
            "clear" => session.clear().await,
            "flush" => session.flush().await?,
            "wait" => {
                session.load().await?;
                self.0.notified().await;
            }
            _ => {}
        }
        Ok(session.insert("theme", theme).await?)
    }

    #[post_mapping("/end")]
    async fn end(session: Session) -> Result<(), Exception> {
        Ok(session.flush().await?)
    }

    #[get_mapping("/theme")]
    fn show(#[session_attribute] theme: String) -> String {
        theme
    }

    #[get_mapping("/number")]
    fn number(#[session_attribute("theme")] number: Option<u8>) -> String {
        format!("{number:?}")
    }
}

pub fn themes(sessions: Sessions) -> Client {
    Client::new(App::new().controller(Themes::default()).sessions(sessions))
}

fn browser() -> Browser {
    Browser::new(&themes(Sessions::in_memory()))
}

#[tokio::test]
async fn a_session_attribute_is_required_optional_or_of_another_type() {
    let mut browser = browser();
    assert_eq!(
        browser.get("/theme").await.refused(400, "theme: is required").json()["errors"][0]["in"],
        "session"
    );
    assert_eq!(browser.get("/number").await.ok(), "None");
    assert!(browser.cookies.is_empty(), "reading makes no session");
    browser.post("/theme/dark").await.is(200);
    let reply = browser.get("/theme").await;
    assert_eq!((reply.ok(), reply.header("set-cookie")), ("dark", ""));
    browser.get("/number").await.is(500);
    Browser::new(&browser.client).get("/theme").await.is(400);
}

#[tokio::test]
async fn the_cookie_is_http_only_same_site_and_secure() {
    for (sessions, name, flags) in [
        (Sessions::in_memory(), "session=", "HttpOnly; SameSite=Lax; Secure; Path=/"),
        (
            Sessions::in_memory().cookie("__Host-id"),
            "__Host-id=",
            "HttpOnly; SameSite=Lax; Secure; Path=/",
        ),
        (Sessions::in_memory().secure(false), "session=", "HttpOnly; SameSite=Lax; Path=/"),
    ] {
        let reply = themes(sessions).post("/theme/dark").await;
        let (pair, rest) = reply.header("set-cookie").split_once("; ").unwrap();
        assert_eq!((pair.strip_prefix(name).unwrap().len(), rest), (22, flags));
        assert_eq!(reply.header("cache-control"), "no-store");
    }
}

#[test]
fn a_name_that_cannot_travel_is_a_build_error() {
    for sessions in [
        Sessions::in_memory().header("my id"),
        Sessions::in_memory().cookie("a|b"),
        Sessions::in_memory().cookie(""),
    ] {
        assert!(build_error(App::new().sessions(sessions)).contains("cannot name a cookie"));
    }
}

#[tokio::test]
async fn an_id_that_the_server_did_not_give_is_never_taken_up() {
    for id in ["AAAAAAAAAAAAAAAAAAAAAA", "short", "", "%ff", &"A".repeat(500)] {
        for first in ["", "clear", "flush"] {
            let mut browser = browser();
            browser.cookies.insert("session".into(), id.into());
            browser.post(&format!("/theme/dark?first={first}")).await.is(200);
            assert_ne!(browser.cookies["session"], id, "{first}");
            assert_eq!(browser.get("/theme").await.ok(), "dark");
        }
    }
}

#[tokio::test]
async fn a_flushed_sessions_id_is_dead_even_if_a_value_follows() {
    let mut browser = browser();
    browser.post("/theme/dark").await.is(200);
    let mut earlier = browser.copy();
    browser.post("/theme/light?first=flush").await.is(200);
    assert_eq!(browser.get("/theme").await.ok(), "light");
    earlier.get("/theme").await.is(400);
}

#[tokio::test]
async fn a_request_that_overlaps_the_end_of_a_session_does_not_revive_it() {
    let go_on = Arc::new(Notify::new());
    let mut browser = Browser::new(&Client::new(
        App::new().controller(Themes(go_on.clone())).sessions(Sessions::in_memory()),
    ));
    browser.post("/theme/dark").await.is(200);
    let mut other_tab = browser.copy();
    let mut slow = Box::pin(other_tab.post("/theme/light?first=wait"));
    assert!((&mut slow).now_or_never().is_none());
    browser.post("/end").await.is(200);
    assert!(browser.cookies.is_empty());
    go_on.notify_one();
    slow.await.is(200);
    other_tab.get("/theme").await.is(400);
}

#[tokio::test]
async fn an_idle_session_expires() {
    let mut browser = Browser::new(&themes(Sessions::in_memory().idle_timeout(Duration::ZERO)));
    browser.post("/theme/dark").await.is(200);
    browser.get("/theme").await.is(400);
    let mut browser = Browser::new(&themes(Sessions::in_memory().idle_timeout(Duration::MAX)));
    browser.post("/theme/dark").await.is(200);
    browser.get("/theme").await.is(200);
}
