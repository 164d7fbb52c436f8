//! `App::layer`.

use axum::{
    Router,
    extract::Request,
    http::{HeaderName, HeaderValue},
    middleware::{Next, from_fn},
};
use axum_mvc_tests::Client;
use tokio::time::Instant;
use tower::limit::ConcurrencyLimitLayer;
use tower_http::{limit::RequestBodyLimitLayer, set_header::SetResponseHeaderLayer};

use super::{
    site::site,
    support::{Running, took},
};

fn marking(value: &'static str) -> SetResponseHeaderLayer<HeaderValue> {
    SetResponseHeaderLayer::overriding(HeaderName::from_static("x-mark"), value.parse().unwrap())
}

#[tokio::test]
async fn the_last_layer_is_around_every_answer() {
    let app = || site().layer(marking("inner")).layer(marking("outer"));
    let client = Client::new(app());
    for (path, status) in [("/hello", 200), ("/private", 405), ("/none", 404)] {
        assert_eq!(client.get(path).await.is(status).header("x-mark"), "outer");
    }
    assert_eq!(client.post("/private").await.is(401).header("x-mark"), "outer");
    let served = Running::on_tcp(app()).await.http1().await.get("/none").await;
    assert!(served.head.contains("x-mark: outer"), "{served:?}");
}

#[tokio::test]
async fn the_router_still_merges_and_nests() {
    let built =
        || site().layer(marking("app")).layer(RequestBodyLimitLayer::new(3)).build().unwrap();
    let others = Router::new().fallback(async || "other");
    let client = Client(others.merge(built()).nest("/in", built()));
    assert_eq!(client.get("/other").await.is(200).header("x-mark"), "");
    assert_eq!(client.get("/in/moved").await.header("location"), "/in/hello");
    client.post("/text").typed("text/plain", "four").await.is(413);
}

#[tokio::test(start_paused = true)]
async fn one_instance_serves_all_routes() {
    let (start, client) =
        (Instant::now(), Client::new(site().layer(ConcurrencyLimitLayer::new(1))));
    let (_, late) = tokio::join!(biased; client.get("/slow/5").into_future(), async {
        client.get("/hello").await.ok();
        start.elapsed()
    });
    assert_eq!(late.as_secs(), 5);
    took(start, 5.0..6.0);
}

#[tokio::test]
async fn a_layer_that_drops_the_extensions_lets_nobody_in() {
    let forgetful = async |mut request: Request, next: Next| {
        request.extensions_mut().clear();
        next.run(request).await
    };
    Client::new(site().layer(from_fn(forgetful))).get("/hello").await.is(500);
}
