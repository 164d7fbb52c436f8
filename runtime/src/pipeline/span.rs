//! The `tracing` span of a request.

use std::{
    fmt,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
};

use axum::http::StatusCode;
use tracing::{Span, field::Empty, level_filters::LevelFilter};

use crate::exchange::Exchange;

type Hook = dyn Fn(&Span, &Exchange) + Send + Sync;

/// Among the settings: what was given to `App::on_span`.
#[derive(Clone, Default)]
pub(crate) struct SpanHook(pub(crate) Vec<Arc<Hook>>);

/// Whether no subscriber would take the span.
#[inline]
pub(super) fn is_off() -> bool {
    LevelFilter::current() < LevelFilter::INFO
}

/// It has the pattern and not the path, whose values may be private. `tracing-opentelemetry` reads
/// the `otel.` fields, and takes a name only before the span is entered.
pub(super) fn open(exchange: &Exchange, is_forward: bool) -> Span {
    let (method, route) = (exchange.method(), exchange.handler_info().map(|own| &*own.pattern));
    if is_forward {
        return tracing::info_span!("request", http.request.method = %method, http.route = route);
    }
    let span = tracing::info_span!(
        "request",
        http.request.method = %method,
        http.route = route,
        otel.name = %Name(method.as_str(), route),
        otel.kind = %"server",
        otel.status_code = Empty,
        http.response.status_code = Empty,
        request_id = Empty,
    );
    if !span.is_disabled()
        && let Some(SpanHook(hooks)) = exchange.settings().parts.get()
    {
        // The span is opened before the steps that answer a panic.
        if catch_unwind(AssertUnwindSafe(|| hooks.iter().for_each(|hook| hook(&span, exchange))))
            .is_err()
        {
            tracing::error!("the function given to App::on_span panicked");
        }
    }
    span
}

/// `tracing-opentelemetry` exports a number only if it is an `i64`.
pub(super) fn record_status(span: &Span, status: StatusCode) {
    span.record("http.response.status_code", i64::from(status.as_u16()));
    if status.is_server_error() {
        span.record("otel.status_code", "error");
    }
}

/// The method and the route. A name must be one of few, and a client can make up any method.
struct Name<'a>(&'a str, Option<&'a str>);

impl fmt::Display for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.0 {
            "GET" | "POST" | "PUT" | "DELETE" | "PATCH" | "HEAD" | "OPTIONS" | "QUERY"
            | "CONNECT" | "TRACE" => self.0,
            _ => "HTTP",
        })?;
        self.1.map_or(Ok(()), |route| f.write_str(" ").and_then(|()| f.write_str(route)))
    }
}
