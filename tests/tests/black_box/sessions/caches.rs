//! `Cache-Control` on what is answered to one caller.

use axum::{Router, http::header, routing::get};
use axum_mvc::{
    ApiKey, AuthLayer, AuthUser, Rule, SecuredLayer, TokenSource, UrlRule, UrlRules, View, Views,
};
use axum_mvc_tests::Call;

use super::*;

struct Files;

#[controller]
#[permit_all]
impl Files {
    #[get_mapping("/secured")]
    #[secured]
    fn secured() {}

    #[get_mapping("/refused")]
    #[secured("nobody has this")]
    fn refused() {}

    #[get_mapping("/optional")]
    fn optional(#[auth_user] _user: Option<&Identity>) {}

    #[get_mapping("/by-row")]
    fn by_row() {}

    #[get_mapping("/onward")]
    #[permit_all(anonymous)]
    fn onward() -> Forward {
        Forward::to("/secured")
    }

    #[get_mapping("/style.css")]
    fn style() {}

    #[get_mapping("/with/{name}")]
    #[secured]
    fn with(#[path_variable] name: &str) -> Response {
        [(name, "own")].into_response()
    }
}

struct Pages;

#[controller]
#[permit_all]
impl Pages {
    #[model_attribute]
    fn is_known(#[auth_user] user: Option<&Identity>) -> bool {
        user.is_some()
    }

    #[get_mapping("/page")]
    fn page(#[model_attribute] is_known: bool) -> bool {
        is_known
    }
}

const PRIVATE: [&str; 6] = ["/secured", "/refused", "/optional", "/by-row", "/onward", "/page"];

fn keys() -> ApiKey {
    ApiKey::new([("key", Identity::new("ann"))]).read_from([
        TokenSource::bearer(),
        TokenSource::header("x-api-key"),
        TokenSource::cookie("id"),
        TokenSource::query("token"),
    ])
}

fn files() -> App {
    let rules = UrlRules::new();
    rules.load([UrlRule::path("/by-row", Rule::authenticated())]).unwrap();
    App::new().controller(Files).controller(Pages).url_rules(rules).authenticator(keys())
}

/// The request in each of the ways that caches know nothing of.
fn unseen(client: &Client, path: &str) -> [Call; 3] {
    [
        client.get(path).header("x-api-key", "key"),
        client.get(path).header("cookie", "id=key"),
        client.get(&format!("{path}?token=key")),
    ]
}

async fn assert_control(calls: impl IntoIterator<Item = Call>, path: &str, expected: &str) {
    for call in calls {
        let reply = call.await;
        assert_eq!(reply.header("cache-control"), expected, "{path}: {reply:?}");
    }
}

#[tokio::test]
async fn an_answer_that_needs_or_takes_a_caller_is_not_stored() {
    let client = Client::new(files());
    for path in PRIVATE {
        assert_control(unseen(&client, path), path, "no-store").await;
        assert_control([client.get(path), client.get(path).bearer("key")], path, "").await;
    }
    for (path, expected) in [
        ("/style.css", ""),
        ("/with/etag", "private, no-cache"),
        ("/with/last-modified", "private, no-cache"),
        ("/with/cache-control", "own"),
    ] {
        assert_control(unseen(&client, path), path, expected).await;
    }
}

#[tokio::test]
async fn nor_is_one_that_comes_from_a_session() {
    let user = logged_in(shop(Sessions::in_memory()).controller(Files)).await;
    let mut guest = Browser::new(&user.client);
    assert_eq!(guest.get("/cart").await.header("cache-control"), "");
    guest.post("/cart/tea").await.is(200);
    for (browser, path, expected) in
        [(&user, "/me", "no-store"), (&guest, "/cart", "no-store"), (&user, "/style.css", "")]
    {
        assert_eq!(browser.copy().get(path).await.is(200).header("cache-control"), expected);
    }
}

struct Basket;

#[controller]
#[permit_all(anonymous)]
impl Basket {
    #[model_attribute(scope = session)]
    fn cart() -> String {
        "empty".into()
    }
}

struct Header;

#[controller]
#[permit_all(anonymous)]
impl Header {
    #[model_attribute]
    async fn cart(session: Session) -> Result<String, Exception> {
        Ok(session.get("cart").await?.unwrap_or_default())
    }

    #[get_mapping("/header")]
    fn header() -> View {
        View::new("page")
    }
}

#[post_mapping("/leave")]
#[permit_all(anonymous)]
fn leave() -> (Flash, LocalRedirect) {
    (Flash::new().with("notice", "goodbye, ann"), LocalRedirect::to("/front"))
}

#[get_mapping("/front")]
#[permit_all(anonymous)]
fn front() -> View {
    View::new("page")
}

#[tokio::test]
async fn nor_is_a_page_that_shows_a_flash_or_a_model_value_from_the_session() {
    let app = || {
        let page = "{{ notice | default('') }}{{ cart | default('') }}";
        let app = shop(Sessions::in_memory()).views(Views::new().template("page.html", page));
        app.controller(Files).controller(Header).routes(routes![leave, front])
    };
    let (mut plain, mut with_basket) =
        (logged_in(app()).await, logged_in(app().controller(Basket)).await);
    plain.post("/cart/tea").await.is(200);
    with_basket.post("/cart/tea").await.is(200);
    plain.post("/leave").await.is(303);
    for (browser, path, body, expected) in [
        (&plain, "/front", "goodbye, ann", "no-store"),
        (&plain, "/front", "", ""),
        (&plain, "/header", "tea", "no-store"),
        (&with_basket, "/front", "tea", "no-store"),
        (&with_basket, "/style.css", "", ""),
    ] {
        let reply = browser.copy().get(path).await;
        assert_eq!((reply.ok(), reply.header("cache-control")), (body, expected), "{path}");
    }
}

fn plain(layer: AuthLayer) -> Client {
    let secured = get(async || {}).route_layer(SecuredLayer::new(Rule::authenticated()));
    let router = Router::new()
        .route("/secured", secured)
        .route("/optional", get(async |_: Option<AuthUser<Identity>>| [(header::ETAG, "own")]))
        .route("/style.css", get(async || {}));
    Client(router.layer(layer))
}

#[tokio::test]
async fn the_layers_for_plain_axum_do_the_same() {
    let client = plain(AuthLayer::new(keys()));
    for (path, expected) in
        [("/secured", "no-store"), ("/optional", "private, no-cache"), ("/style.css", "")]
    {
        assert_control(unseen(&client, path), path, expected).await;
    }
}

#[tokio::test]
async fn a_setting_turns_it_off() {
    let layer = AuthLayer::new(keys()).private_cache_control(false);
    for client in [Client::new(files().private_cache_control(false)), plain(layer)] {
        assert_control(unseen(&client, "/secured"), "/secured", "").await;
    }
}
