//! The `tracing` span of a request.

use tracing::{Span, level_filters::LevelFilter};

use crate::exchange::Exchange;

/// Whether no subscriber would take the span.
#[inline]
pub(super) fn is_off() -> bool {
    LevelFilter::current() < LevelFilter::INFO
}

/// It has the pattern and not the path, whose values may be private.
pub(super) fn open(exchange: &Exchange) -> Span {
    let route = exchange.handler_info().map(|handler| &*handler.pattern);
    tracing::info_span!("request", http.request.method = %exchange.method(), http.route = route)
}
