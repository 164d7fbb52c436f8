//! The answer when no mapping matches in full.

use std::sync::Arc;

use axum::{
    http::{HeaderName, Method, StatusCode, header},
    response::{IntoResponse, Response},
};
use axum_mvc_pattern::MediaRange;

use super::{Conditions, Route, choice::Path, conditions::Asked};
use crate::{
    error::{BoxFuture, Exception, HttpError, NoMapping},
    exchange::Exchange,
    pipeline::Bound,
};

/// Each test narrows the mappings down; the first that leaves none gives the status.
/// `None` if that depends on a form that is not yet read.
#[cold]
pub(super) fn explain(
    routes: &[Arc<Route>],
    path: &Path<'_>,
    exchange: &Exchange,
) -> Option<NoMapping> {
    let asked = Asked::new(exchange);
    let located = routes.iter().filter(|route| route.locate(path, exchange).is_some());
    let mut left: Vec<&Conditions> = located.map(|route| &route.conditions).collect();
    let mut narrow = |test: &dyn Fn(&Conditions) -> bool| {
        let before = left.clone();
        left.retain(|conditions| test(conditions));
        (left.is_empty() && !before.is_empty()).then_some(before)
    };
    if let Some(before) = narrow(&|conditions| conditions.method_of(exchange).is_some()) {
        let allowed = allowed(&before);
        let error =
            NoMapping::new(StatusCode::METHOD_NOT_ALLOWED, format!("this path takes {allowed}"));
        return Some(error.header(header::ALLOW, &allowed));
    }
    if let Some(before) = narrow(&|conditions| conditions.consumes(&asked).is_some()) {
        let types = media_types(before.iter().flat_map(|conditions| &conditions.consumes));
        let error = NoMapping::new(
            StatusCode::UNSUPPORTED_MEDIA_TYPE,
            one_of("the Content-Type is not supported", &types),
        );
        let for_patch = if exchange.method() == Method::PATCH { &*types } else { "" };
        let error = error.header(header::ACCEPT, &types);
        return Some(error.header(HeaderName::from_static("accept-patch"), for_patch));
    }
    if let Some(before) = narrow(&|conditions| conditions.produces(&asked).is_some()) {
        let types = media_types(before.iter().flat_map(|conditions| &conditions.produces));
        let error = NoMapping::new(
            StatusCode::NOT_ACCEPTABLE,
            one_of("nothing here suits the Accept header", &types),
        );
        return Some(error.header(header::ACCEPT, &types));
    }
    if left.is_empty() || left.iter().any(|conditions| conditions.params.is_empty()) {
        return Some(NoMapping::not_found());
    }
    if exchange.has_unread_form() {
        return None;
    }
    if left.iter().any(|conditions| conditions.params_hold(exchange)) {
        return Some(NoMapping::not_found());
    }
    let each = left.iter().map(|conditions| {
        conditions.params.iter().map(ToString::to_string).collect::<Vec<_>>().join(" and ")
    });
    let mut wanted: Vec<String> = each.collect();
    wanted.dedup();
    let message = format!("the parameters must be: {}", wanted.join(", or "));
    Some(NoMapping::new(StatusCode::BAD_REQUEST, message))
}

fn one_of(message: &str, types: &str) -> String {
    if types.is_empty() { message.to_owned() } else { format!("{message}; use one of: {types}") }
}

fn media_types<'a>(ranges: impl Iterator<Item = &'a MediaRange>) -> String {
    let mut types: Vec<&str> =
        ranges.filter(|range| !range.negated).map(|range| range.mime.as_ref()).collect();
    types.sort_unstable();
    types.dedup();
    types.join(", ")
}

fn allowed(mappings: &[&Conditions]) -> String {
    const USUAL: [Method; 6] =
        [Method::GET, Method::HEAD, Method::POST, Method::PUT, Method::PATCH, Method::DELETE];
    let mut allowed = Vec::new();
    for method in USUAL
        .iter()
        .chain(mappings.iter().flat_map(|conditions| &conditions.methods))
        .chain([&Method::OPTIONS])
    {
        let taken = method == Method::OPTIONS
            || mappings.iter().any(|conditions| conditions.method(method).is_some());
        if taken && !allowed.contains(&method.as_str()) {
            allowed.push(method.as_str());
        }
    }
    allowed.join(", ")
}

/// The `Allow` of what would be a 405 is the whole answer to OPTIONS.
pub(crate) fn answer_options<'a>(
    _: &'a Bound,
    exchange: &'a mut Exchange,
) -> BoxFuture<'a, Result<Response, Exception>> {
    let error = exchange.data.locals.get::<NoMapping>().map(HttpError::problem);
    let headers = error.map(|problem| problem.headers().clone()).unwrap_or_default();
    Box::pin(async { Ok(headers.into_response()) })
}
