//! The cookie's `SameSite` and `Domain`.

use axum_mvc::tower_sessions::cookie::SameSite;
use axum_mvc_tests::build_error;

use super::*;

#[tokio::test]
async fn they_are_on_the_cookie_when_it_is_set_and_when_it_is_removed() {
    for (same_site, word) in [(SameSite::Strict, "Strict"), (SameSite::None, "None")] {
        let sessions = Sessions::in_memory().same_site(same_site).domain("shop.example");
        let mut browser = Browser::new(&Client::new(shop(sessions)));
        for path in ["/login?name=ann", "/logout"] {
            let reply = browser.post(path).await;
            let flags = format!("HttpOnly; SameSite={word}; Secure; Path=/; Domain=shop.example");
            assert!(reply.header("set-cookie").contains(&flags), "{reply:?}");
        }
    }
}

#[test]
fn a_cookie_that_browsers_would_drop_is_a_build_error() {
    let sessions = Sessions::in_memory;
    for (sessions, words) in [
        (sessions().same_site(SameSite::None).secure(false), "must be `Secure`"),
        (sessions().cookie("__Host-id").domain("shop.example"), "can have no domain"),
        (sessions().domain("https://shop.example"), "cannot be a cookie's domain"),
        (sessions().domain("shop.example; Path=/x"), "cannot be a cookie's domain"),
        (sessions().domain(""), "cannot be a cookie's domain"),
    ] {
        assert!(build_error(App::new().sessions(sessions)).contains(words), "{words}");
    }
}

struct Visits;

#[controller_advice]
impl Visits {
    #[model_attribute(scope = session)]
    fn first_visit() -> bool {
        true
    }
}

#[tokio::test]
async fn a_link_from_another_site_does_not_replace_a_strict_cookie() {
    let client =
        Client::new(shop(Sessions::in_memory().same_site(SameSite::Strict)).advice(Visits));
    let from = |site| client.get("/cart").header("sec-fetch-site", site);
    sets_no_cookie(from("cross-site").await.is(200));
    assert!(from("none").await.header("set-cookie").starts_with("session="));
}
