use axum_mvc::{Metrics, Restriction, Rule};
use metrics_exporter_prometheus::PrometheusBuilder;

use super::*;

fn lines(text: &str, start: &str) -> Vec<String> {
    let all = text.lines().filter_map(|line| line.strip_prefix(start));
    let short = |line: &str| line.replace("http_request_", "").replace("http_response_", "");
    let mut all: Vec<_> =
        all.map(|line| short(line).replace(r#",url_scheme="http""#, "")).collect();
    all.sort();
    all
}

#[tokio::test]
async fn each_request_counts_once_and_no_client_adds_a_labels_value() {
    let recorder = PrometheusBuilder::new().build_recorder();
    let _guard = axum_mvc::metrics::set_default_local_recorder(&recorder);
    let client = Client::new(site().interceptor(Metrics::new()));
    for (call, status) in every_ending(&client) {
        call.await.is(status);
    }
    for number in 0..20 {
        let target = format!("x{number}://host{number}/path{number}");
        client.request(&format!("M{number}"), &target).await.is(404);
    }
    assert_eq!(
        lines(&recorder.handle().render(), "http_server_request_duration_count"),
        [
            r#"{method="GET",http_route="/notes/latest",status_code="200"} 1"#,
            r#"{method="GET",http_route="/notes/secret",status_code="401"} 1"#,
            r#"{method="GET",http_route="/notes/{id}",status_code="200"} 1"#,
            r#"{method="GET",http_route="/notes/{id}",status_code="400"} 1"#,
            r#"{method="GET",http_route="/notes/{id}",status_code="500"} 2"#,
            r#"{method="GET",status_code="308"} 1"#,
            r#"{method="GET",status_code="404"} 1"#,
            r#"{method="OPTIONS",status_code="200"} 1"#,
            r#"{method="POST",status_code="405"} 1"#,
            r#"{method="_OTHER",status_code="404"} 20"#,
        ]
    );
}

#[tokio::test]
async fn a_request_is_active_until_its_client_leaves() {
    let recorder = PrometheusBuilder::new().build_recorder();
    let _guard = axum_mvc::metrics::set_default_local_recorder(&recorder);
    let active = || lines(&recorder.handle().render(), "http_server_active_requests");
    abandon(Client::new(site().interceptor(Metrics::new())).get("/notes/slow")).await;
    assert_eq!(active(), [r#"{method="GET"} 1"#]);
    tokio::task::yield_now().await;
    assert_eq!(active(), [r#"{method="GET"} 0"#]);
    assert!(recorder.handle().render().contains(r#"status_code="499"} 1"#));
}

#[tokio::test]
async fn two_applications_share_the_exporter_under_prometheuss_names() {
    let open = Client::new(site().interceptor(Metrics::new()).prometheus(Access::Public));
    open.get("/notes/7").await.is(200);
    axum_mvc::metrics::counter!("notes.read").increment(3);

    let restriction = Restriction::ip_list("office").and(Rule::role("ops"));
    let closed =
        Client::new(site().ip_list("office", ["10.0.0.0/8"]).prometheus_behind(restriction));
    closed.get("/metrics").peer("192.0.2.1").bearer("ops").await.is(403);
    closed.get("/metrics").peer("10.0.0.1").await.is(401);
    closed.get("/metrics").peer("10.0.0.1").bearer("ann").await.is(403);
    let reply = closed.get("/metrics").peer("10.0.0.1").bearer("ops").await;
    assert!(reply.header("content-type").starts_with("text/plain; version=0.0.4"));
    assert_eq!(lines(reply.ok(), "notes_read_total"), [" 3"]);
    let buckets = reply.ok().lines().filter(|line| line.contains("/notes/{id}"));
    let bounds = buckets.filter_map(|line| {
        let labels = line.strip_prefix("http_server_request_duration_seconds_bucket")?;
        labels.split("le=\"").nth(1)?.split('"').next()
    });
    assert_eq!(
        bounds.collect::<Vec<_>>().join(" "),
        "0.005 0.01 0.025 0.05 0.075 0.1 0.25 0.5 0.75 1 2.5 5 7.5 10 +Inf"
    );
}
