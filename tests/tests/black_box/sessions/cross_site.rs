//! What another site can do to a session.

use axum::{extract::FromRequestParts, http::request::Parts};
use axum_mvc_tests::Call;

use super::*;

const OTHER: &str = "https://other.example";

/// An application's own extractor, which reads the session out of the library's sight.
struct Item(String);

impl<S: Sync + Send> FromRequestParts<S> for Item {
    type Rejection = StatusCode;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self, StatusCode> {
        let session = Session::from_request_parts(parts, state).await.unwrap();
        Ok(Self(session.get("cart").await.unwrap().unwrap_or_default()))
    }
}

struct Orders;

#[controller]
#[permit_all(anonymous)]
impl Orders {
    #[model_attribute(scope = session)]
    fn currency() -> String {
        "EUR".into()
    }

    #[post_mapping("/quietly/{item}")]
    async fn put(session: Session, #[path_variable] item: &str) -> Result<(), Exception> {
        Ok(session.insert("cart", item).await?)
    }

    #[post_mapping("/order")]
    fn order(item: Item) -> String {
        item.0
    }

    #[post_mapping("/price")]
    fn price(
        #[model_attribute] currency: &String,
        #[session_attribute("currency")] same: String,
    ) -> bool {
        *currency == same
    }

    #[post_mapping("/pay")]
    fn pay(#[model_attribute] currency: String) -> String {
        currency
    }

    #[post_mapping("/onward")]
    fn onward() -> Forward {
        Forward::to("/quietly/junk")
    }

    #[post_mapping("/webhook")]
    fn webhook(_headers: axum::http::HeaderMap) -> (Flash, LocalRedirect) {
        (Flash::new().with("notice", "planted"), LocalRedirect::to("/notice"))
    }
}

fn site(sessions: Sessions) -> App {
    shop(sessions).controller(Orders)
}

fn forged(client: &Client, path: &str) -> Call {
    client.post(path).header("sec-fetch-site", "cross-site").header("origin", OTHER)
}

const USERS_OF_THE_SESSION: [&str; 6] =
    ["/cart", "/order", "/pay", "/onward", "/quietly/junk", "/cart/junk"];

#[tokio::test]
async fn a_handler_that_uses_the_session_is_refused_when_its_cookie_came_along() {
    let user = logged_in(site(Sessions::in_memory())).await;
    for mut browser in [Browser::new(&user.client), user] {
        browser.post("/cart/tea").await.is(200);
        for path in USERS_OF_THE_SESSION {
            let reply = browser.send(forged(&browser.client, path)).await;
            sets_no_cookie(reply.refused(403, "another site"));
            let by_origin = browser.client.post(path).header("host", "shop.example");
            browser.send(by_origin.header("origin", OTHER)).await.is(403);
            browser.send(forged(&browser.client, path).bearer("bob")).await.is(403);
        }
        assert_eq!(browser.post("/order").await.ok(), "tea");
    }
}

/// Writes to the session of every request.
struct Trail;

impl Interceptor for Trail {
    async fn pre_handle(&self, exchange: &mut Exchange) -> Result<Flow, Exception> {
        if exchange.uri().path() == "/webhook" {
            let session: &Session = exchange.head().extensions.get().unwrap();
            session.insert("cart", "junk").await?;
            session.cycle_id().await?;
            session.save().await?;
        }
        Ok(Flow::Continue)
    }
}

#[tokio::test]
async fn other_routes_stay_open_and_leave_the_session_as_it_was() {
    let mut browser = logged_in(site(Sessions::in_memory()).interceptor(Trail)).await;
    browser.post("/cart/tea").await.is(200);
    sets_no_cookie(browser.send(forged(&browser.client, "/webhook")).await.is(303));
    assert_eq!(browser.get("/notice").await.ok(), "");
    assert_eq!(browser.get("/cart").await.ok(), "tea");
}

#[tokio::test]
async fn with_no_cookie_only_an_explicit_write_starts_a_session() {
    let table = Table::default();
    let client = Client::new(site(table.sessions()));
    sets_no_cookie(forged(&client, "/webhook").await.is(303));
    assert_eq!(sets_no_cookie(&forged(&client, "/price").await).ok(), "true");
    assert_eq!(table.lifetimes(), [0; 0]);

    let mut browser = Browser::new(&client);
    browser.send(forged(&client, "/cart/ticket")).await.is(200);
    assert_eq!(browser.get("/cart").await.ok(), "ticket");
}

#[tokio::test]
async fn a_trusted_origin_lifts_all_of_it() {
    let mut browser =
        Browser::new(&Client::new(site(Sessions::in_memory()).trusted_origins([OTHER])));
    browser.send(forged(&browser.client, "/webhook")).await.is(303);
    assert_eq!(browser.get("/notice").await.ok(), "planted");
    for path in USERS_OF_THE_SESSION {
        browser.send(forged(&browser.client, path)).await.is(200);
    }
    assert_eq!(browser.get("/cart").await.ok(), "junk");
}

#[tokio::test]
async fn a_session_in_a_header_is_exempt() {
    let client = Client::new(site(Sessions::in_memory().header("token")));
    let started = forged(&client, "/webhook").await;
    let id = started.is(303).header("token");
    assert_eq!(client.get("/notice").header("token", id).await.ok(), "planted");
    for path in USERS_OF_THE_SESSION {
        forged(&client, path).header("token", id).await.is(200);
    }
}
