//! An operation's responses.

use std::collections::BTreeMap;

use axum::http::StatusCode;
use serde_json::{Value, json};

use super::{
    answers::{self, Answer, Body},
    content::add_content,
    errors,
    route::Route,
    schemas::Schemas,
};
use crate::description::Position;

const SUCCESS: &str = "2XX";
const OTHER: &str = "default";

pub(super) fn add_all(responses: &mut Value, route: &Route<'_>, schemas: &mut Schemas) {
    let produces = route.entry.conditions.produces.iter().filter(|range| !range.negated);
    let produces: Vec<&str> = produces.map(|range| range.mime.essence_str()).collect();
    let returned = answers::returned(route.entry.handler, &route.types);
    let described = route
        .descriptions()
        .filter(|(position, _)| !matches!(position, Some(Position::Answer | Position::Error)))
        .flat_map(|(_, description)| answers::described(description));
    let (raised, others): (Vec<_>, Vec<_>) = described.partition(Answer::is_error);

    let mut successes = Vec::new();
    for answer in &returned {
        let key = key(answer, if answer.is_problem() { OTHER } else { SUCCESS });
        if key == SUCCESS {
            add(responses, OTHER, None, schemas);
        }
        if key.starts_with('2') && !produces.is_empty() {
            let schema = answer.body.as_ref().and_then(|body| body.schema);
            for media in &produces {
                add(responses, &key, Some(&Body { media: (*media).to_owned(), schema }), schemas);
            }
        } else {
            add(responses, &key, answer.body.as_ref(), schemas);
        }
        successes.extend(key.starts_with('2').then_some(key));
    }
    for answer in others.iter().chain(&errors::of(route, raised)) {
        add(responses, &key(answer, OTHER), answer.body.as_ref(), schemas);
    }
    add_words(responses, route, &successes);
}

fn key(answer: &Answer, unknown: &str) -> String {
    answer.status.map_or(unknown.to_owned(), |status| status.to_string())
}

fn add(responses: &mut Value, key: &str, body: Option<&Body>, schemas: &mut Schemas) {
    let reason = key.parse::<StatusCode>().ok().and_then(|status| status.canonical_reason());
    let response = &mut responses[key];
    if response["description"].is_null() {
        let unknown = if key == SUCCESS { "Success" } else { "Any other answer" };
        response["description"] = reason.unwrap_or(unknown).into();
    }
    if matches!(key, "301" | "302" | "303" | "307" | "308") && response["headers"].is_null() {
        response["headers"] = json!({ "Location": header("Where to go.") });
    }
    if let Some(body) = body.filter(|_| !matches!(key, "204" | "205" | "304")) {
        add_content(&mut response["content"], &body.media, schemas.output(body.schema));
    }
}

fn header(text: &str) -> Value {
    json!({ "description": text, "schema": { "type": "string" } })
}

/// The words that interceptors and types have for their statuses, each once, and their headers.
fn add_words(responses: &mut Value, route: &Route<'_>, successes: &[String]) {
    let mut texts: BTreeMap<String, Vec<&str>> = BTreeMap::new();
    let keys: Vec<String> =
        responses.as_object().into_iter().flatten().map(|(key, _)| key.clone()).collect();
    for (position, description) in route.descriptions() {
        let is_returned = matches!(position, Some(Position::Answer | Position::ResponsePart));
        // A returned value is in no error's answer, and the handler may replace its 200.
        let applies = |status: Option<StatusCode>, key: &&String| match status {
            Some(StatusCode::OK) | None if is_returned && !successes.is_empty() => {
                successes.contains(key)
                    && (status.is_none() || *key == "200" || !keys.contains(&"200".into()))
            }
            Some(status) if status.is_success() && !keys.contains(&status.as_str().into()) => {
                *key == SUCCESS
            }
            _ => status.is_none_or(|status| status.as_str() == *key),
        };
        for (status, text) in description.responses.iter().filter(|(_, text)| !text.is_empty()) {
            for key in keys.iter().filter(|key| applies(Some(*status), key)) {
                let known = texts.entry(key.clone()).or_default();
                known.extend((!known.contains(&&**text)).then_some(&**text));
            }
        }
        for (status, name, text) in &description.headers {
            for key in keys.iter().filter(|key| applies(*status, key)) {
                responses[key]["headers"][title_case(name.as_str())] = header(text);
            }
        }
    }
    for (key, texts) in texts {
        responses[key]["description"] = texts.join(" ").into();
    }
}

/// `Retry-After`, as headers are written in documents.
fn title_case(name: &str) -> String {
    let word = |word: &str| match word {
        "etag" => "ETag".to_owned(),
        "www" => "WWW".to_owned(),
        _ => {
            word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect()
        }
    };
    name.split('-').map(word).collect::<Vec<_>>().join("-")
}
