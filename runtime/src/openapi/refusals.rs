//! The errors that the library itself can raise for a route.

use std::any::TypeId;

use axum::http::Method;

use super::{route::Route, template::Template};
use crate::{
    binding::Need,
    error::{AccessDenied, BindErrors, NoMapping, Panic, Problem, Unauthenticated},
    security::{Gate, Registered, Rule},
};

/// Each status, with the type that an exception handler would take.
pub(super) fn of(route: &Route<'_>) -> Vec<(u16, TypeId)> {
    let (entry, conditions) = (route.entry, &route.entry.conditions);
    let gate = entry.endpoint.gate.as_ref();
    let reads_body =
        route.needs(|need| matches!(need, Need::Body { .. } | Need::Part { .. } | Need::RawBody));
    let binds =
        route.needs(|need| matches!(need, Need::Named(..) | Need::Body { .. } | Need::Part { .. }));
    let extracts = route.needs(|need| matches!(need, Need::Other | Need::RawBody));
    let has_variables = !entry.pattern.is_literal() || entry.host.is_some();
    let has_regex =
        Template::of(entry.pattern.as_str()).variables.iter().any(|(_, regex)| regex.is_some());
    let needs_caller = route.requires_caller() || gate.is_some_and(|gate| gate.url_rules.is_some());
    let absent = entry.handler.doc.as_ref().is_some_and(|doc| doc.may_be_absent)
        || route.needs(|need| matches!(need, Need::Model { .. }));
    let has_store = route.needs(|need| matches!(need, Need::User { .. } | Need::Session));
    let (other, unmatched) = (TypeId::of::<Problem>(), TypeId::of::<NoMapping>());
    let possible = [
        (400, TypeId::of::<BindErrors>(), binds),
        (400, other, extracts || has_variables && !binds),
        (400, TypeId::of::<Unauthenticated>(), needs_caller),
        (400, unmatched, !conditions.params.is_empty()),
        (401, TypeId::of::<Unauthenticated>(), needs_caller),
        (403, TypeId::of::<AccessDenied>(), gate.is_some_and(|gate| can_forbid(gate, route))),
        (404, other, absent || has_variables),
        (404, unmatched, has_regex || entry.host.is_some() || !conditions.headers.is_empty()),
        (406, unmatched, !conditions.produces.is_empty()),
        (413, other, reads_body),
        (415, other, reads_body),
        (415, unmatched, !conditions.consumes.is_empty()),
        (422, other, route.needs(|need| matches!(need, Need::RawBody))),
        (500, other, true),
        (500, TypeId::of::<Panic>(), true),
        (503, other, needs_caller || has_store),
    ];
    possible
        .into_iter()
        .filter(|(.., possible)| *possible)
        .map(|(status, by, _)| (status, by))
        .collect()
}

fn can_forbid(gate: &Gate, route: &Route<'_>) -> bool {
    let authenticators = if gate.authenticates { &gate.authenticators.list[..] } else { &[] };
    let is_ambient = |own: &Registered| {
        own.sources.is_empty() || own.sources.iter().any(|source| source.is_ambient())
    };
    let is_cross_site = ![Method::GET, Method::HEAD, Method::OPTIONS, Method::TRACE]
        .contains(route.method)
        && authenticators.iter().any(is_ambient);
    let is_other_kind = authenticators.iter().any(|own| own.user != authenticators[0].user)
        && route.needs(|need| matches!(need, Need::User { .. }));
    !gate.networks.is_empty()
        || gate.url_rules.is_some()
        || gate.rule.as_ref().is_some_and(|rule| *rule != Rule::authenticated())
        || !route.entry.handler.expressions.is_empty()
        || is_cross_site
        || is_other_kind
}
