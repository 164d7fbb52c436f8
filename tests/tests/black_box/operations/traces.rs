//! The request's span, as `tracing-opentelemetry` exports it.

use std::collections::HashMap;

use axum_mvc::RequestIds;
use opentelemetry::{
    Value,
    propagation::TextMapPropagator,
    trace::{SpanKind, Status, TracerProvider},
};
use opentelemetry_sdk::{
    propagation::TraceContextPropagator,
    trace::{InMemorySpanExporter, SdkTracerProvider, SpanData},
};
use tracing_opentelemetry::OpenTelemetrySpanExt;
use tracing_subscriber::layer::SubscriberExt;

use super::*;
use crate::lifecycle::support::Journal;

async fn exported(call: impl FnOnce(&Client) -> Call) -> Vec<SpanData> {
    let _others = Journal::of_logs();
    let exporter = InMemorySpanExporter::default();
    let provider = SdkTracerProvider::builder().with_simple_exporter(exporter.clone()).build();
    let layer = tracing_opentelemetry::layer().with_tracer(provider.tracer("notes"));
    let _guard = tracing::subscriber::set_default(tracing_subscriber::registry().with(layer));
    let app = site().interceptor(RequestIds::new()).on_span(|span, exchange| {
        let sent = exchange.header("traceparent").unwrap_or_default();
        let headers = HashMap::from([("traceparent".to_owned(), sent.to_owned())]);
        span.set_parent(TraceContextPropagator::new().extract(&headers)).unwrap();
    });
    call(&Client::new(app)).await;
    exporter.get_finished_spans().unwrap()
}

fn attribute<'a>(span: &'a SpanData, name: &str) -> &'a Value {
    let found = span.attributes.iter().find(|own| own.key.as_str() == name);
    &found.unwrap_or_else(|| panic!("no {name} in {span:?}")).value
}

#[tokio::test]
async fn a_server_span_has_the_route_and_the_status_and_continues_the_callers_trace() {
    let (trace, parent) = ("0af7651916cd43dd8448eb211c80319c", "b7ad6b7169203331");
    let sent = format!("00-{trace}-{parent}-01");
    let spans = exported(|client| client.get("/notes/7").header("traceparent", sent)).await;
    let [span] = &*spans else { panic!("{spans:?}") };
    assert_eq!((&*span.name, &span.span_kind), ("GET /notes/{id}", &SpanKind::Server));
    assert_eq!(attribute(span, "http.route").as_str(), "/notes/{id}");
    assert_eq!(attribute(span, "http.request.method").as_str(), "GET");
    assert_eq!(attribute(span, "http.response.status_code"), &Value::I64(200));
    assert_eq!(attribute(span, "request_id").as_str().len(), 32);
    assert_eq!(span.span_context.trace_id().to_string(), trace);
    assert_eq!((&*span.parent_span_id.to_string(), &span.status), (parent, &Status::Unset));
}

#[tokio::test]
async fn only_a_5xx_is_an_error_and_no_client_chooses_a_name() {
    let failed = exported(|client| client.get("/notes/0")).await;
    assert!(matches!(failed[0].status, Status::Error { .. }));
    let unknown = exported(|client| client.request("MADE-UP", "/nowhere")).await;
    assert_eq!((&*unknown[0].name, &unknown[0].status), ("HTTP", &Status::Unset));
}

#[tokio::test]
async fn a_forward_is_a_child_and_no_second_server_span() {
    let spans = exported(|client| client.get("/notes/latest")).await;
    let [inner, outer] = &*spans else { panic!("{spans:?}") };
    assert_eq!((&inner.span_kind, &outer.span_kind), (&SpanKind::Internal, &SpanKind::Server));
    assert_eq!(inner.parent_span_id, outer.span_context.span_id());
}

#[tokio::test]
async fn a_hook_that_panics_costs_no_request() {
    let (logs, _guard) = Journal::of_logs();
    Client::new(site().on_span(|_, _| panic!("oops"))).get("/notes/7").await.is(200);
    assert!(logs.take().contains("App::on_span panicked"));
}
