//! The request headers that had a say in the choice of a mapping, which a cache must know.

use std::sync::Arc;

use axum::http::{HeaderName, Method, header};

use super::{Route, choice::Path};
use crate::exchange::Exchange;

/// `Accept` is not among them: it counts only where the mappings offer different types.
pub(super) fn by_conditions(
    routes: &[Arc<Route>],
    path: &Path<'_>,
    exchange: &Exchange,
) -> Vec<HeaderName> {
    let is_read = matches!(*exchange.method(), Method::GET | Method::HEAD);
    let mut names = Vec::new();
    for route in routes {
        let conditions = &route.conditions;
        let by_type = is_read && !conditions.consumes.is_empty();
        if (by_type || !conditions.headers.is_empty())
            && conditions.method_of(exchange).is_some()
            && route.locate(path, exchange).is_some()
        {
            let named = conditions.headers.iter().filter_map(|own| own.name.parse().ok());
            // The host is a part of every cache's key.
            for name in named.chain(by_type.then_some(header::CONTENT_TYPE)) {
                names.extend((name != header::HOST && !names.contains(&name)).then_some(name));
            }
        }
    }
    names
}
