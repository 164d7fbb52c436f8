//! `ETags` and `Preconditions`.

use std::time::{Duration, UNIX_EPOCH};

use axum_mvc::{
    ETags, OpenApi, Preconditions, RequiredPreconditions, Revision,
    axum::{body::Body, http::header},
};

use super::*;

const BEFORE: &str = "Sat, 08 Sep 2001 01:46:40 GMT";
const THEN: &str = "Sun, 09 Sep 2001 01:46:40 GMT";

struct Files;

#[controller("/files")]
#[intercept(ETags::new().up_to(10))]
impl Files {
    #[request_mapping("/{kind}", method = [GET, PUT])]
    fn file(#[path_variable] kind: String) -> Response {
        let kept = [(header::CACHE_CONTROL, "max-age=5"), (header::VARY, "accept-language")];
        match &*kind {
            "own" => ([(header::ETAG, "W/\"own\"")], "more than ten bytes").into_response(),
            "large" => "more than ten bytes".into_response(),
            "stream" => Body::from_stream(futures_util::stream::iter([Ok::<_, String>("a")]))
                .into_response(),
            "gone" => (StatusCode::GONE, "gone").into_response(),
            _ => (kept, kind).into_response(),
        }
    }
}

struct Pages;

#[controller("/pages")]
impl Pages {
    #[request_mapping("/{state}", method = [GET, PUT])]
    fn page(
        #[path_variable] state: String,
        asked: Preconditions,
    ) -> Result<&'static str, Exception> {
        asked.check(revision(&state))?;
        Ok("done")
    }

    #[request_mapping("/{state}/strictly", method = [GET, PUT])]
    fn strictly(
        #[path_variable] state: String,
        asked: RequiredPreconditions,
    ) -> Result<(), Problem> {
        asked.check(revision(&state))
    }

    #[exception_handler]
    fn restyle(problem: &Problem) -> String {
        format!("sorry: {problem}")
    }
}

fn revision(state: &str) -> Revision {
    match state {
        "both" => {
            Revision::tag("a,b").and_modified(UNIX_EPOCH + Duration::from_millis(1_000_000_000_900))
        }
        "weak" => Revision::tag("W/\"a,b\""),
        _ => Revision::absent(),
    }
}

fn app() -> App {
    site().controller(Files).controller(Pages)
}

#[tokio::test]
async fn a_copy_that_is_current_gets_a_304_with_the_caching_headers() {
    let client = Client::new(app());
    let first = client.get("/files/a").await;
    let tag = first.is(200).header("etag");
    assert_eq!(tag, "\"ca978112ca1bbdcafac231b39a23dc4d\"");
    assert_eq!(ETags::of("a"), Revision::tag(tag));
    assert_eq!(client.request("HEAD", "/files/a").await.header("etag"), tag);

    for sent in [tag, &format!("W/{tag}"), &format!("\"x\", junk,, {tag}"), "*"] {
        let reply = client.get("/files/a").header("if-none-match", sent).await;
        assert_eq!((reply.is(304).text(), reply.header("etag")), ("", tag));
        assert_eq!(
            (reply.header("cache-control"), reply.header("content-type")),
            ("max-age=5", "")
        );
        assert_eq!(reply.header("vary"), first.header("vary"));
    }
    for sent in ["\"x\"", "", "\"", tag.trim_matches('"'), &format!("{tag}x"), "*, \"x\""] {
        assert_eq!(client.get("/files/a").header("if-none-match", sent).await.ok(), "a");
    }
    client.get("/files/b").header("if-none-match", tag).await.is(200);
    client.get("/files/own").header("if-none-match", "\"own\"").await.is(304);
}

#[tokio::test]
async fn only_a_small_whole_200_of_a_get_is_tagged() {
    let client = Client::new(app());
    for path in ["/files/large", "/files/stream", "/files/gone"] {
        let reply = client.get(path).await;
        assert!(reply.header("etag").is_empty() && !reply.body.is_empty(), "{reply:?}");
    }
    let write = client.request("PUT", "/files/a").header("if-none-match", "*").await;
    assert_eq!(write.is(200).header("etag"), "");
}

#[tokio::test]
async fn the_access_check_comes_before_a_304() {
    let client = Client::new(site().interceptor(ETags::new()));
    let call = || client.get("/notes/secret").header("if-none-match", "*");
    call().await.is(401);
    call().bearer("ann").await.is(304);
}

#[tokio::test]
async fn conditions_are_judged_in_the_order_of_rfc_9110() {
    let client = Client::new(app());
    let (own, weak, other) = ("\"a,b\"", "W/\"a,b\"", "\"a\"");
    let (im, inm, ims, ius) =
        ("if-match", "if-none-match", "if-modified-since", "if-unmodified-since");
    type Case<'a> = (&'a str, &'a [(&'a str, &'a str)], u16, u16);
    let cases: &[Case<'_>] = &[
        ("both", &[], 200, 200),
        ("both", &[(im, own)], 200, 200),
        ("both", &[(im, other), (im, "\"x\" , \"a,b\"")], 200, 200),
        ("both", &[(im, "*")], 200, 200),
        ("both", &[(im, other)], 412, 412),
        ("both", &[(im, weak)], 412, 412),
        ("weak", &[(im, weak)], 412, 412),
        ("both", &[(im, "a,b")], 412, 412),
        ("both", &[(im, "")], 412, 412),
        ("none", &[(im, "*")], 412, 412),
        ("both", &[(ius, THEN)], 200, 200),
        ("both", &[(ius, BEFORE)], 412, 412),
        ("both", &[(ius, "Saturday, 08-Sep-01 01:46:40 GMT")], 412, 412),
        ("both", &[(ius, "yesterday")], 200, 200),
        ("both", &[(ius, BEFORE), (ius, BEFORE)], 200, 200),
        ("weak", &[(ius, BEFORE)], 200, 200),
        ("both", &[(im, own), (ius, BEFORE)], 200, 200),
        ("both", &[(inm, weak)], 304, 412),
        ("weak", &[(inm, own)], 304, 412),
        ("both", &[(inm, "*")], 304, 412),
        ("none", &[(inm, "*")], 200, 200),
        ("both", &[(inm, "\"a,b")], 200, 200),
        ("both", &[(im, other), (inm, own)], 412, 412),
        ("both", &[(ims, THEN)], 304, 200),
        ("both", &[(ims, BEFORE)], 200, 200),
        ("both", &[(ims, "\u{e9}")], 200, 200),
        ("both", &[(inm, other), (ims, THEN)], 200, 200),
    ];
    for (state, headers, read, write) in cases {
        for (method, status) in [("GET", read), ("HEAD", read), ("PUT", write)] {
            let call = client.request(method, &format!("/pages/{state}"));
            let reply =
                headers.iter().fold(call, |call, (name, value)| call.header(name, value)).await;
            assert_eq!(reply.status, *status, "{method} {state} {headers:?}");
        }
    }
}

#[tokio::test]
async fn a_raised_304_has_the_validators_and_no_body_while_a_412_is_an_error() {
    let client = Client::new(app());
    let reply = client.get("/pages/both").header("if-modified-since", THEN).await;
    assert_eq!((reply.is(304).text(), reply.header("content-type")), ("", ""));
    assert_eq!((reply.header("etag"), reply.header("last-modified")), ("\"a,b\"", THEN));
    let stale = client.request("PUT", "/pages/both").header("if-match", "\"a\"").await;
    assert!(stale.is(412).text().starts_with("sorry: If-Match"));
}

#[tokio::test]
async fn a_write_can_be_made_to_bring_a_condition_that_protects_it() {
    let client = Client::new(app());
    client.get("/pages/both/strictly").await.is(200);
    for (state, name, value, status) in [
        ("both", "accept", "*/*", 428),
        ("both", "if-none-match", "\"x\"", 428),
        ("both", "if-unmodified-since", "yesterday", 428),
        ("weak", "if-unmodified-since", THEN, 428),
        ("both", "if-unmodified-since", THEN, 200),
        ("both", "if-match", "\"a,b\"", 200),
        ("both", "if-match", "\"x\"", 412),
        ("none", "if-none-match", "*", 200),
    ] {
        let call = client.request("PUT", &format!("/pages/{state}/strictly"));
        call.header(name, value).await.is(status);
    }
}

#[test]
fn any_text_and_any_time_make_a_header() {
    let far = UNIX_EPOCH + Duration::from_secs(1 << 40);
    for time in [UNIX_EPOCH - Duration::from_secs(9), far] {
        let response = (Revision::tag("a \"b\"\r\n%é").and_modified(time), ()).into_response();
        assert_eq!(response.headers()["etag"], "\"a%20%22b%22%0D%0A%25%C3%A9\"");
        assert!(response.headers().contains_key("last-modified"));
    }
    let response = (Revision::tag("\"é\""), ()).into_response();
    assert_eq!(response.headers()["etag"].as_bytes(), "\"é\"".as_bytes());
}

#[test]
fn the_document_lists_each_status_and_header_once() {
    let document =
        app().interceptor(ETags::new()).openapi_document(&OpenApi::new("Pages", "1")).unwrap();
    for (method, statuses, header) in
        [("get", ["304", "412"], "If-None-Match"), ("put", ["412", "428"], "If-Match")]
    {
        let operation = &document["paths"]["/pages/{state}/strictly"][method];
        assert!(
            statuses.iter().all(|status| operation["responses"][status].is_object()),
            "{operation}"
        );
        let names = operation["parameters"].as_array().unwrap().iter().map(|own| &own["name"]);
        assert!(names.eq(["state", header].iter()), "{operation}");
    }
}

#[test]
fn the_document_lists_the_headers_of_a_returned_revision() {
    #[put_mapping("/motto")]
    fn edit() -> Result<(Revision, String), Problem> {
        Ok((Revision::tag("7"), String::new()))
    }

    let app = App::new().routes(routes![edit]);
    let document = app.openapi_document(&OpenApi::new("Motto", "1")).unwrap();
    let responses = &document["paths"]["/motto"]["put"]["responses"];
    for name in ["ETag", "Last-Modified"] {
        assert!(responses["200"]["headers"][name].is_object(), "{responses}");
        assert!(responses["500"]["headers"][name].is_null(), "{responses}");
    }
}
