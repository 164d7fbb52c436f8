//! `consumes` and `produces`.

use axum_mvc::{__private::Mapping, prelude::*};
use axum_mvc_tests::Client;

use super::echo::{client, get, outcome, path};

type Types = &'static [&'static str];

async fn check_consumes(each: &[Types], rows: &[(&str, &str)]) {
    let client = client(each.iter().map(|&consumes| Mapping { consumes, ..path("/") }));
    for (sent, expected) in rows {
        assert_eq!(outcome(&client.post("/").typed(sent, "x").await), *expected, "{sent}");
    }
}

async fn check_produces(each: &[Types], rows: &[(&str, &str)]) {
    let client = client(each.iter().map(|&produces| Mapping { produces, ..get("/") }));
    for (accept, expected) in rows {
        assert_eq!(outcome(&client.get("/").header("accept", accept).await), *expected, "{accept}");
    }
}

#[tokio::test]
async fn consumes_takes_types_ranges_and_exclusions() {
    let rows = [
        ("text/csv", "0"),
        ("TEXT/CSV ; charset=UTF-8", "0"),
        ("text/plain", "1"),
        ("application/scim+json", "2"),
        ("text/html", "415"),
        ("*/*", "415"),
        ("nonsense", "415"),
    ];
    check_consumes(&[&["text/csv"], &["text/*", "!text/html"], &["application/*+json"]], &rows)
        .await;
    check_consumes(&[&["!text/html"]], &[("image/png", "0"), ("text/html", "415")]).await;
}

#[tokio::test]
async fn a_declared_media_parameter_fails_only_on_another_value() {
    let rows = [("text/csv", "0"), ("text/csv;v=\"1\"", "0"), ("text/csv;v=2", "415")];
    check_consumes(&[&["text/csv;v=1"]], &rows).await;
    check_produces(&[&["text/csv;v=1"]], &[("text/csv", "0"), ("text/csv;v=2", "406")]).await;
}

#[tokio::test]
async fn no_content_type_is_an_octet_stream_unless_the_body_is_optional_and_absent() {
    #[post_mapping("/optional", consumes = "text/plain")]
    fn optional(#[request_body] text: Option<String>) -> String {
        format!("{text:?}")
    }

    #[get_mapping("/text", consumes = "text/plain")]
    fn text() {}

    #[get_mapping("/bytes", consumes = "application/octet-stream")]
    fn bytes() {}

    let client = Client::new(App::new().routes(routes![optional, text, bytes]));
    client.get("/bytes").await.is(200);
    client.get("/text").await.is(415);
    assert_eq!(client.post("/optional").await.ok(), "None");
    client.post("/optional").typed("text/csv", "x").await.is(415);
}

#[tokio::test]
async fn a_415_or_406_lists_the_types() {
    let client = client([Mapping {
        consumes: &["text/csv", "!text/html"],
        produces: &["a/b", "a/a"],
        ..path("/")
    }]);
    let (patch, put) = (client.request("PATCH", "/").await, client.request("PUT", "/").await);
    assert_eq!([patch.is(415).header("accept"), patch.header("accept-patch")], ["text/csv"; 2]);
    assert_eq!([put.is(415).header("accept"), put.header("accept-patch")], ["text/csv", ""]);
    let reply = client.post("/").typed("text/csv", "").header("accept", "text/html").await;
    assert_eq!(reply.refused(406, "a/a, a/b").header("accept"), "a/a, a/b");
}

#[tokio::test]
async fn conditions_on_content_type_and_accept_are_media_conditions() {
    let client = client([Mapping { headers: &["Content-Type=text/*", "Accept=a/b"], ..path("/") }]);
    client.post("/").typed("text/csv", "").header("accept", "a/*").await.is(200);
    client.post("/").typed("image/png", "").await.is(415);
    client.post("/").typed("text/csv", "").header("accept", "c/d").await.is(406);
}

#[tokio::test]
async fn accept_is_read_by_quality_then_specificity_then_order() {
    let rows = [
        ("text/html", "0"),
        ("text/html, application/json", "0"),
        ("application/json, text/html", "1"),
        ("text/html;q=0.3, application/json;Q=0.301", "1"),
        ("*/*, text/html", "0"),
        ("text/*, application/json", "1"),
        ("*/*, application/json;q=0.5", "0"),
        ("image/png, */*;q=0.5", "1"),
        ("application/json;charset=utf-8", "1"),
        ("", "1"),
        ("image/png", "406"),
    ];
    check_produces(&[&["text/html"], &["application/json"]], &rows).await;
}

#[tokio::test]
async fn a_quality_of_zero_excludes() {
    let rows = [
        ("text/html;q=0", "406"),
        ("text/html;q=0.000, */*", "406"),
        ("text/*;q=0, */*", "406"),
        ("text/html;q=0, text/html;level=1", "406"),
        ("*/*;q=0, text/html;q=0.001", "0"),
        ("text/html;level=1;q=0, */*", "0"),
    ];
    check_produces(&[&["text/html"]], &rows).await;
}

#[tokio::test]
async fn a_mapping_without_produces_wins_only_where_anything_will_do() {
    let rows =
        [("*/*", "1"), ("text/html", "0"), ("text/*", "0"), ("image/png", "1"), ("junk", "1")];
    check_produces(&[&["text/html"], &[]], &rows).await;
}

#[tokio::test]
async fn the_closest_type_wins() {
    let rows = [("text/html", "1"), ("text/csv", "0"), ("text/*", "0"), ("*/*", "1")];
    check_produces(&[&["text/*"], &["text/html"]], &rows).await;
    check_produces(
        &[&["text/*"], &["image/png"]],
        &[("text/csv, image/png;q=0.5, */*;q=0.1", "0")],
    )
    .await;
    check_produces(&[&["a/b"], &["a/b;v=2"]], &[("a/b;v=2", "1"), ("a/b", "0"), ("a/b;v=3", "0")])
        .await;
    check_produces(&[&["!text/html"]], &[("text/csv", "0"), ("text/html", "406")]).await;
}

#[tokio::test]
async fn a_malformed_range_is_skipped_and_hides_no_other() {
    let rows = [
        ("text/html, image/gif, *; q=.2, */*; q=.2", "0"),
        ("*; q=.2", "0"),
        ("junk, text/é, text/csv", "0"),
        (r#"a/b;x="\"", text/csv"#, "0"),
        (r#"a/b;x=",text/csv,""#, "406"),
        ("junk", "406"),
        ("*/html", "406"),
        ("*html", "406"),
        ("text/csv;q=2", "406"),
        ("text/csv;q=NaN", "406"),
    ];
    check_produces(&[&["text/csv"]], &rows).await;
}

#[tokio::test]
async fn accept_may_have_several_lines_and_fifty_ranges() {
    let client = client([Mapping { produces: &["text/csv"], ..get("/") }]);
    let after =
        |count| client.get("/").header("accept", "a/b,".repeat(count)).header("accept", "text/csv");
    after(49).await.is(200);
    after(50).await.is(406);
}

#[tokio::test]
async fn an_answer_that_accept_chose_says_so_to_caches() {
    let client = client([
        Mapping { produces: &["text/csv", "text/html"], ..get("/both") },
        Mapping { produces: &["text/csv"], ..get("/rivals") },
        get("/rivals"),
        Mapping { produces: &["text/csv"], ..get("/one") },
    ]);
    for (path, vary) in [("/both", "accept"), ("/rivals", "accept"), ("/one", "")] {
        assert_eq!(client.get(path).await.is(200).header("vary"), vary, "{path}");
    }
}

#[tokio::test]
async fn the_agreed_type_labels_the_answer() {
    let client = client([Mapping { produces: &["text/csv", "application/xml"], ..get("/") }]);
    for (accept, label) in [("text/*", "text/csv; charset=utf-8"), ("*/*", "application/xml")] {
        assert_eq!(client.get("/").header("accept", accept).await.header("content-type"), label);
    }
}
