//! Whose `#[cross_origin]` counts for a request that no mapping takes.

use std::sync::Arc;

use axum::http::Method;

use super::{Route, choice::Path};
use crate::{
    exchange::Exchange,
    pipeline::{Cors, preflight_method},
};

/// The policy for a request that no mapping matches in full: a preflight, which lacks the real
/// request's headers and body, or one that is refused. It is that of the likeliest mapping.
pub(super) fn policy<'r>(
    routes: &'r [Arc<Route>],
    path: &Path<'_>,
    exchange: &Exchange,
) -> Option<&'r Cors> {
    let asked = preflight_method(exchange).or(exchange.stands_for_get().then_some(Method::GET));
    let method = asked.unwrap_or_else(|| exchange.method().clone());
    let fitting = routes.iter().filter(|route| {
        route.conditions.method(&method).is_some() && route.locate(path, exchange).is_some()
    });
    let likeliest = fitting.min_by_key(|route| {
        let conditions = &route.conditions;
        let likely = conditions.params_hold(exchange) && conditions.headers_are_announced(exchange);
        (!likely, !route.is_literal, route.rank, route.endpoint.cors.is_none())
    });
    likeliest?.endpoint.cors.as_ref()
}
