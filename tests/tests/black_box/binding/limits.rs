//! Every limit gives a refusal that names it.

use std::{
    convert::Infallible,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
};

use axum::{
    Json,
    body::{Body, Bytes},
    extract::DefaultBodyLimit,
};
use axum_mvc::{Limits, prelude::*};
use axum_mvc_tests::Client;
use futures_util::{StreamExt, stream};
use serde::Deserialize;
use serde_json::Value;
use tower_http::limit::RequestBodyLimitLayer;

use super::support::{FORM, MULTIPART, Parts, binds, chunked, echo, every_way, refuses};

const MIB: usize = 1 << 20;

#[post_mapping("/document")]
fn document(#[request_body] _document: Value) {}

#[post_mapping("/bytes")]
fn bytes(#[request_body] _bytes: Bytes) {}

#[post_mapping("/axum")]
fn extractor(_document: Json<Value>) {}

#[request_mapping("/fields")]
fn fields(#[request_param] _a: Option<String>) {}

#[post_mapping("/part")]
fn part(#[request_part] _document: Value) {}

#[get_mapping("/matrix/{id}")]
fn matrix(#[matrix_variable] _a: Vec<u32>) {}

fn app() -> App {
    App::new().routes(routes![document, bytes, extractor, fields, part, matrix])
}

fn limited(limits: Limits) -> Client {
    Client::new(app().limits(limits))
}

/// A body of 64 MiB with no length, and the number of its bytes that were asked for.
fn long(start: Vec<u8>) -> (Body, Arc<AtomicUsize>) {
    let read = Arc::new(AtomicUsize::new(0));
    let counter = read.clone();
    let filling = stream::repeat(Bytes::from(vec![b'a'; 4096])).take(16 << 10);
    let chunks = stream::iter([Bytes::from(start)]).chain(filling).map(move |chunk| {
        counter.fetch_add(chunk.len(), Ordering::Relaxed);
        Ok::<_, Infallible>(chunk)
    });
    (Body::from_stream(chunks), read)
}

fn json_of(length: usize) -> String {
    format!("\"{}\"", "a".repeat(length - 2))
}

#[tokio::test]
async fn reading_stops_at_the_default_limits() {
    let (client, none) = (Client::new(app()), Parts::default);
    for (path, media, start, limit) in [
        ("/document", "application/json", Vec::new(), 2 * MIB),
        ("/bytes", "image/png", Vec::new(), 2 * MIB),
        ("/fields", FORM, Vec::new(), 2 * MIB),
        ("/fields", MULTIPART, none().text("a", "").unclosed(), 2 * MIB),
        ("/fields", MULTIPART, none().file("a", "a", "").unclosed(), 32 * MIB),
        ("/fields", MULTIPART, none().bytes(), 32 * MIB),
        ("/fields", MULTIPART, Vec::new(), 16 << 10),
        ("/fields", MULTIPART, b"--frontier\r\nX-Long: ".to_vec(), 16 << 10),
    ] {
        let (body, read) = long(start);
        client.post(path).typed(media, body).await.refused(413, &format!("limit of {limit} bytes"));
        assert!(read.load(Ordering::Relaxed) <= limit + 8192, "{path} {media}");
    }
}

#[tokio::test]
async fn the_body_limit_is_exact_with_or_without_a_length() {
    let client = limited(Limits::default().body(100));
    for path in ["/document", "/bytes", "/axum"] {
        for (length, status) in [(100, 200), (101, 413)] {
            for body in [Body::from(json_of(length)), chunked(json_of(length), 7)] {
                client.post(path).typed("application/json", body).await.is(status);
            }
        }
    }
    let blob = Parts::default().file("document", "blob", json_of(101));
    blob.post(&client, "/part").await.refused(413, "a JSON part is larger than the limit of 100");
}

#[tokio::test]
async fn default_body_limit_lowers_raises_and_lifts_the_limit() {
    let with = |limits, layer| Client(limited(limits).0.layer::<DefaultBodyLimit>(layer));
    let post = |client: &Client, path, length| {
        client.post(path).typed("application/json", chunked(json_of(length), 1 << 16))
    };
    for limits in [Limits::default(), Limits::default().body(200).multipart(200)] {
        let lower = with(limits, DefaultBodyLimit::max(100));
        post(&lower, "/bytes", 101).await.refused(413, "limit of 100 bytes");
        post(&lower, "/axum", 101).await.is(413);
        let upload = Parts::default().file("b", "b", [0; 100]);
        upload.post(&lower, "/fields").await.refused(413, "limit of 100 bytes");
        for layer in [DefaultBodyLimit::max(3 * MIB), DefaultBodyLimit::disable()] {
            post(&with(limits, layer), "/bytes", 3 * MIB).await.is(200);
        }
        let same = with(limits, DefaultBodyLimit::max(2 * MIB));
        post(&same, "/bytes", 2 * MIB).await.is(200);
        let upload = Parts::default().file("b", "b", vec![0; 2 * MIB]);
        upload.post(&same, "/fields").await.refused(413, "limit of 2097152 bytes");
    }
}

#[tokio::test]
async fn a_limit_in_a_layer_holds() {
    #[post_mapping("/small")]
    #[layer(DefaultBodyLimit::max(10))]
    fn small(#[request_body] _bytes: Bytes) {}

    let client = Client::new(app().routes(routes![small]));
    client.post("/small").body(json_of(11)).await.refused(413, "limit of 10 bytes");
    client.post("/bytes").body(json_of(11)).await.is(200);
    let client = Client(client.0.layer(RequestBodyLimitLayer::new(10)));
    for (path, media) in [("/bytes", "image/png"), ("/fields", MULTIPART)] {
        client.post(path).typed(media, chunked(json_of(11), 3)).await.refused(413, "limit");
    }
}

#[tokio::test]
async fn parts_are_counted() {
    for (client, limit) in [(Client::new(app()), 1_000), (limited(Limits::default().parts(3)), 3)] {
        let full = Parts::fields(&"b=&".repeat(limit));
        full.clone().post(&client, "/fields").await.is(200);
        let over = full.file("c", "c", "").post(&client, "/fields").await;
        over.refused(413, &format!("more parts than the limit of {limit}"));
    }
}

#[tokio::test]
async fn parameters_are_counted() {
    let client = Client::new(app());
    client.post("/fields").form(&"b&".repeat(10_000)).await.is(200);
    let over = client.post("/fields?c").form(&"b&".repeat(10_000)).await;
    over.refused(400, "more parameters than the limit of 10000");
    let client = limited(Limits::default().parameters(2));
    for reply in every_way(&client, "/fields", "a=1&b=2&c=3").await {
        reply.refused(400, "more parameters than the limit of 2");
    }
    client.get("/matrix/1;a=1,2,3").await.refused(400, "limit of 2");
}

#[tokio::test]
async fn items_between_commas_are_counted() {
    let client = echo::<Vec<u32>>();
    let items = |count| format!("v={}", vec!["1"; count].join(","));
    client.post("/single").form(&items(10_000)).await.is(200);
    refuses(&client, &items(10_001), "v: has more items than the limit of 10000").await;
}

#[tokio::test]
async fn a_long_matrix_name_is_not_repeated_without_end() {
    let path = format!("/matrix/1;{}={}", "n".repeat(20_000), ",".repeat(9_000));
    Client::new(app()).get(&path).await.refused(413, "matrix variables");
}

#[tokio::test]
async fn nesting_is_counted() {
    let name = |levels| format!("v{}=1", "[a]".repeat(levels));
    let client = echo::<Value>();
    client.post("/field").form(&name(32)).await.is(200);
    refuses(&client, &name(33), "nested deeper than the limit of 32").await;
    let client = limited(Limits::default().nesting(1));
    for reply in every_way(&client, "/fields", "b.c[d]=1").await {
        reply.refused(400, "nested deeper than the limit of 1");
    }
    let deep = client.post("/document").typed("application/json", "[".repeat(100_000));
    deep.await.refused(400, "nested deeper than the limit of 128");
}

#[tokio::test]
async fn a_recursive_type_does_not_descend_for_ever() {
    #[derive(Debug, Deserialize, serde::Serialize)]
    struct Tree(Vec<Tree>);

    refuses(&echo::<Tree>(), "v=1", "nested too deeply").await;
}

#[tokio::test]
async fn a_huge_index_sizes_nothing() {
    let client = echo::<Vec<u32>>();
    binds(&client, "v[18446744073709551615]=2&v[4000000000]=1", "[1, 2]").await;
    refuses(&client, "v[18446744073709551616]=1", "v: is a list").await;
}

#[tokio::test]
async fn a_token_has_a_limit() {
    #[get_mapping("/")]
    #[secured]
    fn secret() {}

    for (limits, limit) in [(Limits::default(), 16 << 10), (Limits::default().token(50), 50)] {
        let app = App::new().routes(routes![secret]).authenticator(Jwt::hs256([7; 32]).unwrap());
        let client = Client::new(app.limits(limits));
        client.get("/").bearer(&"a".repeat(limit)).await.is(401);
        let over = client.get("/").bearer(&"a".repeat(limit + 1)).await;
        over.refused(400, &format!("limit of {limit} bytes"));
    }
}
