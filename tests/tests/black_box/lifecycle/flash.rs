//! Values that last for one redirect.

use axum_mvc::{Flash, Sessions, View, Views, prelude::*};
use axum_mvc_tests::Client;

use super::support::Browser;

struct Notes;

#[controller]
impl Notes {
    #[model_attribute]
    fn message() -> &'static str {
        "none"
    }

    #[post_mapping("/save")]
    fn save(
        #[request_param] to: &str,
        #[request_param(default = "saved")] say: &str,
    ) -> (Flash, LocalRedirect) {
        (Flash::new().with("message", say), LocalRedirect::to(to))
    }

    #[get_mapping("/page/{name}")]
    fn page(flash: Flash) -> View {
        View::new("page").with("taken", flash.get::<String>("message").unwrap_or_default())
    }
}

fn browser() -> Browser {
    let views = Views::new().template("page", "{{ message }}/{{ taken }}");
    Browser::new(&Client::new(
        App::new().controller(Notes).sessions(Sessions::in_memory()).views(views),
    ))
}

#[tokio::test]
async fn a_flash_reaches_its_target_once_and_beats_the_model() {
    let mut browser = browser();
    browser.post("/save?to=/page/caf%C3%A9%23top").await.is(303);
    assert_eq!(Browser::new(&browser.client).get("/page/caf%C3%A9").await.ok(), "none/");
    assert_eq!(browser.get("/page/other").await.ok(), "none/");
    assert_eq!(browser.get("/page/caf%c3%a9").await.ok(), "saved/saved");
    assert_eq!(browser.get("/page/caf%C3%A9").await.ok(), "none/");
}

#[tokio::test]
async fn two_tabs_each_get_their_own_flash() {
    let mut browser = browser();
    browser.post("/save?to=/page/a%3Fid=1&say=one").await.is(303);
    browser.post("/save?to=/page/a%3Fid=2&say=two").await.is(303);
    assert_eq!(browser.get("/page/a?more=x&id=2").await.ok(), "two/two");
    assert_eq!(browser.get("/page/a?id=1").await.ok(), "one/one");
}

#[tokio::test]
async fn flashes_that_are_never_fetched_do_not_pile_up() {
    let mut browser = browser();
    for page in 0..20 {
        browser.post(&format!("/save?to=/page/{page}")).await.is(303);
    }
    assert_eq!(browser.get("/page/0").await.ok(), "none/");
    assert_eq!(browser.get("/page/19").await.ok(), "saved/saved");
}

#[post_mapping("/lonely")]
fn lonely() -> (Flash, LocalRedirect) {
    (Flash::new().with("message", "lost"), LocalRedirect::to("/"))
}

#[tokio::test]
async fn a_flash_without_sessions_is_an_error() {
    Client::new(App::new().routes(routes![lonely])).post("/lonely").await.is(500);
}
