//! Joining a controller's mapping with a handler's.

use std::collections::HashMap;

use axum::http::Method;
use axum_mvc_pattern::{Condition, MediaRange, Pattern, SyntaxError, combine};

use super::{Mapping, Mistakes, Spec, assembly::Entry};
use crate::{binding::Need, routing::Conditions};

fn or_else(
    own: &'static [&'static str],
    default: &'static [&'static str],
) -> &'static [&'static str] {
    if own.is_empty() { default } else { own }
}

fn sorted<T: Ord>(
    items: impl Iterator<Item = Result<T, SyntaxError>>,
) -> Result<Vec<T>, SyntaxError> {
    let mut items = items.collect::<Result<Vec<T>, _>>()?;
    items.sort();
    items.dedup();
    Ok(items)
}

/// Every path of the controller with every path of the handler, on every host.
pub(super) fn patterns(
    outer: &Mapping,
    own: &Mapping,
) -> Result<Vec<(Pattern, Option<Pattern>)>, SyntaxError> {
    let mut hosts = or_else(own.hosts, outer.hosts)
        .iter()
        .map(|host| Pattern::parse_host(host).map(Some))
        .collect::<Result<Vec<_>, _>>()?;
    hosts.extend(hosts.is_empty().then_some(None));
    let mut paths: Vec<Pattern> = Vec::new();
    for prefix in or_else(outer.paths, &[""]) {
        for path in or_else(own.paths, &[""]) {
            let path = combine(prefix, path)?;
            hosts.iter().flatten().try_for_each(|host| path.check_beside_host(host))?;
            if paths.iter().all(|earlier| earlier.as_str() != path.as_str()) {
                paths.push(path);
            }
        }
    }
    Ok(paths
        .iter()
        .flat_map(|path| hosts.iter().map(|host| (path.clone(), host.clone())))
        .collect())
}

pub(super) fn conditions(outer: &Mapping, handler: &Spec) -> Result<Conditions, SyntaxError> {
    let own = &handler.mapping;
    let mut methods: Vec<Method> = Vec::new();
    for method in outer
        .methods
        .iter()
        .filter(|_| !own.fixed)
        .chain(own.methods)
        .filter_map(|name| name.parse().ok())
    {
        methods.extend((!methods.contains(&method)).then_some(method));
    }
    let parse_headers =
        |texts: &[&str]| sorted(texts.iter().map(|text| Condition::parse_header(text)));
    let media = |mapping: &Mapping, accept: bool| {
        let listed = if accept { mapping.produces } else { mapping.consumes };
        let headers = parse_headers(mapping.headers)?;
        let from_headers = headers
            .iter()
            .filter_map(Condition::as_media)
            .filter(|(is_accept, _)| *is_accept == accept);
        sorted(
            listed
                .iter()
                .map(|text| MediaRange::parse(text))
                .chain(from_headers.map(|(_, range)| range)),
        )
    };
    let nearest = |accept| {
        media(own, accept)
            .and_then(|own| if own.is_empty() { media(outer, accept) } else { Ok(own) })
    };
    let mut headers = parse_headers(&[outer.headers, own.headers].concat())?;
    headers.retain(|condition| condition.as_media().is_none());
    Ok(Conditions {
        methods,
        params: sorted(outer.params.iter().chain(own.params).map(|text| Condition::parse(text)))?,
        headers,
        consumes: nearest(false)?,
        produces: nearest(true)?,
        body_is_optional: handler
            .needs
            .any(|need| matches!(need, Need::Body { required: false, .. })),
    })
}

/// The conditions as they would be written.
pub(crate) fn words(host: Option<&Pattern>, conditions: &Conditions) -> Vec<String> {
    fn each<'a>(kind: &'a str, items: &'a [impl ToString]) -> impl Iterator<Item = String> {
        items.iter().map(move |item| format!("{kind} {}", item.to_string()))
    }
    let host = host.map(|host| format!("host {}", host.as_str()));
    let Conditions { params, headers, consumes, produces, .. } = conditions;
    host.into_iter()
        .chain(each("param", params))
        .chain(each("header", headers))
        .chain(each("consumes", consumes))
        .chain(each("produces", produces))
        .collect()
}

pub(super) fn check_identical(entries: &[Entry<'_>], mistakes: &mut Mistakes) {
    let mut seen = HashMap::new();
    for entry in entries {
        let methods = entry.conditions.methods.iter().map(Method::as_str);
        for method in methods.chain(entry.conditions.methods.is_empty().then_some("any method")) {
            let Conditions { params, headers, consumes, produces, .. } = &entry.conditions;
            let key = (
                method,
                entry.pattern.outline(),
                entry.host.as_ref().map(Pattern::outline),
                (params, headers, consumes, produces),
            );
            if let Some(earlier) = seen.insert(key, entry.handler) {
                let message = format!(
                    "`{}` maps {method} {} just as `{}` does at {}; change the path or method of one, or add a condition",
                    entry.handler.name,
                    entry.pattern.as_str(),
                    earlier.name,
                    earlier.place,
                );
                mistakes.add(entry.handler.place, message);
            }
        }
    }
}

/// Each entry's place by path, host, `params` and `headers`.
pub(super) fn ranks(entries: &[Entry<'_>]) -> Vec<usize> {
    let key = |entry: &Entry<'_>| {
        let host = entry.host.as_ref().map(Pattern::specificity);
        (entry.pattern.specificity(), host.is_none(), host, entry.conditions.weight())
    };
    let mut keys: Vec<_> = entries.iter().map(key).collect();
    keys.sort();
    entries.iter().map(key).map(|own| keys.partition_point(|other| *other < own)).collect()
}
