//! Which exception handler takes an error, and what becomes of its answer.

use std::{io, num::ParseIntError};

use anyhow::Context;
use axum::{Json, extract::rejection::JsonRejection, http::Uri};
use axum_mvc::{Access, NoMapping, Panic, prelude::*};
use axum_mvc_tests::Client;
use serde_json::{Value, json};

use super::support::{Journal, by_name};

#[derive(Debug, thiserror::Error, HttpError)]
enum Failure {
    #[error("the import failed")]
    Import(#[source] ParseIntError),
    #[error(transparent)]
    #[response_status(transparent)]
    Business(Business),
    #[error("locked")]
    #[response_status(423)]
    Locked,
}

#[derive(Debug, thiserror::Error, HttpError)]
#[error("no funds")]
#[response_status(402)]
struct Business(u32);

fn fail(how: &str) -> Result<(), Exception> {
    let number = "x".parse::<u8>().unwrap_err();
    Err(match how {
        "number" => number.into(),
        "wrapped" => Exception::http(Failure::Import(number)),
        "context" => Err::<(), _>(number).context("while importing").unwrap_err().into(),
        "anyhow" => anyhow::anyhow!("just words").into(),
        "business" => Exception::http(Failure::Business(Business(17))),
        "locked" => Exception::http(Failure::Locked),
        "io" => io::Error::other("secret").into(),
        _ => panic!("secret"),
    })
}

struct Orders;

#[controller("/orders")]
impl Orders {
    #[get_mapping("/{how}")]
    fn show(
        #[path_variable] how: &str,
        #[request_param]
        #[valid(range(min = 1))]
        count: Option<u8>,
    ) -> Result<(), Exception> {
        let _ = count;
        fail(how)
    }

    #[exception_handler]
    #[response_status(422)]
    fn number(
        _: &ParseIntError,
        uri: Uri,
        #[path_variable] how: &str,
        #[request_header] x_trace: Option<&str>,
    ) -> String {
        format!("orders: {uri} {how} {x_trace:?}")
    }

    #[exception_handler]
    #[response_status(200)]
    async fn business(&self, error: &Business) -> Value {
        json!({ "code": error.0 })
    }
}

struct Stock;

#[controller("/stock")]
impl Stock {
    #[get_mapping("/{how}")]
    fn show(#[path_variable] how: &str) -> Result<(), Exception> {
        fail(how)
    }

    #[get_mapping("/secured")]
    #[secured(role = "admin")]
    fn secured() {}

    #[get_mapping("/absent")]
    fn absent() -> Option<u8> {
        None
    }

    #[get_mapping("/range")]
    fn range() -> Result<(), Response> {
        let headers = [("content-range", "bytes */9"), ("set-cookie", "own=1")];
        Err((StatusCode::RANGE_NOT_SATISFIABLE, headers, "too far").into_response())
    }

    #[post_mapping("/json")]
    fn json(_: Json<u8>) {}
}

struct Typed;

#[controller_advice]
impl Typed {
    #[exception_handler]
    fn anyhow(error: &anyhow::Error) -> String {
        format!("anyhow: {error}")
    }

    #[exception_handler]
    fn number(_: &ParseIntError) -> (StatusCode, &'static str) {
        (StatusCode::BAD_REQUEST, "advice: number")
    }

    #[exception_handler]
    fn failure(error: &Failure) -> String {
        format!("advice: {error}")
    }

    #[exception_handler]
    #[response_status(422)]
    fn invalid(errors: &BindErrors) -> Value {
        json!({ "invalid": errors.faults().iter().map(|fault| &fault.name).collect::<Vec<_>>() })
    }

    #[exception_handler]
    fn lost(_: &NoMapping) -> &'static str {
        "lost"
    }

    #[exception_handler]
    fn crashed(_: &Panic) -> &'static str {
        "crashed"
    }

    #[exception_handler]
    fn json(_: &JsonRejection) -> &'static str {
        "bad JSON"
    }
}

struct Restyle;

#[controller_advice]
impl Restyle {
    #[exception_handler]
    fn any(problem: &Problem) -> ([(&'static str, &'static str); 1], String) {
        let is_io = problem.cause().is_some_and(|cause| cause.find::<io::Error>().is_some());
        (
            [("set-cookie", "restyled=1")],
            format!("sorry: {}{}", problem.message(), if is_io { " (io)" } else { "" }),
        )
    }
}

struct ForStock;

#[controller_advice(controllers = [Stock])]
impl ForStock {
    #[exception_handler]
    fn number(_: &ParseIntError) -> &'static str {
        "stock only: number"
    }

    #[exception_handler]
    fn any(_: &Problem) -> &'static str {
        "stock only: any"
    }
}

fn app() -> App {
    App::new()
        .controller(Orders)
        .controller(Stock)
        .authenticator(by_name())
        .unannotated(Access::Public)
}

#[tokio::test]
async fn errors_by_type() {
    let client = Client::new(app().advice(Typed));
    assert_eq!(client.get("/stock/number").await.is(400).text(), "advice: number");
    for how in ["number", "wrapped", "context"] {
        let reply = client.get(&format!("/orders/{how}?count=2")).header("x-trace", "t").await;
        assert_eq!(
            reply.is(422).text(),
            format!("orders: /orders/{how}?count=2 {how} Some(\"t\")")
        );
    }
    assert_eq!(client.get("/orders/business").await.is(200).json(), json!({ "code": 17 }));
    assert_eq!(
        client.get("/orders/number?count=0").await.is(422).json(),
        json!({ "invalid": ["count"] })
    );
}

#[tokio::test]
async fn within_one_advice_the_outermost_error_wins() {
    let client = Client::new(app().advice(Typed));
    assert_eq!(client.get("/stock/wrapped").await.is(500).text(), "advice: the import failed");
    assert_eq!(client.get("/stock/context").await.is(400).text(), "advice: number");
    assert_eq!(client.get("/stock/anyhow").await.is(500).text(), "anyhow: just words");
}

#[tokio::test]
async fn a_handlers_200_keeps_the_errors_status() {
    let client = Client::new(app().advice(Typed));
    for (call, status, text) in [
        (client.get("/stock/locked"), 423, "advice: locked"),
        (client.get("/stock/panic"), 500, "crashed"),
        (client.get("/nowhere"), 404, "lost"),
        (client.post("/orders/1"), 405, "lost"),
        (client.post("/stock/json"), 415, "bad JSON"),
    ] {
        assert_eq!(call.await.is(status).text(), text);
    }
}

#[tokio::test]
async fn advice_is_asked_in_order_and_only_for_its_controllers() {
    let client = Client::new(app().advice(ForStock).advice(Restyle).advice(Typed));
    for (uri, text) in [
        ("/stock/wrapped", "stock only: number"),
        ("/stock/io", "stock only: any"),
        ("/stock/locked", "advice: locked"),
        ("/orders/io", "sorry: Internal Server Error (io)"),
    ] {
        assert_eq!(client.get(uri).await.text(), text);
    }
    Client::new(app().advice(ForStock)).post("/stock/io").await.refused(405, "");
}

#[tokio::test]
async fn the_catch_all_restyles_every_error_and_keeps_its_status_and_headers() {
    let client = Client::new(app().advice(Restyle));
    for (call, status, start, (name, value)) in [
        (
            client.get("/stock/secured"),
            401,
            "sorry: authentication",
            ("www-authenticate", "Bearer"),
        ),
        (client.get("/stock/secured").bearer("ann"), 403, "sorry: you lack", ("", "")),
        (client.post("/orders/1"), 405, "sorry: ", ("allow", "GET, HEAD, OPTIONS")),
        (client.get("/stock/absent"), 404, "sorry: Not Found", ("", "")),
        (client.get("/stock/locked"), 423, "sorry: locked", ("", "")),
        (client.get("/stock/panic"), 500, "sorry: Internal Server Error", ("", "")),
        (client.post("/stock/json"), 415, "sorry: Expected request", ("", "")),
        (client.get("/stock/range"), 416, "sorry: too far", ("content-range", "bytes */9")),
    ] {
        let reply = call.await;
        assert!(
            reply.is(status).text().starts_with(start) && !reply.text().contains("secret"),
            "{reply:?}"
        );
        assert_eq!(reply.header(name), value);
    }
    assert_eq!(client.get("/stock/range").await.headers.get_all("set-cookie").iter().count(), 2);
}

struct Clumsy;

#[controller("/clumsy")]
impl Clumsy {
    #[get_mapping("/{how}")]
    fn show(#[path_variable] how: &str) -> Result<(), Exception> {
        fail(how)
    }

    #[exception_handler]
    fn failure(_: &Failure, #[request_param] then: &str) -> Result<(), io::Error> {
        assert_eq!(then, "fail");
        Err(io::Error::other("the handler's own"))
    }

    #[exception_handler]
    fn any(_: &Problem, #[request_param] then: &str) -> &'static str {
        assert_eq!(then, "fail");
        "the controller's catch-all"
    }
}

#[tokio::test]
async fn the_controllers_catch_all_comes_after_typed_advice_and_before_the_advices() {
    let client = Client::new(App::new().controller(Clumsy).advice(Restyle).advice(Typed));
    assert_eq!(client.get("/clumsy/number?then=fail").await.text(), "advice: number");
    assert_eq!(
        client.get("/clumsy/io?then=fail").await.is(500).text(),
        "the controller's catch-all"
    );
}

#[tokio::test]
async fn when_an_exception_handler_fails_the_error_answers_for_itself() {
    let (logs, _guard) = Journal::of_logs();
    let client = Client::new(App::new().controller(Clumsy).advice(Restyle).advice(Typed));
    for query in ["then=fail", "then=panic", "unbound"] {
        client.get(&format!("/clumsy/locked?{query}")).await.refused(423, "locked");
        assert!(logs.take().contains("an exception handler failed"));
    }
    client.get("/clumsy/io?then=panic").await.refused(500, "Internal Server Error");
}

struct Mistaken;

#[controller_advice]
impl Mistaken {
    #[exception_handler]
    fn one(_: &io::Error) {}

    #[exception_handler]
    fn other(_: &std::io::Error) {}
}

#[test]
fn two_exception_handlers_for_one_type_are_a_build_error() {
    let error = App::new().advice(Mistaken).build().unwrap_err();
    let faults: Vec<String> = error.faults().collect();
    assert_eq!(faults.len(), 1, "{error}");
    assert!(
        faults[0].contains("exception_handlers.rs:")
            && faults[0].contains("`one` and `other` both handle")
    );
}
