//! A session-scoped model value that depends on the caller.

use std::sync::atomic::{AtomicU32, Ordering};

use super::*;

#[derive(Default)]
struct Home(AtomicU32);

#[controller]
#[permit_all]
impl Home {
    #[model_attribute(scope = session)]
    fn greeting(&self, #[auth_user] user: Option<&Identity>) -> String {
        let count = self.0.fetch_add(1, Ordering::Relaxed);
        format!("{} {count}", user.map_or("guest", |user| user.name()))
    }

    #[get_mapping("/home")]
    fn home(#[model_attribute] greeting: String) -> String {
        greeting
    }

    #[get_mapping("/quiet")]
    #[permit_all(anonymous)]
    fn quiet(#[model_attribute] greeting: String) -> String {
        greeting
    }

    #[get_mapping("/plain")]
    async fn plain(session: Session) -> Result<Option<String>, Exception> {
        Ok(session.get("greeting").await?)
    }
}

fn browser(app: impl FnOnce(App) -> App) -> Browser {
    Browser::new(&Client::new(app(shop(Sessions::in_memory()))))
}

async fn get_as(browser: &mut Browser, name: &str, path: &str) -> String {
    browser.send(browser.client.get(path).bearer(name)).await.ok().to_owned()
}

#[tokio::test]
async fn it_is_made_anew_for_another_caller_with_the_same_cookie() {
    let mut browser = browser(|app| app.controller(Home::default()));
    assert_eq!(get_as(&mut browser, "ann", "/home").await, "ann 0");
    assert_eq!(get_as(&mut browser, "ann", "/home").await, "ann 0");
    assert_eq!(get_as(&mut browser, "bob", "/home").await, "bob 1");
    assert_eq!(get_as(&mut browser, "bob", "/plain").await, "bob 1");
    assert_eq!(browser.get("/home").await.ok(), "guest 2");
}

#[tokio::test]
async fn a_guest_who_logs_in_gets_a_new_one_and_keeps_the_other_values() {
    let mut browser = browser(|app| app.controller(Home::default()));
    browser.post("/cart/tea").await.is(200);
    assert_eq!(browser.get("/home").await.ok(), "guest 0");
    browser.post("/login?name=ann").await.is(200);
    for path in ["/home", "/quiet", "/home"] {
        assert_eq!(browser.get(path).await.ok(), "ann 1", "{path}");
    }
    assert_eq!(browser.get("/cart").await.ok(), "tea");
}

#[tokio::test]
async fn an_anonymous_route_neither_shows_nor_replaces_the_value_of_a_tokens_caller() {
    let mut browser = browser(|app| app.controller(Home::default()));
    assert_eq!(get_as(&mut browser, "ann", "/home").await, "ann 0");
    assert_eq!(get_as(&mut browser, "bob", "/quiet").await, "guest 1");
    assert_eq!(get_as(&mut browser, "ann", "/home").await, "ann 0");
}

struct Badges(AtomicU32);

#[controller]
#[secured]
impl Badges {
    #[model_attribute]
    fn name(#[auth_user] user: &Identity) -> String {
        user.name().to_owned()
    }

    #[model_attribute(scope = session)]
    fn badge(#[model_attribute] name: &String) -> String {
        name.to_uppercase()
    }

    #[model_attribute(scope = session)]
    fn number(&self) -> u32 {
        self.0.fetch_add(1, Ordering::Relaxed)
    }

    #[get_mapping("/badge")]
    fn show(#[model_attribute] badge: &String, #[model_attribute] number: u32) -> String {
        format!("{badge} {number}")
    }
}

#[get_mapping("/elsewhere")]
#[permit_all]
fn elsewhere(#[session_attribute] badge: Option<String>) -> String {
    badge.unwrap_or_default()
}

#[tokio::test]
async fn so_is_one_that_takes_the_caller_through_another_value_and_no_other() {
    let mut browser = browser(|app| app.controller(Badges(0.into())).routes(routes![elsewhere]));
    assert_eq!(get_as(&mut browser, "ann", "/badge").await, "ANN 0");
    assert_eq!(get_as(&mut browser, "bob", "/badge").await, "BOB 0");
    assert_eq!(get_as(&mut browser, "bob", "/elsewhere").await, "BOB");
    assert_eq!(get_as(&mut browser, "ann", "/elsewhere").await, "");
}
