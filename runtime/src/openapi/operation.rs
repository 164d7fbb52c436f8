//! One path and method, from the mappings that share them.

use std::slice;

use axum::http::Method;
use serde_json::{Value, json};

use super::{
    content::add_content,
    parameters::{self, Parameter},
    request_body, responses,
    route::Route,
    schemas::Schemas,
    security::Schemes,
    template::Template,
};
use crate::app::{App, Entry, Spec};

pub(super) struct Operation<'a> {
    pub(super) path: Template,
    pub(super) method: Method,
    /// One at least.
    pub(super) entries: Vec<&'a Entry<'a>>,
}

impl Operation<'_> {
    pub(super) fn write(
        &self,
        id: String,
        app: &App,
        schemas: &mut Schemas,
        schemes: &mut Schemes,
    ) -> Value {
        let mut operation = json!({ "operationId": id, "responses": {} });
        let (mut lists, mut security, mut body_required) = (Vec::new(), Vec::new(), true);
        for entry in &self.entries {
            let route = Route::new(app, entry, &self.method);
            let mut parameters = parameters::of(&route, &self.path, schemas);
            let body = request_body::of(&route, &mut parameters, schemas);
            for (media, schema) in body.content {
                let content = &mut operation["requestBody"]["content"];
                request_body::add_encoding(content, &media, &schema, schemas);
                add_content(content, &media, schema);
            }
            body_required &= body.required;
            lists.push(parameters);
            responses::add_all(&mut operation["responses"], &route, schemas);
            for requirement in schemes.requirements(&route) {
                security.extend((!security.contains(&requirement)).then_some(requirement));
            }
        }
        if let Some(body) = operation.get_mut("requestBody") {
            body["required"] = body_required.into();
        }
        operation["parameters"] = joined(&lists).iter().map(|own| own.to_value(schemas)).collect();
        operation["security"] = if security == [json!({})] { json!([]) } else { security.into() };
        self.add_words(&mut operation);
        operation
    }

    fn add_words(&self, operation: &mut Value) {
        let entries = || self.entries.iter();
        let mut access: Vec<&str> = entries().map(|entry| &*entry.access).collect();
        access.dedup();
        operation["x-access"] = access.join("; or ").into();
        if let Some(tags) = entries().map(|entry| tags(entry)).find(|tags| !tags.is_empty()) {
            operation["tags"] = tags.into();
        }
        if entries().all(|entry| entry.handler.mapping.deprecated || entry.owner.mapping.deprecated)
        {
            operation["deprecated"] = true.into();
        }
        let docs = entries().filter_map(|entry| Some(entry.handler.doc.as_ref()?.text));
        let doc = docs.filter(|doc| !doc.is_empty()).collect::<Vec<_>>().join("\n\n");
        let (summary, description) = doc.split_once("\n\n").unwrap_or((&doc, ""));
        for (key, text) in
            [("summary", summary.replace('\n', " ")), ("description", description.to_owned())]
        {
            (!text.is_empty()).then(|| operation[key] = text.into());
        }
    }
}

pub(super) fn tags<'a>(entry: &Entry<'a>) -> &'a [&'static str] {
    match entry.handler.mapping.tags {
        [] => controller_tags(entry.owner),
        own => own,
    }
}

pub(super) fn controller_tags(controller: &Spec) -> &[&'static str] {
    match controller.mapping.tags {
        [] if controller.owner.is_some() => slice::from_ref(&controller.name),
        own => own,
    }
}

/// Each parameter once. It is required if every mapping requires it.
fn joined(lists: &[Vec<Parameter>]) -> Vec<Parameter> {
    let mut all: Vec<Parameter> = Vec::new();
    for parameter in lists.iter().flatten() {
        let required =
            lists.iter().all(|list| list.iter().any(|own| own.is(parameter) && own.required));
        match all.iter_mut().find(|known| known.is(parameter)) {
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
