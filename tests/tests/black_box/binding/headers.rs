//! Headers and cookies.

use axum_mvc::prelude::*;
use axum_mvc_tests::Client;
use serde_json::{Value, json};

use super::support::faults;

#[get_mapping("/headers")]
fn headers(
    #[request_header] x_api_key: String,
    #[request_header("X-Count")] count: Option<u32>,
    #[request_header] if_none_match: Vec<String>,
) -> Value {
    json!([x_api_key, count, if_none_match])
}

#[get_mapping("/cookies")]
fn cookies(#[cookie_value] sid: String, #[cookie_value("page")] number: Option<u32>) -> Value {
    json!([sid, number])
}

fn client() -> Client {
    Client::new(App::new().routes(routes![headers, cookies]))
}

#[tokio::test]
async fn a_header_is_named_with_hyphens_in_any_case() {
    let call = client().get("/headers").header("X-API-Key", "a, b").header("x-count", "3");
    assert_eq!(call.await.json(), json!(["a, b", 3, []]));
    let reply = client().get("/headers").header("x_api_key", "k").header("x-count", "x").await;
    assert_eq!(faults(&reply), ["header:x-api-key", "header:x-count"]);
}

#[tokio::test]
async fn the_lines_of_a_header_are_one_list_cut_at_unquoted_commas() {
    let call = client().get("/headers").header("x-api-key", "a").header("x-api-key", "b");
    let call = call.header("if-none-match", r#""a,b", , W/"c\",""#).header("if-none-match", "*");
    assert_eq!(call.await.json(), json!(["a, b", null, [r#""a,b""#, r#"W/"c\",""#, "*"]]));
    let call = client().get("/headers").header("x-api-key", "k");
    call.header("x-count", "1").header("x-count", "2").await.refused(400, "takes one value");
}

#[tokio::test]
async fn a_header_that_is_not_utf8_matters_only_if_it_is_bound() {
    let call = client().get("/headers").header("x-api-key", "clé").header("other", b"\xe9");
    assert_eq!(call.await.json()[0], "clé");
    let call = client().get("/headers").header("x-api-key", b"cl\xe9");
    call.await.refused(400, "x-api-key: is not valid UTF-8");
}

#[tokio::test]
async fn a_cookie_is_found_among_malformed_ones() {
    for line in
        [&b"flag; promo=9%e0; sid=k1"[..], b"a=\xe9;;=;\xff=1;sid=k1;sid=k2", b"a=\"; sid=k1"]
    {
        assert_eq!(client().get("/cookies").header("cookie", line).await.json()[0], "k1");
    }
    let lines = client().get("/cookies").header("cookie", "page=2").header("cookie", "sid=k1");
    assert_eq!(lines.await.json(), json!(["k1", 2]));
}

#[tokio::test]
async fn a_cookie_is_unquoted_and_percent_decoded() {
    let call = client().get("/cookies").header("cookie", r#"page="3"; sid=a+b%20c=="#);
    assert_eq!(call.await.json(), json!(["a+b c==", 3]));
    let call = client().get("/cookies").header("cookie", "sid=9%e0");
    call.await.refused(400, "sid: is not valid UTF-8");
    assert_eq!(faults(&client().get("/cookies").header("cookie", "SID=k").await), ["cookie:sid"]);
}
