//! `params`, `headers` and `host`, and the order of refusals.

use axum::body::{Body, Bytes};
use axum_mvc::{__private::Mapping, Limits, prelude::*};
use axum_mvc_tests::Client;

use super::echo::{app, client, expect, get, outcome, post};

fn with_params(params: &'static [&'static str]) -> Client {
    client([Mapping { params, methods: &[], ..get("/") }])
}

#[tokio::test]
async fn params_test_presence_and_the_first_value() {
    expect(&with_params(&["x"]), &[("/?x", "0"), ("/?x=", "0"), ("/?X", "400"), ("/?xy", "400")])
        .await;
    expect(&with_params(&["!x"]), &[("/", "0"), ("/?x=", "400")]).await;
    let rows =
        [("/?x=a+b", "0"), ("/?x=a%20b&x=c", "0"), ("/?x=c&x=a+b", "400"), ("/?x=A+B", "400")];
    expect(&with_params(&["x=a b"]), &rows).await;
    expect(&with_params(&["x!=1"]), &[("/", "0"), ("/?x=2", "0"), ("/?x=1", "400")]).await;
    with_params(&["x", "y=1"]).get("/?x").await.refused(400, "x and y=1");
}

#[tokio::test]
async fn params_know_image_buttons_and_list_brackets() {
    expect(
        &with_params(&["go"]),
        &[("/?go.x=1&go.y=2", "0"), ("/?go%5B%5D=1", "0"), ("/?go.z=1", "400")],
    )
    .await;
    expect(&with_params(&["tag=a"]), &[("/?tag[]=a", "0"), ("/?tag[]=b", "400")]).await;
    expect(&with_params(&["tag!=a"]), &[("/?tag[]=a", "400")]).await;
}

#[tokio::test]
async fn params_see_the_form_as_binding_does() {
    let client = with_params(&["action=save"]);
    assert_eq!(client.post("/?action=drop").form("action=save").await.ok(), "0");
    client.post("/?action=save").form("action=drop").await.is(400);
    let parts = "--b\r\nContent-Disposition: form-data; name=\"action\"\r\n\r\nsave\r\n--b--\r\n";
    assert_eq!(client.post("/").typed("multipart/form-data; boundary=b", parts).await.ok(), "0");
}

#[tokio::test]
async fn the_handler_still_gets_a_form_that_a_condition_read() {
    #[post_mapping("/", params = "save")]
    fn raw(body: Bytes) -> Bytes {
        body
    }

    let client = Client::new(App::new().routes(routes![raw]));
    assert_eq!(client.post("/").form("save=1&a=b").await.ok(), "save=1&a=b");
}

#[tokio::test]
async fn no_body_is_read_unless_a_params_condition_could_decide() {
    let client = client([post("/a"), Mapping { params: &["x"], ..post("/{v}") }]);
    let broken = |path| {
        let chunks = futures_util::stream::iter([Err::<Bytes, _>(std::io::Error::other("gone"))]);
        client.post(path).form("").body(Body::from_stream(chunks))
    };
    assert_eq!(broken("/a").await.ok(), "0");
    broken("/b").await.refused(400, "broke off");
}

#[tokio::test]
async fn a_params_condition_keeps_to_the_limits_of_the_app() {
    let limited = |count| {
        let limits = Limits::default().parameters(count).body(20);
        Client::new(app([Mapping { params: &["x"], ..post("/") }]).limits(limits))
    };
    limited(2).post("/?x&y&z").await.refused(400, "limit of 2");
    limited(2).post("/").form(&"x".repeat(21)).await.refused(413, "limit of 20");
    assert_eq!(limited(20_000).post(&format!("/?{}", "x&".repeat(10_001))).await.ok(), "0");
}

#[tokio::test]
async fn headers_test_presence_and_the_first_value() {
    let client = client([
        Mapping { headers: &["X-Version=2", "!x-legacy"], ..get("/") },
        Mapping { headers: &["x-version", "x-version!=2"], ..get("/") },
    ]);
    let version = |value| client.get("/").header("x-version", value);
    assert_eq!(version("2").await.ok(), "0");
    assert_eq!(version("3").header("x-version", "2").await.ok(), "1");
    version("2").header("x-legacy", "").await.is(404);
    client.get("/").await.is(404);
}

#[tokio::test]
async fn a_host_is_matched_by_its_labels() {
    let hosted = |hosts| Mapping { hosts, ..get("/{page}") };
    let client = client([
        hosted(&["{tenant}.example.com"]),
        hosted(&["WWW.example.com", "example.com"]),
        hosted(&[r"shard{n:\d+}.**.example.org"]),
    ]);
    for (host, expected) in [
        ("acme.example.com.:443", "0 page=p tenant=acme"),
        ("www.example.com", "1 page=p"),
        ("example.com", "1 page=p"),
        ("shard7.eu.west.example.org", "2 page=p n=7"),
        ("a.b.example.com", "404"),
        (".example.com", "404"),
        ("acme.example.com.test", "404"),
        ("a/b.example.com", "404"),
        ("[::1]:80", "404"),
        ("", "404"),
    ] {
        assert_eq!(outcome(&client.get("/p").header("host", host).await), expected, "{host}");
    }
    client.get("/p").await.is(404);
    let absolute = client.get("http://a.example.com/p").header("host", "b.example.com");
    assert_eq!(absolute.await.ok(), "0 page=p tenant=a");
}

#[tokio::test]
async fn a_controller_adds_its_params_and_headers_and_lends_its_media_types_and_host() {
    struct Api;

    #[controller(
        params = "a",
        headers = "x-a",
        consumes = "text/plain",
        produces = "text/csv",
        host = "a.test"
    )]
    impl Api {
        #[post_mapping("/inherits", params = "b", headers = "x-b")]
        fn inherits() {}

        #[post_mapping("/own", consumes = "text/xml", produces = "text/html", host = "b.test")]
        fn own() {}
    }

    let client = Client::new(App::new().controller(Api));
    for (uri, header, sent, accept, status) in [
        ("http://a.test/inherits?a&b", "x-a", "text/plain", "text/csv", 200),
        ("http://a.test/inherits?b", "x-a", "text/plain", "text/csv", 400),
        ("http://a.test/inherits?a&b", "x-c", "text/plain", "text/csv", 404),
        ("http://b.test/inherits?a&b", "x-a", "text/plain", "text/csv", 404),
        ("http://b.test/own?a", "x-a", "text/xml", "text/html", 200),
        ("http://b.test/own?a", "x-a", "text/plain", "text/html", 415),
        ("http://b.test/own?a", "x-a", "text/xml", "text/csv", 406),
    ] {
        let call = client.post(uri).header(header, "").header("x-b", "").header("accept", accept);
        call.typed(sent, "").await.is(status);
    }
}

#[tokio::test]
async fn refusals_come_in_order() {
    #[post_mapping(
        "/a",
        consumes = "text/csv",
        produces = "text/html",
        params = "x",
        headers = "h"
    )]
    fn picky() {}

    let client = Client::new(App::new().routes(routes![picky]));
    for (method, uri, sent, accept, header, status) in [
        ("PUT", "/b", "text/xml", "image/*", "g", 404),
        ("PUT", "/a", "text/xml", "image/*", "g", 405),
        ("POST", "/a", "text/xml", "image/*", "g", 415),
        ("POST", "/a", "text/csv", "image/*", "g", 406),
        ("POST", "/a", "text/csv", "text/*", "g", 400),
        ("POST", "/a?x", "text/csv", "text/*", "g", 404),
        ("POST", "/a?x", "text/csv", "text/*", "h", 200),
    ] {
        let call = client.request(method, uri).header("accept", accept).header(header, "");
        call.typed(sent, "").await.is(status);
    }
}

#[tokio::test]
async fn a_missing_header_is_not_blamed_on_a_field_that_the_form_has() {
    let client = client([Mapping { params: &["save"], headers: &["h"], ..post("/") }]);
    client.post("/").form("save=1").await.is(404);
    client.post("/").form("other=1").await.is(400);
}
