//! The cross-site check, and `#[cross_origin]`.

use axum::http::HeaderValue;
use axum_mvc::{Identity, TokenSource, prelude::*};
use axum_mvc_tests::{Call, Client};
use tower_http::cors::CorsLayer;

use super::{app, people, serve};

const OTHER: &str = "https://other.example";

fn by_cookie() -> App {
    app(people().read_from([TokenSource::bearer(), TokenSource::cookie("id")]))
}

fn with_cookie(client: &Client, method: &str) -> Call {
    client.request(method, "/me").header("host", "app.example").header("cookie", "id=ada")
}

#[tokio::test]
async fn an_unsafe_method_with_a_cookie_is_refused_from_another_site() {
    let client = Client::new(by_cookie());
    for method in ["POST", "PUT", "PATCH", "DELETE"] {
        let call = with_cookie(&client, method).header("sec-fetch-site", "cross-site");
        call.await.refused(403, "another site");
    }
    for method in ["GET", "HEAD"] {
        with_cookie(&client, method).header("sec-fetch-site", "cross-site").await.is(200);
    }
}

#[tokio::test]
async fn sec_fetch_site_decides_before_origin() {
    let client = Client::new(by_cookie());
    for (site, status) in [("same-origin", 200), ("none", 200), ("same-site", 403), ("new", 403)] {
        for origin in [OTHER, "https://app.example"] {
            let call = with_cookie(&client, "POST").header("origin", origin);
            call.header("sec-fetch-site", site).await.is(status);
        }
    }
}

#[tokio::test]
async fn without_sec_fetch_site_the_origin_must_be_the_host() {
    let client = Client::new(by_cookie());
    with_cookie(&client, "POST").await.is(200);
    with_cookie(&client, "POST").header("origin", "https://APP.example").await.is(200);
    for origin in
        [OTHER, "null", "", "https://app.example:8443", "https://app.example.other.example"]
    {
        with_cookie(&client, "POST").header("origin", origin).await.is(403);
    }
}

#[tokio::test]
async fn a_default_port_is_equal_to_none() {
    let client = Client::new(by_cookie().trusted_origins([OTHER]));
    for (host, origin, status) in [
        ("app.example:443", "https://app.example", 200),
        ("app.example:80", "http://app.example", 200),
        ("app.example", "https://app.example:443", 200),
        ("[::1]:443", "https://[::1]", 200),
        ("app.example", "https://other.example:443", 200),
        ("app.example:443", "http://app.example", 403),
        ("app.example:80", "https://app.example", 403),
        ("app.example:8443", "https://app.example", 403),
        ("app.example", "http://app.example:443", 403),
    ] {
        let call = || client.post("/me").header("cookie", "id=ada").header("origin", origin);
        assert_eq!(call().header("host", host).await.status, status, "{origin} at {host}");
        let absolute = client.post(&format!("https://{host}/me")).header("cookie", "id=ada");
        absolute.header("origin", origin).await.is(status);
    }
}

struct Office;

#[controller("/office")]
#[ip_restricted("192.0.2.0/24")]
impl Office {
    #[request_mapping("/door", method = [GET, POST])]
    fn door() {}

    #[post_mapping("/safe")]
    #[secured]
    fn safe() {}

    #[post_mapping("/shared")]
    #[cross_origin(allowing(OTHER))]
    fn shared() {}
}

#[tokio::test]
async fn another_site_cannot_borrow_a_browsers_address() {
    let from = |client: &Client, site, method, path| {
        let call = client.request(method, &format!("/office/{path}")).peer("192.0.2.9");
        call.header("origin", OTHER).header("sec-fetch-site", site)
    };
    let client = Client::new(by_cookie().controller(Office));
    from(&client, "cross-site", "POST", "door").await.refused(403, "another site");
    from(&client, "cross-site", "GET", "door").header("upgrade", "websocket").await.is(403);
    from(&client, "same-origin", "POST", "door").await.is(200);
    from(&client, "cross-site", "GET", "door").await.is(200);
    from(&client, "cross-site", "POST", "safe").bearer("ada").await.is(200);
    from(&client, "cross-site", "POST", "shared").await.is(200);
    for app in [by_cookie().trusted_origins([OTHER]), by_cookie().cross_origin(allowing(OTHER))] {
        from(&Client::new(app.controller(Office)), "cross-site", "POST", "door").await.is(200);
    }
}

#[tokio::test]
async fn a_trusted_origin_passes() {
    let client = Client::new(by_cookie().trusted_origins([OTHER]));
    for (origin, status) in [(OTHER, 200), ("http://other.example", 403), ("null", 403)] {
        let call = with_cookie(&client, "POST").header("sec-fetch-site", "cross-site");
        call.header("origin", origin).await.is(status);
    }
}

#[tokio::test]
async fn a_websocket_handshake_counts_as_unsafe() {
    let call = with_cookie(&Client::new(by_cookie()), "GET").header("upgrade", "websocket");
    call.header("origin", OTHER).await.is(403);
}

#[tokio::test]
async fn a_token_that_the_page_had_to_add_is_not_checked() {
    let call = with_cookie(&Client::new(by_cookie()), "POST").header("origin", OTHER);
    assert_eq!(call.bearer("bob").await.ok(), "bob");
}

#[tokio::test]
async fn basic_credentials_are_checked() {
    let client = serve(people().read_from([TokenSource::scheme("Basic")]));
    let post = || client.post("/me").header("authorization", "Basic ada");
    post().await.is(200);
    post().header("origin", OTHER).await.is(403);
}

struct Undeclared;

impl Authenticator for Undeclared {
    type User = Identity;

    async fn authenticate(&self, _: &mut Exchange) -> Result<Option<Identity>, Exception> {
        Ok(Some(Identity::new("ada")))
    }
}

#[tokio::test]
async fn an_authenticator_that_names_no_source_is_checked_when_there_is_a_cookie() {
    let client = serve(Undeclared);
    with_cookie(&client, "POST").header("origin", OTHER).await.is(403);
    client.post("/me").header("origin", OTHER).await.is(200);
}

fn allowing(origin: &'static str) -> CorsLayer {
    CorsLayer::new().allow_origin([HeaderValue::from_static(origin)]).allow_methods([Method::POST])
}

struct Widgets;

#[controller("/widgets")]
#[secured]
#[cross_origin(allowing("https://controller.example"))]
impl Widgets {
    #[post_mapping]
    fn create() {}

    #[post_mapping("/own")]
    #[cross_origin(allowing("https://handler.example"))]
    fn own() {}
}

#[tokio::test]
async fn the_nearest_cors_policy_applies() {
    let client =
        Client::new(by_cookie().controller(Widgets).cross_origin(allowing("https://all.example")));
    let policies = [
        ("/me", "https://all.example"),
        ("/widgets", "https://controller.example"),
        ("/widgets/own", "https://handler.example"),
    ];
    for (path, allowed) in policies {
        for (_, origin) in policies {
            let call = client.request("OPTIONS", path).header("origin", origin);
            let reply = call.header("access-control-request-method", "POST").await;
            let expected = if origin == allowed { allowed } else { "" };
            assert_eq!(reply.header("access-control-allow-origin"), expected, "{path}");
        }
    }
}

#[tokio::test]
async fn a_cors_policy_does_not_lift_the_cross_site_check() {
    let client = Client::new(by_cookie().cross_origin(allowing(OTHER)));
    let reply = with_cookie(&client, "POST").header("origin", OTHER).await;
    assert_eq!(reply.is(403).header("access-control-allow-origin"), OTHER);
}
