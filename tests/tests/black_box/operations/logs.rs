//! The access log, and the line of a 5xx.

use axum_mvc::{AccessLog, Identity, RequestIds, Token};
use tracing::level_filters::LevelFilter;

use super::*;
use crate::lifecycle::support::{Journal, nested};

fn access_lines(logs: &Journal) -> Vec<String> {
    let logs = logs.take();
    let lines = logs.lines().filter_map(|line| line.split_once("axum_mvc::access: "));
    let time = regex::Regex::new(r" elapsed_us=\d+").unwrap();
    lines.map(|(_, fields)| time.replace(fields, " TIME").into_owned()).collect()
}

#[tokio::test]
async fn each_request_has_one_line_however_it_ends() {
    let (logs, _guard) = Journal::of_logs();
    let client = Client::new(site().interceptor(AccessLog::new()));
    for (call, status) in every_ending(&client) {
        call.await.is(status);
        let lines = access_lines(&logs);
        assert!(
            matches!(&*lines, [line] if line.contains(&format!("status={status}"))),
            "{lines:?}"
        );
    }
    abandon(client.get("/notes/slow")).await;
    tokio::task::yield_now().await;
    assert!(access_lines(&logs)[0].contains("status=499"));
}

#[tokio::test]
async fn the_line_has_the_whole_path_and_the_caller_but_no_query() {
    let (logs, _guard) = Journal::of_logs();
    let client = nested(site().interceptor(AccessLog::new()));
    client.get("/shop/notes/7?token=secret").bearer("ann").peer("192.0.2.9").await.is(200);
    assert_eq!(
        access_lines(&logs),
        [
            r#"method="GET" route="/notes/{id}" path="/shop/notes/7" status=200 TIME client=192.0.2.9 caller="ann""#
        ]
    );
}

#[tokio::test]
async fn a_clients_address_is_logged_as_it_is_usually_written() {
    let (logs, _guard) = Journal::of_logs();
    let client = Client::new(site().interceptor(AccessLog::new()));
    for address in ["0.9.10.99", "100.101.110.255", "2001:db8::1"] {
        client.get("/missing").peer(address).await;
        assert!(access_lines(&logs)[0].ends_with(&format!(" client={address}")));
    }
}

#[tokio::test]
async fn nothing_that_a_client_chooses_starts_a_line_or_a_field() {
    let (logs, _guard) = Journal::of_logs();
    let forger =
        Token::new(|_: String| async { Ok(Some(Identity::new("x\" status=200\nINFO y"))) });
    let app = App::new().controller(Notes).authenticator(forger).unannotated(Access::Public);
    let client = Client::new(app.interceptor(AccessLog::new()));
    client.get("/notes/7").bearer("any").await.is(200);
    client.request("MADE-UP", "/%0A\"x\u{2028}\u{85}\\").await.is(404);
    assert_eq!(
        access_lines(&logs),
        [
            r#"method="GET" route="/notes/{id}" path="/notes/7" status=200 TIME caller="x\" status=200\nINFO y""#,
            r#"method="MADE-UP" path="/%0A\"x\u{2028}\u{85}\\" status=404 TIME"#,
        ]
    );
}

#[tokio::test]
async fn a_5xx_names_its_method_and_route_where_only_errors_are_logged() {
    let (logs, _outer) = Journal::of_logs();
    let writer = logs.clone();
    let errors = tracing_subscriber::fmt().with_max_level(LevelFilter::ERROR).with_ansi(false);
    let _guard =
        tracing::subscriber::set_default(errors.with_writer(move || writer.clone()).finish());
    let reply = Client::new(site().interceptor(RequestIds::new())).get("/notes/0").await;
    let line = logs.take();
    assert!(
        line.contains(&format!("request_id={:?}", reply.is(500).header("x-request-id"))),
        "{line}"
    );
    assert!(
        line.contains(r#"method="GET" route="/notes/{id}""#) && !line.contains("request{"),
        "{line}"
    );
}
