//! The document: paths, operations and security schemes.

use std::collections::{BTreeMap, HashSet};

use axum::http::Method;
use serde_json::{Map, Value, json};

use super::{
    OpenApi,
    parameters::{self, Parameter},
    responses,
    schemas::{Schemas, add_content},
    template::Template,
};
use crate::{
    app::{App, Entry},
    binding::Need,
    security::{Place, TokenSource},
};

const METHODS: [&str; 8] = ["get", "post", "put", "patch", "delete", "head", "options", "trace"];

struct Writer<'a> {
    app: &'a App,
    schemas: Schemas,
    schemes: Map<String, Value>,
    operation_ids: HashSet<String>,
}

pub(super) fn write(settings: &OpenApi, app: &App, entries: &[Entry<'_>]) -> Value {
    let covered = |entry: &&Entry<'_>| {
        let rest = entry.pattern.as_str().strip_prefix(&settings.under);
        entry.handler.doc.is_some()
            && !entry.handler.mapping.hidden
            && !entry.owner.mapping.hidden
            && rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
    };
    // OpenAPI has one operation for a path and a method, so the mappings that share both are joined.
    let mut paths: BTreeMap<String, (Template, BTreeMap<&str, Vec<&Entry<'_>>>)> = BTreeMap::new();
    for entry in entries.iter().filter(covered) {
        let template = Template::of(entry.pattern.as_str());
        let (_, operations) =
            paths.entry(template.outline.clone()).or_insert_with(|| (template, BTreeMap::new()));
        for (index, method) in METHODS.into_iter().enumerate() {
            let declared =
                entry.methods().iter().any(|own| own.as_str().eq_ignore_ascii_case(method));
            if declared || entry.methods().is_empty() && index < 5 {
                operations.entry(method).or_default().push(entry);
            }
        }
    }
    let mut writer =
        Writer { app, schemas: Schemas::new(), schemes: Map::new(), operation_ids: HashSet::new() };
    let mut document = json!({
        "openapi": "3.1.0",
        "info": { "title": settings.title, "version": settings.version },
        "paths": {},
    });
    settings
        .description
        .iter()
        .for_each(|description| document["info"]["description"] = description.as_str().into());
    for (template, operations) in paths.values() {
        for (method, sharing) in operations {
            document["paths"][&template.text][*method] =
                writer.operation(template, method, sharing);
        }
    }
    let schemas = writer.schemas.finish(&mut document);
    document["components"] = json!({ "schemas": schemas, "securitySchemes": writer.schemes });
    document
}

impl Writer<'_> {
    fn operation(&mut self, template: &Template, method: &str, sharing: &[&Entry<'_>]) -> Value {
        let method = Method::from_bytes(method.to_ascii_uppercase().as_bytes()).ok();
        let mut operation = json!({ "operationId": self.unique_id(sharing[0]), "responses": {} });
        let (mut lists, mut security, mut body_required) = (Vec::new(), Vec::new(), true);
        for entry in sharing {
            let types = entry.described_types(method.as_ref());
            let described: Vec<_> = entry
                .descriptions(method.as_ref())
                .map(|(_, own)| own)
                .chain(types.iter().map(|own| &own.description))
                .collect();
            let mut inputs = parameters::of(entry, template, &mut self.schemas);
            parameters::add_described(&mut inputs.parameters, &described);
            for (media, content) in inputs.content.as_object().into_iter().flatten() {
                add_content(
                    &mut operation["requestBody"]["content"],
                    media,
                    content["schema"].clone(),
                );
            }
            body_required &= inputs.body_required;
            lists.push(inputs.parameters);
            responses::add_all(
                &mut operation["responses"],
                self.app,
                entry,
                &described,
                &mut self.schemas,
            );
            for requirement in self.security(entry) {
                security.extend((!security.contains(&requirement)).then_some(requirement));
            }
        }
        if let Some(body) = operation.get_mut("requestBody") {
            body["required"] = body_required.into();
        }
        operation["parameters"] = joined(&lists).iter().map(Parameter::to_value).collect();
        operation["security"] = if security == [json!({})] { json!([]) } else { security.into() };
        let mut access: Vec<&str> = sharing.iter().map(|entry| &*entry.access).collect();
        access.dedup();
        operation["x-access"] = access.join("; or ").into();
        if let Some(controller) = sharing.iter().find(|entry| entry.owner.owner.is_some()) {
            operation["tags"] = json!([controller.owner.name]);
        }
        let docs = sharing
            .iter()
            .filter_map(|entry| Some(entry.handler.doc.as_ref()?.text))
            .filter(|doc| !doc.is_empty());
        let doc = docs.collect::<Vec<_>>().join("\n\n");
        let (summary, description) = doc.split_once("\n\n").unwrap_or((&doc, ""));
        for (key, text) in
            [("summary", summary.replace('\n', " ")), ("description", description.to_owned())]
        {
            (!text.is_empty()).then(|| operation[key] = text.into());
        }
        operation
    }

    fn unique_id(&mut self, entry: &Entry<'_>) -> String {
        let stem = entry.owner.owner.map(|_| format!("{}_", entry.owner.name)).unwrap_or_default()
            + entry.handler.name;
        let stem = entry.handler.mapping.name.map_or(stem, str::to_owned);
        let mut candidates =
            [stem.clone()].into_iter().chain((2..).map(|number| format!("{stem}_{number}")));
        candidates.find(|id| self.operation_ids.insert(id.clone())).unwrap_or_default()
    }

    /// The alternatives, of which `{}` means "no credentials".
    fn security(&mut self, entry: &Entry<'_>) -> Vec<Value> {
        let reads_caller = entry.handler.needs.any(|need| matches!(need, Need::User { .. }));
        let required = entry
            .endpoint
            .gate
            .as_ref()
            .is_some_and(|gate| gate.rule.is_some() || gate.needs_url_rule);
        let authenticators = entry.endpoint.gate.iter().flat_map(|gate| &gate.authenticators.list);
        let sources = authenticators
            .filter(|_| required || reads_caller)
            .flat_map(|registered| &registered.sources);
        let mut alternatives: Vec<Value> =
            sources.map(|source| json!({ self.scheme(source): [] })).collect();
        alternatives.extend((!required).then(|| json!({})));
        alternatives
    }

    fn scheme(&mut self, TokenSource { place, name }: &TokenSource) -> String {
        let lower = name.to_ascii_lowercase();
        let key = |place: &str| json!({ "type": "apiKey", "in": place, "name": name });
        let (id, scheme) = match place {
            Place::Scheme if lower == "bearer" || lower == "basic" => {
                (lower.clone(), json!({ "type": "http", "scheme": lower }))
            }
            Place::Scheme => {
                let description = format!("`{name} <token>`");
                (
                    lower,
                    json!({ "type": "apiKey", "in": "header", "name": "Authorization", "description": description }),
                )
            }
            Place::Header => (format!("header-{lower}"), key("header")),
            Place::Cookie => (format!("cookie-{lower}"), key("cookie")),
            Place::Query => (format!("query-{lower}"), key("query")),
        };
        let id = id.replace(|c: char| !c.is_ascii_alphanumeric() && !"._-".contains(c), "_");
        self.schemes.insert(id.clone(), scheme);
        id
    }
}

/// Each parameter once. It is required if every mapping requires it.
fn joined(lists: &[Vec<Parameter>]) -> Vec<Parameter> {
    let same = |a: &Parameter, b: &Parameter| a.place == b.place && a.name == b.name;
    let mut all: Vec<Parameter> = Vec::new();
    for parameter in lists.iter().flatten() {
        let required =
            lists.iter().all(|list| list.iter().any(|own| same(own, parameter) && own.required));
        match all.iter_mut().find(|known| same(known, parameter)) {
            None => all.push(Parameter { required, ..parameter.clone() }),
            Some(known) if known.schema == parameter.schema => {}
            Some(known) => match (
                known.schema.get_mut("enum").and_then(Value::as_array_mut),
                parameter.schema["enum"].as_array(),
            ) {
                (Some(values), Some(more)) => {
                    *values = values
                        .iter()
                        .chain(more.iter().filter(|new| !values.contains(new)))
                        .cloned()
                        .collect()
                }
                _ => known.schema = json!({ "anyOf": [known.schema.take(), parameter.schema] }),
            },
        }
    }
    all
}
