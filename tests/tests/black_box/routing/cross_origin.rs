//! Whose CORS policy answers a request that matches no mapping in full.

use axum_mvc::{Access, TrailingSlash, prelude::*};
use axum_mvc_tests::{Call, Client};
use tower_http::cors::CorsLayer;

#[put_mapping("/doc", consumes = "application/json")]
#[cross_origin(CorsLayer::permissive())]
fn shared() {}

#[put_mapping("/doc", params = "internal")]
fn by_parameter() {}

#[put_mapping("/doc", headers = "x-internal")]
fn by_header() {}

fn preflight(client: &Client, method: &str, uri: &str) -> Call {
    client.request("OPTIONS", uri).header("access-control-request-method", method)
}

/// The status, and whether a page of another origin may read the answer.
async fn seen(call: Call) -> (u16, bool) {
    let reply = call.header("origin", "https://app.test").await;
    (reply.status.as_u16(), reply.headers.contains_key("access-control-allow-origin"))
}

#[tokio::test]
async fn a_preflight_gets_the_policy_of_the_mapping_that_the_request_will_reach() {
    let client = Client::new(App::new().routes(routes![shared, by_parameter, by_header]));
    let announcing =
        |names| preflight(&client, "PUT", "/doc").header("access-control-request-headers", names);
    assert_eq!(seen(announcing("content-type")).await, (200, true));
    assert_eq!(seen(announcing("content-type, X-Internal")).await, (200, false));
    assert_eq!(seen(preflight(&client, "PUT", "/doc?internal")).await, (200, false));
    assert_eq!(seen(preflight(&client, "DELETE", "/doc")).await, (200, false));
}

#[tokio::test]
async fn a_page_can_read_why_a_shared_mapping_refused_it() {
    let client = Client::new(App::new().routes(routes![shared]));
    assert_eq!(seen(client.request("PUT", "/doc").typed("text/csv", "")).await, (415, true));
    assert_eq!(seen(client.post("/doc")).await, (405, false));
}

#[tokio::test]
async fn a_page_can_follow_the_redirect_of_a_trailing_slash() {
    let client =
        Client::new(App::new().routes(routes![shared]).trailing_slash(TrailingSlash::Redirect));
    assert_eq!(seen(preflight(&client, "PUT", "/doc/")).await, (200, true));
    assert_eq!(seen(client.request("PUT", "/doc/")).await, (308, true));
}

#[tokio::test]
async fn a_preflight_for_the_fallback_needs_no_credentials() {
    let app = App::new()
        .authenticator(Jwt::hs256([7; 32]).unwrap())
        .cross_origin(CorsLayer::permissive())
        .fallback(axum::routing::get(|| async {}), Access::Authenticated);
    let client = Client::new(app);
    assert_eq!(seen(preflight(&client, "GET", "/file")).await, (200, true));
    assert_eq!(seen(client.get("/file")).await, (401, true));
}

#[tokio::test]
async fn a_request_with_no_origin_neither_gets_nor_spoils_anothers_headers() {
    #[get_mapping("/")]
    fn index() {}

    let policy = axum_mvc::tower_http::cors::CorsLayer::very_permissive();
    let client = Client::new(App::new().routes(routes![index]).cross_origin(policy));
    for origin in ["https://a.example", "", "https://b.example", ""] {
        let call = client.get("/");
        let reply = if origin.is_empty() { call } else { call.header("origin", origin) }.await;
        assert_eq!(reply.header("access-control-allow-origin"), origin);
        assert!(reply.header("vary").contains("origin"));
    }
}

#[tokio::test]
async fn only_a_request_that_asks_is_allowed_the_private_network() {
    #[get_mapping("/")]
    fn index() {}

    for first in [true, false] {
        let policy = axum_mvc::tower_http::cors::CorsLayer::new().allow_private_network(true);
        let client = Client::new(App::new().routes(routes![index]).cross_origin(policy));
        for asks in [first, !first] {
            let name = "access-control-request-private-network";
            let reply = if asks { client.get("/").header(name, "true") } else { client.get("/") };
            assert_eq!(reply.await.header("access-control-allow-private-network") == "true", asks);
        }
    }
}
