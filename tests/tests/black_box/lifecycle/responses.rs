//! From a return value to a response.

use std::collections::BTreeMap;

use axum::response::Html;
use axum_mvc::prelude::*;
use axum_mvc_tests::Client;
use serde::Serialize;
use serde_json::json;

use super::support::nested;

#[derive(Serialize)]
struct Point {
    x: u8,
}

#[derive(Serialize)]
struct Both;

impl IntoResponse for Both {
    fn into_response(self) -> Response {
        "its own".into_response()
    }
}

type Lookup<T> = Result<Option<T>, Problem>;

fn look_up(x: u8) -> Lookup<Point> {
    match x {
        0 => Ok(None),
        1 => Err(Problem::new(StatusCode::CONFLICT)),
        _ => Ok(Some(Point { x })),
    }
}

struct Values;

#[controller]
impl Values {
    #[get_mapping("/nothing")]
    fn nothing() {}

    #[get_mapping("/text")]
    fn text() -> &'static str {
        "text"
    }

    #[get_mapping("/bytes")]
    fn bytes() -> Vec<u8> {
        b"bytes".into()
    }

    #[get_mapping("/opaque")]
    async fn opaque() -> Result<impl IntoResponse, Exception> {
        Ok(Html("<p>"))
    }

    #[get_mapping("/both")]
    fn both() -> Both {
        Both
    }

    #[get_mapping("/points")]
    fn points() -> Vec<Point> {
        vec![Point { x: 1 }]
    }

    #[get_mapping("/pair")]
    fn pair() -> (u8, bool) {
        (1, true)
    }

    #[get_mapping("/tuple")]
    fn tuple() -> (StatusCode, [(&'static str, &'static str); 1], Point) {
        (StatusCode::ACCEPTED, [("content-type", "application/geo+json")], Point { x: 2 })
    }

    #[get_mapping("/unwritable")]
    fn unwritable() -> (StatusCode, BTreeMap<(u8, u8), u8>) {
        (StatusCode::CREATED, [((1, 2), 3)].into())
    }

    #[get_mapping("/alias/{x}")]
    #[response_status(201)]
    fn alias(#[path_variable] x: u8) -> Lookup<Point> {
        look_up(x)
    }

    #[get_mapping("/transposed/{x}")]
    fn transposed(#[path_variable] x: u8) -> Option<Result<Point, Problem>> {
        look_up(x).transpose()
    }

    #[get_mapping("/status/{code}")]
    #[response_status(201)]
    fn status(#[path_variable] code: u16) -> Option<StatusCode> {
        StatusCode::from_u16(code).ok()
    }

    #[get_mapping("/problem")]
    fn problem() -> Problem {
        Problem::new(StatusCode::FORBIDDEN)
            .type_uri("https://example.com/credit")
            .title("No credit")
            .detail("30 of 50")
            .instance("/accounts/1")
            .with("balance", 30)
            .with("status", "ignored")
    }

    #[get_mapping("/away")]
    fn away(#[request_param] to: &str) -> LocalRedirect {
        LocalRedirect::to(to)
    }
}

fn client() -> Client {
    Client::new(App::new().controller(Values))
}

#[tokio::test]
async fn what_axum_can_send_is_sent_so_and_the_rest_as_json() {
    let client = client();
    for (uri, status, media, body) in [
        ("/nothing", 200, "", ""),
        ("/text", 200, "text/plain; charset=utf-8", "text"),
        ("/bytes", 200, "application/octet-stream", "bytes"),
        ("/opaque", 200, "text/html; charset=utf-8", "<p>"),
        ("/both", 200, "text/plain; charset=utf-8", "its own"),
        ("/points", 200, "application/json", r#"[{"x":1}]"#),
        ("/pair", 200, "application/json", "[1,true]"),
        ("/tuple", 202, "application/geo+json", r#"{"x":2}"#),
    ] {
        let reply = client.get(uri).await;
        assert_eq!((reply.is(status).header("content-type"), reply.text()), (media, body), "{uri}");
    }
}

#[tokio::test]
async fn results_and_options_are_unwrapped_through_aliases() {
    let client = client();
    for (route, status) in [("alias", 201), ("transposed", 200)] {
        client.get(&format!("/{route}/0")).await.refused(404, "Not Found");
        client.get(&format!("/{route}/1")).await.refused(409, "Conflict");
        assert_eq!(client.get(&format!("/{route}/2")).await.is(status).json(), json!({ "x": 2 }));
    }
}

#[tokio::test]
async fn response_status_replaces_only_a_200() {
    let client = client();
    for (code, status) in [(200, 201), (202, 202), (418, 418), (0, 404)] {
        client.get(&format!("/status/{code}")).await.is(status);
    }
}

#[tokio::test]
async fn a_value_that_cannot_be_serialised_is_a_500() {
    client().get("/unwritable").await.refused(500, "Internal Server Error");
}

#[tokio::test]
async fn a_problem_has_the_members_of_rfc_9457() {
    assert_eq!(
        client().get("/problem").await.refused(403, "").json(),
        json!({
            "type": "https://example.com/credit", "title": "No credit", "status": 403,
            "detail": "30 of 50", "instance": "/accounts/1", "balance": 30,
        })
    );
    assert_eq!(
        nested(App::new().controller(Values)).get("/shop/away?secret=1").await.json(),
        json!({
            "title": "Bad Request", "status": 400, "detail": "to: is required", "instance": "/shop/away",
            "errors": [{ "in": "query", "name": "to", "code": "required", "message": "is required" }],
        })
    );
}

#[tokio::test]
async fn a_local_redirect_never_leaves_the_site() {
    let (flat, nested) = (client(), nested(App::new().controller(Values)));
    for (to, location) in [
        ("/a%3Fb=c%23d", "/a?b=c#d"),
        ("/caf%C3%A9+x", "/caf%C3%A9%20x"),
        ("https://elsewhere.example", "/"),
        ("//elsewhere.example", "/"),
        ("/%5Celsewhere.example", "/"),
        ("/%09/elsewhere.example", "/%09/elsewhere.example"),
        ("/a%0D%0Ax:y", "/a%0D%0Ax:y"),
        ("%C3%A9", "/"),
        ("", "/"),
    ] {
        assert_eq!(flat.get(&format!("/away?to={to}")).await.is(303).header("location"), location);
        assert_eq!(
            nested.get(&format!("/shop/away?to={to}")).await.header("location"),
            format!("/shop{location}")
        );
    }
}

struct KeepLanguage;

impl Interceptor for KeepLanguage {
    async fn post_handle(
        &self,
        _: &mut Exchange,
        response: &mut Response,
    ) -> Result<(), Exception> {
        let location = format!("{}?lang=fr", response.headers()["location"].to_str()?);
        response.headers_mut().insert("location", location.parse()?);
        Ok(())
    }
}

#[tokio::test]
async fn post_handle_can_change_a_redirect() {
    let client = nested(App::new().controller(Values).interceptor(KeepLanguage));
    assert_eq!(client.get("/shop/away?to=/cart").await.header("location"), "/shop/cart?lang=fr");
}
