use std::collections::HashSet;

use axum_mvc::{ForwardedHeader, RequestIds};
use serde_json::json;

use super::*;
use crate::lifecycle::support::Journal;

#[get_mapping("/seen")]
fn seen(
    #[request_attribute] request_id: String,
    #[request_header] x_request_id: Option<String>,
) -> String {
    tracing::info!("in the handler");
    format!("{request_id} {}", x_request_id.unwrap_or_default())
}

#[get_mapping("/returned")]
fn returned(#[request_param] own: Option<String>) -> Problem {
    own.into_iter()
        .fold(Problem::new(StatusCode::CONFLICT), |problem, id| problem.with("request_id", id))
}

fn client() -> Client {
    let app = site().routes(routes![seen, returned]).interceptor(RequestIds::new());
    Client::new(app.trusted_proxies(ForwardedHeader::XForwardedFor, ["10.0.0.0/8"]))
}

fn is_fresh(id: &str) -> bool {
    id.len() == 32 && id.bytes().all(|byte| byte.is_ascii_hexdigit())
}

#[tokio::test]
async fn every_answer_has_an_id_of_its_own_and_a_problem_repeats_it() {
    let mut ids = HashSet::new();
    for (call, status) in every_ending(&client()) {
        let reply = call.await;
        let id = reply.is(status).header("x-request-id");
        assert!(is_fresh(id) && ids.insert(id.to_owned()), "{reply:?}");
        if status >= 400 {
            assert_eq!(reply.json()["request_id"], id);
        }
    }
}

#[tokio::test]
async fn a_returned_problem_gets_the_id_unless_it_has_its_own() {
    let reply = client().get("/returned").await;
    let id = reply.header("x-request-id");
    assert_eq!(reply.json(), json!({ "title": "Conflict", "status": 409, "request_id": id }));
    let own = client().get("/returned?own=mine").await;
    assert_eq!(own.text(), r#"{"title":"Conflict","status":409,"request_id":"mine"}"#);
}

#[tokio::test]
async fn the_handler_and_its_log_lines_have_the_id() {
    let (logs, _guard) = Journal::of_logs();
    let reply = client().get("/seen").await;
    let id = reply.header("x-request-id");
    assert_eq!(reply.ok(), format!("{id} "));
    let logs = logs.take();
    assert!(logs.contains(&format!("request_id={id}}}")), "{logs}");
}

#[tokio::test]
async fn an_incoming_id_counts_only_from_a_trusted_proxy_and_if_it_is_plain() {
    let send = |peer: &str, id: &[u8]| client().get("/seen").peer(peer).header("x-request-id", id);
    for id in ["a", "Root=1-67891233-abcdef;x", &"a".repeat(128)] {
        assert_eq!(send("10.0.0.1", id.as_bytes()).await.ok(), format!("{id} {id}"));
    }
    let appended = send("10.0.0.1", b"forged").header("x-request-id", "ours").await;
    assert_eq!(appended.header("x-request-id"), "ours");

    let odd: [&[u8]; 7] = [b"", b"a b", b"a\tb", b"a\"", b"a}: x", b"caf\xc3\xa9", &[b'a'; 129]];
    let odd = odd.map(|id| ("10.0.0.1", id));
    for (peer, id) in odd.into_iter().chain([("192.0.2.1", &b"plain"[..])]) {
        let reply = send(peer, id).await;
        let id = reply.header("x-request-id");
        assert!(is_fresh(id), "{reply:?}");
        assert_eq!(reply.ok(), format!("{id} {id}"));
    }
}
