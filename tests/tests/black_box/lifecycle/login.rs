//! `SessionAuth`.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::{Duration, SystemTime},
};

use axum_mvc::{Flash, Identity, Login, Session, SessionAuth, Sessions, prelude::*};
use axum_mvc_tests::{Client, build_error};

use super::support::{Browser, nested};

struct Site;

#[controller]
#[permit_all]
impl Site {
    #[post_mapping("/login")]
    async fn log_in(login: Login, #[request_param] name: &str) -> Result<LocalRedirect, Exception> {
        login.sign_in(&Identity::new(name)).await?;
        Ok(login.back_or("/home"))
    }

    #[post_mapping("/logout")]
    async fn log_out(login: Login) -> Result<(Flash, LocalRedirect), Exception> {
        login.sign_out().await?;
        Ok((Flash::new().with("message", "bye"), LocalRedirect::to("/open")))
    }

    #[get_mapping("/open")]
    fn open(flash: Flash, #[session_attribute] cart: Option<u8>) -> String {
        format!("{:?} {cart:?}", flash.get::<String>("message"))
    }

    #[get_mapping("/health")]
    fn health() {}

    #[post_mapping("/cart")]
    async fn cart(session: Session) -> Result<(), Exception> {
        Ok(session.insert("cart", 3).await?)
    }

    #[request_mapping("/me")]
    fn me(#[auth_user] user: &Identity) -> String {
        user.name().to_owned()
    }

    #[get_mapping("/profile")]
    fn profile() -> Forward {
        Forward::to("/me")
    }
}

pub fn site(sessions: Sessions) -> App {
    App::new()
        .controller(Site)
        .sessions(sessions)
        .authenticator(SessionAuth::<Identity>::new().login_page("/login"))
}

fn browser() -> Browser {
    Browser::new(&Client::new(site(Sessions::in_memory())))
}

#[tokio::test]
async fn login_redirect() {
    for (client, prefix) in [
        (Client::new(site(Sessions::in_memory())), ""),
        (nested(site(Sessions::in_memory())), "/shop"),
    ] {
        for target in ["/me?tab=a%20b&x=1;2", "/profile"] {
            let (mut browser, target) = (Browser::new(&client), format!("{prefix}{target}"));
            let log_in = format!("{prefix}/login?name=ann");
            assert_eq!(
                browser.get(&target).await.is(303).header("location"),
                format!("{prefix}/login")
            );
            assert!(!browser.cookies.contains_key("session"), "a guest costs no session");
            assert_eq!(browser.post(&log_in).await.is(303).header("location"), target);
            assert_eq!(browser.get(&target).await.ok(), "ann");
            assert_eq!(browser.post(&log_in).await.header("location"), format!("{prefix}/home"));
        }
    }
}

#[tokio::test]
async fn only_a_browser_that_navigates_is_redirected_and_only_a_get_is_resumed() {
    let mut browser = browser();
    browser.client.get("/me").await.refused(401, "authentication is required");
    browser.send(browser.client.get("/me").header("sec-fetch-mode", "cors")).await.is(401);
    browser.post("/me").await.is(303);
    assert_eq!(browser.post("/login?name=ann").await.header("location"), "/home");
}

#[tokio::test]
async fn the_way_back_never_leads_off_the_site() {
    for planted in [
        "https://elsewhere.example",
        "//elsewhere.example",
        "/%5Celsewhere.example",
        "%2F%2Felsewhere.example",
        "javascript:x",
        "",
    ] {
        let mut browser = browser();
        browser.cookies.insert("session_return".into(), planted.into());
        assert_eq!(browser.post("/login?name=ann").await.header("location"), "/home", "{planted}");
    }
}

#[tokio::test]
async fn the_id_changes_at_login_and_the_values_stay_unless_they_were_anothers() {
    let mut browser = browser();
    browser.post("/cart").await.is(200);
    let mut before = browser.copy();
    browser.post("/login?name=ann").await.is(303);
    assert_ne!(browser.cookies["session"], before.cookies["session"]);
    assert_eq!(browser.get("/open").await.ok(), "None Some(3)");
    assert_eq!(before.get("/open").await.ok(), "None None");
    before.get("/me").await.is(303);
    browser.post("/login?name=bob").await.is(303);
    assert_eq!(browser.get("/open").await.ok(), "None None");
    assert_eq!(browser.get("/me").await.ok(), "bob");
}

#[tokio::test]
async fn logging_out_ends_the_session_and_can_leave_a_flash() {
    let mut browser = browser();
    browser.post("/login?name=ann").await.is(303);
    browser.post("/cart").await.is(200);
    let mut before = browser.copy();
    browser.post("/logout").await.is(303);
    assert_eq!(before.get("/open").await.ok(), "None None");
    assert_eq!(browser.get("/open").await.ok(), r#"Some("bye") None"#);
    before.get("/me").await.is(303);
    browser.get("/me").await.is(303);
}

#[tokio::test]
async fn another_site_can_neither_log_a_visitor_in_nor_act_for_one() {
    let mut browser = browser();
    let client = browser.client.clone();
    let from = |site, uri| client.post(uri).header("sec-fetch-site", site);
    browser.send(from("cross-site", "/login?name=ann")).await.refused(403, "another site");
    browser.send(from("same-origin", "/login?name=ann")).await.is(303);
    browser.send(from("cross-site", "/me")).await.refused(403, "another site");
    browser.send(from("same-origin", "/me")).await.is(200);
}

#[tokio::test]
async fn a_loaded_user_who_is_deleted_is_logged_out() {
    let exists = Arc::new(AtomicBool::new(true));
    let table = exists.clone();
    let auth = SessionAuth::load_user(move |user: Identity| {
        std::future::ready(Ok(table.load(Ordering::Relaxed).then_some(user)))
    });
    let mut browser = Browser::new(&Client::new(
        App::new().controller(Site).sessions(Sessions::in_memory()).authenticator(auth),
    ));
    browser.post("/login?name=ann").await.is(303);
    browser.get("/me").await.is(200);
    exists.store(false, Ordering::Relaxed);
    browser.get("/me").await.refused(401, "unknown");
}

#[test]
fn session_auth_without_sessions_is_a_build_error() {
    let app = App::new().authenticator(SessionAuth::<Identity>::new());
    assert!(build_error(app).contains("SessionAuth needs sessions"));
}

#[test]
fn a_login_page_that_is_not_a_local_path_is_a_build_error() {
    for page in ["login", "https://elsewhere.example/login"] {
        let auth = SessionAuth::<Identity>::new().login_page(page);
        let error = build_error(App::new().sessions(Sessions::in_memory()).authenticator(auth));
        assert!(error.contains("is not a path of the App"), "{error}");
    }
}

struct Api;

#[controller]
impl Api {
    #[post_mapping("/login")]
    #[permit_all]
    async fn log_in(
        login: Login,
        #[request_param] role: &str,
    ) -> Result<Option<String>, Exception> {
        login.sign_in(&Identity::new("ann").roles([role])).await?;
        Ok(login.session_id())
    }

    #[get_mapping("/last-used")]
    #[secured(role = "admin")]
    fn last_used(login: Login) -> Option<SystemTime> {
        login.last_used()
    }

    #[get_mapping("/health")]
    #[permit_all]
    fn health() {}

    #[exception_handler]
    fn no_session(_: &Unauthenticated) -> &'static str {
        "log in first"
    }

    #[exception_handler]
    fn wrong_role(_: &AccessDenied) -> &'static str {
        "not for your role"
    }
}

#[tokio::test]
async fn session_token_in_header() {
    let sessions = Sessions::in_memory().header("token");
    let client = Client::new(
        App::new().controller(Api).sessions(sessions).authenticator(SessionAuth::<Identity>::new()),
    );
    let (admin, clerk) =
        (client.post("/login?role=admin").await, client.post("/login?role=clerk").await);
    assert_eq!((admin.header("token"), admin.header("set-cookie")), (admin.ok(), ""));
    let last_used = async || {
        let reply = client.get("/last-used").header("token", admin.text()).await;
        serde_json::from_str::<SystemTime>(reply.ok()).unwrap()
    };
    let at_login = last_used().await;
    // Times are kept to the millisecond.
    tokio::time::sleep(Duration::from_millis(3)).await;
    let between = SystemTime::now();
    tokio::time::sleep(Duration::from_millis(3)).await;
    client.get("/health").header("token", admin.text()).await.is(200);
    assert!(at_login < between && between < last_used().await, "any request counts as activity");

    assert_eq!(
        client.get("/last-used").header("token", clerk.text()).await.is(403).text(),
        "not for your role"
    );
    let in_cookie = client.get("/last-used").header("cookie", format!("token={}", admin.text()));
    for call in
        [client.get("/last-used"), client.get("/last-used").header("token", "unknown"), in_cookie]
    {
        assert_eq!(call.await.is(401).text(), "log in first");
    }
}
