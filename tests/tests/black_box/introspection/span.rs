//! The `tracing` span of a request.

use axum_mvc::prelude::*;
use axum_mvc_tests::Client;

use crate::lifecycle::support::Journal;

struct Users;

#[controller("/users")]
impl Users {
    #[get_mapping("/{id}")]
    #[layer(tower::limit::ConcurrencyLimitLayer::new(1))]
    async fn show(#[path_variable] id: u8) -> Result<(), Exception> {
        tokio::task::yield_now().await;
        tracing::info!("in the handler");
        if id == 0 { Err("broken".into()) } else { Ok(()) }
    }

    #[get_mapping("/me")]
    fn me() -> Forward {
        Forward::to("/users/1")
    }
}

struct Logging;

impl Interceptor for Logging {
    async fn pre_handle(&self, _: &mut Exchange) -> Result<Flow, Exception> {
        tracing::info!("in pre_handle");
        Ok(Flow::Continue)
    }

    async fn after_completion(&self, _: &Exchange, _: &Outcome) {
        tracing::info!("in after_completion");
    }
}

const SHOW: &str = r#"request{http.request.method=GET http.route="/users/{id}""#;

async fn logged(uri: &str) -> String {
    let (logs, _guard) = Journal::of_logs();
    Client::new(App::new().controller(Users).interceptor(Logging.scoped().early())).get(uri).await;
    logs.take()
}

#[track_caller]
fn line<'a>(logs: &'a str, words: &str) -> &'a str {
    logs.lines()
        .find(|line| line.contains(words))
        .unwrap_or_else(|| panic!("no {words:?} in {logs}"))
}

#[tokio::test]
async fn events_are_in_a_span_with_the_pattern_and_not_the_values() {
    let logs = logged("/users/0?token=secret").await;
    for words in ["in pre_handle", "in the handler", "request failed", "in after_completion"] {
        assert!(line(&logs, words).contains(SHOW), "{logs}");
    }
    assert!(!logs.contains("secret") && !logs.contains("/users/0"), "{logs}");
}

#[tokio::test]
async fn a_request_that_no_mapping_takes_has_a_span_with_no_route() {
    assert!(
        line(&logged("/nowhere").await, "in pre_handle")
            .contains("request{http.request.method=GET otel.name=GET otel.kind=server}")
    );
}

#[tokio::test]
async fn a_forward_has_a_span_inside_the_first() {
    let spans =
        format!(r#"http.route="/users/me" otel.name=GET /users/me otel.kind=server}}:{SHOW}}}"#);
    assert!(line(&logged("/users/me").await, "in the handler").contains(&spans));
}
