//! An operation's responses.

use std::{borrow::Cow, collections::BTreeMap};

use axum::http::StatusCode;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde_json::{Value, json};

use super::schemas::{Schemas, add_content};
use crate::{
    app::{App, Entry, Role, Spec},
    binding::Need,
    description::{Description, ResponseDoc},
};

const PROBLEM: &str = "application/problem+json";

/// The schema of [`crate::Problem`]. Going through the generator keeps it apart from a user's type
/// of the same name.
struct ProblemSchema;

impl JsonSchema for ProblemSchema {
    fn schema_name() -> Cow<'static, str> {
        "Problem".into()
    }

    fn schema_id() -> Cow<'static, str> {
        "axum_mvc::Problem".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        problem_schema()
    }
}

fn problem_schema() -> Schema {
    let text = json!({ "type": "string" });
    let fault = json!({ "type": "object", "required": ["in", "name", "message"], "properties": { "in": text, "name": text, "message": text } });
    json_schema!({
        "type": "object",
        "description": "An error, by RFC 9457.",
        "required": ["title", "status"],
        "properties": {
            "type": text, "title": text, "status": { "type": "integer" }, "detail": text, "instance": text,
            "errors": { "type": "array", "items": fault },
        },
    })
}

/// The statuses that the library itself can answer this route with.
fn refusals(entry: &Entry<'_>) -> Vec<u16> {
    let needs = |test: fn(&Need) -> bool| entry.functions().any(|spec| spec.needs.any(test));
    let (gate, conditions) = (entry.endpoint.gate.as_ref(), &entry.conditions);
    let reads_body =
        needs(|need| matches!(need, Need::Body { .. } | Need::Part { .. } | Need::RawBody));
    let binds = reads_body
        || needs(|need| matches!(need, Need::Named(..) | Need::Other))
        || !entry.is_literal();
    let needs_caller = gate.is_some_and(|gate| gate.rule.is_some() || gate.url_rules.is_some());
    let absent = entry.handler.doc.as_ref().is_some_and(|doc| doc.may_be_absent)
        || needs(|need| matches!(need, Need::Model { .. }));
    let possible = [
        (400, binds || needs_caller || !conditions.params.is_empty()),
        (401, needs_caller),
        (403, gate.is_some()),
        (404, absent || !entry.is_literal() || !conditions.headers.is_empty()),
        (406, !conditions.produces.is_empty()),
        (413, reads_body),
        (415, reads_body || !conditions.consumes.is_empty()),
        (422, needs(|need| matches!(need, Need::RawBody))),
        (500, true),
        (503, needs_caller || needs(|need| matches!(need, Need::User { .. } | Need::Session))),
    ];
    possible.into_iter().filter(|(_, possible)| *possible).map(|(status, _)| status).collect()
}

impl Entry<'_> {
    fn is_literal(&self) -> bool {
        self.pattern.is_literal() && self.host.is_none()
    }
}

/// `None` stands for `default`: a status that only the running code knows.
fn add(responses: &mut Value, status: Option<u16>, media: &str, schema: Value) {
    let reason = status.and_then(|status| StatusCode::from_u16(status).ok()?.canonical_reason());
    let response = &mut responses[status.map_or("default".to_owned(), |status| status.to_string())];
    response["description"] = reason.unwrap_or("Any other answer").into();
    if !media.is_empty() && status != Some(204) {
        add_content(&mut response["content"], media, schema);
    }
}

fn schema_of(answer: &ResponseDoc, schemas: &mut Schemas) -> Value {
    match answer.media {
        PROBLEM => schemas.output(Some(SchemaGenerator::subschema_for::<ProblemSchema>)),
        "text/plain" | "text/html" => json!({ "type": "string" }),
        _ => schemas.output(answer.schema),
    }
}

fn declared_status(function: &Spec) -> Option<u16> {
    function.status.map(|status| status.as_u16())
}

pub(super) fn add_all(
    responses: &mut Value,
    app: &App,
    entry: &Entry<'_>,
    described: &[&Description],
    schemas: &mut Schemas,
) {
    let Some(doc) = &entry.handler.doc else { return };
    let produces = entry
        .conditions
        .produces
        .iter()
        .filter(|range| !range.negated)
        .map(|range| range.mime.essence_str());
    let (status, schema) =
        (declared_status(entry.handler).or(doc.answer.status), schema_of(&doc.answer, schemas));
    for media in produces.clone().chain((produces.count() == 0).then_some(doc.answer.media)) {
        add(responses, status, media, schema.clone());
    }

    let mut errors: Vec<Option<u16>> = refusals(entry).into_iter().map(Some).collect();
    for (status, _) in described.iter().flat_map(|description| &description.responses) {
        match status.as_u16() {
            status @ 400.. => errors.push(Some(status)),
            status => add(responses, Some(status), "", Value::Null),
        }
    }
    for (status, body) in described.iter().flat_map(|description| &description.response_bodies) {
        add(responses, Some(status.as_u16()), &body.media, schemas.output(body.schema));
    }
    let model_docs = entry.suppliers.iter().filter_map(|supplier| supplier.spec.doc.as_ref());
    for doc in model_docs.chain([doc]) {
        match &doc.error_statuses {
            Some(statuses) => errors.extend(statuses.iter().copied().map(Some)),
            None => errors.push(None),
        }
    }
    let problem = ResponseDoc { media: PROBLEM, ..ResponseDoc::default() };
    errors.iter().for_each(|status| add(responses, *status, PROBLEM, schema_of(&problem, schemas)));

    let groups = [entry.owner].into_iter().chain(app.advice_for(entry.owner));
    for catcher in groups
        .flat_map(|group| &group.members)
        .filter(|member| matches!(member.role, Role::Catcher { .. }))
    {
        let Some(answer) = catcher.doc.as_ref().map(|doc| doc.answer) else { continue };
        let statuses = match declared_status(catcher) {
            Some(status) => vec![Some(status)],
            // A 200 keeps the error's status.
            None if answer.status == Some(200) => errors.clone(),
            None => [&errors[..], &[answer.status]].concat(),
        };
        statuses
            .into_iter()
            .for_each(|status| add(responses, status, answer.media, schema_of(&answer, schemas)));
    }
    add_words(responses, described);
}

/// The interceptors' own words for their statuses, each once, and their headers.
fn add_words(responses: &mut Value, described: &[&Description]) {
    let mut texts: BTreeMap<StatusCode, Vec<&str>> = BTreeMap::new();
    for (status, text) in described.iter().flat_map(|description| &description.responses) {
        let known = texts.entry(*status).or_default();
        known.extend((!text.is_empty() && !known.contains(&&**text)).then_some(&**text));
    }
    for (status, texts) in texts.iter().filter(|(_, texts)| !texts.is_empty()) {
        responses[status.as_str()]["description"] = texts.join(" ").into();
    }
    for (status, name, text) in described.iter().flat_map(|description| &description.headers) {
        for (own, response) in responses.as_object_mut().into_iter().flatten() {
            if status.is_none_or(|status| status.as_str() == own) {
                response["headers"][title_case(name.as_str())] =
                    json!({ "description": text, "schema": { "type": "string" } });
            }
        }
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
