//! `#[request_body]`.

use axum::body::Bytes;
use axum_mvc::prelude::*;
use axum_mvc_tests::Client;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::support::{Parts, chunked, faults};

#[derive(Deserialize, Serialize)]
struct Order {
    name: String,
    #[serde(default)]
    rows: Vec<Row>,
}

#[derive(Deserialize, Serialize)]
struct Row {
    qty: u32,
}

#[request_mapping("/order", method = [POST, PUT, PATCH, DELETE])]
fn order(#[request_body] order: Order, #[request_param] _dry: bool) -> Order {
    order
}

#[post_mapping("/optional")]
fn optional(#[request_body] order: Option<Order>) -> Value {
    json!(order.map(|order| order.name))
}

#[post_mapping("/text")]
fn text(#[request_body] text: String, #[request_param] a: Option<u32>) -> String {
    format!("{text} {a:?}")
}

#[post_mapping("/bytes")]
fn bytes(#[request_body] bytes: Bytes) -> Bytes {
    bytes
}

fn client() -> Client {
    Client::new(App::new().routes(routes![order, optional, text, bytes]))
}

const CAFE: &str = r#"{"name":"café"}"#;

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

#[tokio::test]
async fn json_is_the_same_in_any_charset() {
    let marked = format!("\u{feff}{CAFE}");
    for (parameter, body) in [
        ("", marked.clone().into_bytes()),
        ("; charset=ISO-8859-1", b"{\"name\":\"caf\xe9\"}".to_vec()),
        ("; charset=\"windows-1252\"", b"{\"name\":\"caf\xe9\"}".to_vec()),
        ("; charset=utf-16", utf16(&marked, u16::to_be_bytes)),
        ("; charset=utf-16", utf16(CAFE, u16::to_be_bytes)),
        ("; charset=UTF-16LE", utf16(CAFE, u16::to_le_bytes)),
        ("", utf16(&marked, u16::to_le_bytes)),
        ("", utf16(CAFE, u16::to_le_bytes)),
    ] {
        let media = format!("application/json{parameter}");
        let reply = client().post("/order").typed(&media, chunked(body, 3)).await;
        assert_eq!(reply.is(200).json()["name"], "café", "{media}");
    }
    let latin = client().post("/order").typed("application/json", &b"{\"name\":\"\xe9\"}"[..]);
    latin.await.refused(400, "body: is not valid UTF-8");
    client().post("/order").typed("application/json; charset=runes", CAFE).await.is(415);
}

#[tokio::test]
async fn json_has_many_media_types() {
    for media in [
        "application/json;charset=UTF-8",
        "application/scim+json",
        "Application/JSON",
        "APPLICATION/VND.API+JSON; Charset=utf8",
        "application/json ;",
    ] {
        let reply = client().post("/order").typed(media, CAFE).await;
        assert_eq!(reply.is(200).json()["name"], "café", "{media}");
    }
}

#[tokio::test]
async fn another_media_type_or_a_compressed_body_is_415() {
    for media in ["text/plain", "application/jsonp", "nonsense"] {
        let reply = client().post("/order").typed(media, CAFE).await;
        assert!(reply.refused(415, "application/json").header("accept").contains("json"));
    }
    client().post("/order").body(CAFE).await.refused(415, "Content-Type");
    let zipped = client().post("/order").header("content-encoding", "gzip");
    zipped.typed("application/json", CAFE).await.refused(415, "Content-Encoding");
}

#[tokio::test]
async fn malformed_json_is_located_by_line_and_column() {
    let post = |body| client().post("/order").typed("application/json", body);
    post("{\n  \"name\": x}").await.refused(400, "line 2 column 11");
    post("{\"name\":\"a\"} {}").await.refused(400, "line 1 column 14");
    post("{\"name\":").await.refused(400, "line 1 column 8");
}

#[tokio::test]
async fn a_wrong_type_in_json_is_located_by_its_path() {
    let post = |rows| client().post("/order").json(json!({ "name": "a", "rows": rows }));
    let reply = post(json!([{ "qty": 1 }, { "qty": "two" }])).await;
    assert_eq!(faults(&reply), ["body:rows[1].qty"]);
    post(json!([{}])).await.refused(400, "rows[0].qty: is required");
}

#[tokio::test]
async fn a_form_is_a_body_for_any_method_and_the_query_is_not() {
    let expected = json!({ "name": "a", "rows": [{ "qty": 2 }] });
    for method in ["POST", "PUT", "PATCH", "DELETE"] {
        let call = client().request(method, "/order?rows[1].qty=3");
        assert_eq!(call.form("name=a&rows[0].qty=2").await.json(), expected);
    }
    assert_eq!(faults(&client().post("/order?name=a").form("").await), ["form:name"]);
}

#[tokio::test]
async fn an_absent_body_is_none_or_required() {
    let client = client();
    for call in [
        client.post("/optional"),
        client.post("/optional").typed("application/json", ""),
        client.post("/optional").json(Value::Null),
        client.post("/optional").form(""),
        Parts::default().post(&client, "/optional"),
    ] {
        assert_eq!(call.await.ok(), "null");
    }
    client.post("/optional").typed("application/json", "{").await.is(400);
    client.post("/order").await.refused(400, "body: is required");
    client.post("/order").json(Value::Null).await.is(400);
}

#[tokio::test]
async fn text_and_bytes_come_as_they_are() {
    let client = client();
    assert_eq!(client.post("/text").json(json!("a")).await.ok(), r#""a" None"#);
    assert_eq!(client.post("/text").form("a=%31").await.ok(), "a=%31 Some(1)");
    let latin = client.post("/text").typed("text/plain; charset=latin1", &b"caf\xe9"[..]);
    assert_eq!(latin.await.ok(), "café None");
    client.post("/text").body(&b"caf\xe9"[..]).await.refused(400, "UTF-8");
    assert_eq!(client.post("/bytes").body(&b"\xff\x00"[..]).await.body, &b"\xff\x00"[..]);
}

#[tokio::test]
async fn a_json_route_serves_a_browser_that_prefers_html() {
    #[get_mapping("/plain")]
    fn plain() -> Row {
        Row { qty: 1 }
    }

    #[get_mapping("/declared", produces = "application/json")]
    fn declared() -> Row {
        plain()
    }

    let client = Client::new(App::new().routes(routes![plain, declared]));
    for path in ["/plain", "/declared"] {
        let reply = client.get(path).header("accept", "text/html, */*;q=0.5").await;
        assert_eq!(reply.ok(), r#"{"qty":1}"#);
    }
}
