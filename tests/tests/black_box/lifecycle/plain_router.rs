//! `InterceptLayer` on a router with no `App`.

use axum::{
    Router,
    extract::Request,
    routing::{get, post},
};
use axum_mvc::{InterceptLayer, IntoScoped, prelude::*};
use axum_mvc_tests::Client;
use futures_util::FutureExt;

use super::support::Journal;

async fn crash() {
    panic!("in a plain handler")
}

fn layer(interceptor: impl IntoScoped) -> InterceptLayer {
    InterceptLayer::new(interceptor).unwrap()
}

fn client(journal: &Journal) -> Client {
    let router = Router::new()
        .route("/api/ok", get(|| async { "ok" }))
        .route("/api/gone", get(|| async { StatusCode::GONE }))
        .route("/api/crash", get(crash))
        .route("/api/hang", get(std::future::pending::<()>))
        .route("/health", get(|| async {}));
    Client(
        router
            .layer(layer(journal.probe("B").scoped().include("/api/**")))
            .layer(layer(journal.probe("A"))),
    )
}

#[tokio::test]
async fn the_layer_calls_an_interceptor_as_an_app_does() {
    let journal = Journal::default();
    let client = client(&journal);
    for (uri, order, status, calls) in [
        ("/api/ok", "", 200, "pre A, pre B, post B, after B 200, post A, after A 200"),
        ("/health", "", 200, "pre A, post A, after A 200"),
        ("/api/gone", "", 410, "pre A, pre B, after B 410, after A 410"),
        ("/api/crash", "", 500, "pre A, pre B, after B 500!, after A 500"),
        ("/api/ok", "A.pre answers", 202, "pre A"),
        ("/api/ok", "B.pre fails", 409, "pre A, pre B, after A 409"),
        ("/api/ok", "B.post fails", 409, "pre A, pre B, post B, after B 409!, after A 409"),
    ] {
        client.get(uri).header("x-do", order).await.is(status);
        assert_eq!(journal.take(), calls, "{uri} {order}");
    }
}

#[tokio::test]
async fn the_layer_completes_a_request_that_is_dropped() {
    let journal = Journal::default();
    assert!(client(&journal).get("/api/hang").into_future().now_or_never().is_none());
    journal.wait_for("after A 499").await;
    journal.wait_for("after B 499").await;
    assert_eq!(journal.take().matches("after").count(), 2);
}

struct Naming;

impl Interceptor for Naming {
    async fn pre_handle(&self, exchange: &mut Exchange) -> Result<Flow, Exception> {
        let name = exchange.parameters().await?.get("name").unwrap_or_default().to_uppercase();
        exchange.parameters().await?.set("name", &name);
        exchange.set_attribute("name", name);
        Ok(Flow::Continue)
    }
}

#[post_mapping("/mapped")]
fn mapped(
    #[request_param] name: String,
    #[request_attribute("name")] attribute: &String,
) -> String {
    format!("{name} {attribute}")
}

#[tokio::test]
async fn attributes_and_the_body_reach_what_the_layer_wraps() {
    let echo = |request: Request| async move {
        let name = request.attribute::<String>("name").unwrap().clone();
        ([("x-name", name)], request.into_body())
    };
    let router = App::new().routes(routes![mapped]).build().unwrap().route("/plain", post(echo));
    let client = Client(router.layer(layer(Naming)));
    let reply = client.post("/plain").form("name=ann").await;
    assert_eq!((reply.ok(), reply.header("x-name")), ("name=ann", "ANN"));
    assert_eq!(client.post("/mapped").form("name=ann").await.ok(), "ANN ANN");
}

#[test]
fn the_layer_refuses_a_malformed_scope() {
    let error = InterceptLayer::new(Naming.scoped().exclude("/{open")).unwrap_err();
    assert!(error.to_string().contains("`/{open` is malformed"));
}
