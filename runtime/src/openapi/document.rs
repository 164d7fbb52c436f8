//! The document: which operations it has, and what stands around them.

use std::collections::BTreeMap;

use axum::http::Method;
use serde_json::{Map, Value, json};

use super::{
    OpenApi, components, ids,
    operation::{self, Operation},
    schemas::Schemas,
    security::Schemes,
    template::Template,
    version_3_0, walk,
};
use crate::app::{App, Entry, Spec};

/// A mapping that takes any method is listed under the first five.
const METHODS: [Method; 8] = [
    Method::GET,
    Method::POST,
    Method::PUT,
    Method::PATCH,
    Method::DELETE,
    Method::HEAD,
    Method::OPTIONS,
    Method::TRACE,
];

pub(super) fn write(settings: &OpenApi, app: &App, entries: &[Entry<'_>]) -> Value {
    let entries = covered(settings, entries);
    let operations = operations(&entries);
    let mut document = json!({
        "openapi": "3.1.0",
        "info": { "title": settings.title, "version": settings.version },
        "paths": {},
    });
    if let Some(description) = &settings.description {
        document["info"]["description"] = description.as_str().into();
    }
    if !settings.servers.is_empty() {
        document["servers"] = settings.servers.iter().map(|url| json!({ "url": url })).collect();
    }
    add_tags(&mut document, &entries);
    let (mut schemas, mut schemes) = (Schemas::new(), Schemes::default());
    for (operation, id) in operations.iter().zip(ids::of(&operations)) {
        let method = operation.method.as_str().to_ascii_lowercase();
        document["paths"][&operation.path.text][method] =
            operation.write(id, app, &mut schemas, &mut schemes);
    }
    let schemas: Map<String, Value> = components::gather(schemas, &mut document["paths"]);
    document["components"] = json!({ "schemas": schemas, "securitySchemes": schemes.0 });
    walk::each_schema(&mut document, &mut walk::spell_out_booleans);
    if settings.is_3_0 {
        version_3_0::convert(&mut document);
    }
    settings.edits.iter().for_each(|edit| edit.apply(&mut document));
    document
}

/// In an order that does not depend on that of registration. A controller's keep their own.
fn covered<'a>(settings: &OpenApi, entries: &'a [Entry<'a>]) -> Vec<&'a Entry<'a>> {
    let is_covered = |entry: &&Entry<'_>| {
        let rest = entry.pattern.as_str().strip_prefix(&settings.under);
        entry.handler.doc.is_some()
            && !entry.handler.mapping.hidden
            && !entry.owner.mapping.hidden
            && rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
    };
    let mut covered: Vec<_> = entries.iter().filter(is_covered).collect();
    covered.sort_by_cached_key(|entry| match entry.owner.owner {
        Some(_) => (None, identity(entry.owner)),
        None => (Some(entry.handler.place), identity(entry.handler)),
    });
    covered
}

/// Those that one macro writes can share a name and a line, but never all their mappings.
fn identity(spec: &Spec) -> impl Ord {
    let mappings =
        [spec].into_iter().chain(spec.handlers()).map(|Spec { mapping: own, .. }| {
            [own.paths, own.methods, own.params, own.headers, own.consumes, own.produces, own.hosts]
        });
    (spec.name, spec.place, mappings.collect::<Vec<_>>())
}

/// OpenAPI has one operation for a path and a method, so the mappings that share both are joined.
fn operations<'a>(entries: &[&'a Entry<'a>]) -> Vec<Operation<'a>> {
    let mut paths = BTreeMap::new();
    let mut operations = BTreeMap::new();
    for &entry in entries {
        let own = Template::of(entry.pattern.as_str());
        let path: &Template = paths.entry(own.outline.clone()).or_insert(own);
        let listed = if entry.methods().is_empty() { &METHODS[..5] } else { entry.methods() };
        for method in listed.iter().filter(|method| METHODS.contains(method)) {
            let new =
                || Operation { path: path.clone(), method: method.clone(), entries: Vec::new() };
            let key = (path.outline.clone(), method.to_string());
            operations.entry(key).or_insert_with(new).entries.push(entry);
        }
    }
    operations.into_values().collect()
}

/// A controller's doc comment describes its own tags, and not those that a handler chose.
fn add_tags(document: &mut Value, entries: &[&Entry<'_>]) {
    let mut tags: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for entry in entries {
        for tag in operation::tags(entry) {
            let (texts, doc) = (tags.entry(tag).or_default(), entry.owner.mapping.doc);
            let is_described = operation::controller_tags(entry.owner).contains(tag);
            texts.extend((is_described && !doc.is_empty() && !texts.contains(&doc)).then_some(doc));
        }
    }
    let tag = |(name, texts): (&str, Vec<&str>)| match texts.is_empty() {
        true => json!({ "name": name }),
        false => json!({ "name": name, "description": texts.join("\n\n") }),
    };
    if !tags.is_empty() {
        document["tags"] = tags.into_iter().map(tag).collect();
    }
}
