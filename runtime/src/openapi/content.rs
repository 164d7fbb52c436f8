//! The `content` of a request or a response: a schema for each media type.

use serde_json::{Value, json};

pub(super) const JSON: &str = "application/json";
pub(super) const BYTES: &str = "application/octet-stream";
pub(super) const FORM: &str = "application/x-www-form-urlencoded";
pub(super) const MULTIPART: &str = "multipart/form-data";
pub(super) const ANY: &str = "*/*";

pub(super) fn binary() -> Value {
    json!({ "type": "string", "format": "binary" })
}

/// Adds a media type to a `content` map. With an open schema, the media type says what it holds.
pub(super) fn add_content(content: &mut Value, media: &str, schema: Value) {
    let essence = media.split(';').next().unwrap_or(media).trim();
    let is_open = schema == json!({}) || schema == true;
    let is_structured = essence.ends_with("/json")
        || essence.ends_with("+json")
        || [FORM, MULTIPART].contains(&essence);
    if is_structured || !is_open && schema != binary() {
        add_alternative(&mut content[media]["schema"], schema);
    } else if essence.starts_with("text/") {
        add_alternative(&mut content[media]["schema"], json!({ "type": "string" }));
    } else {
        add_alternative(
            &mut content[media]["schema"],
            if essence == ANY { json!({}) } else { binary() },
        );
        // Generators drop a body whose media types they all do not know.
        add_alternative(&mut content[BYTES]["schema"], binary());
    }
}

fn add_alternative(slot: &mut Value, schema: Value) {
    let is_bare_choice = slot.as_object().is_some_and(|keywords| keywords.len() == 1);
    if slot.is_null() || *slot == schema {
        *slot = schema;
    } else if let Some(choices) =
        slot.get_mut("anyOf").and_then(Value::as_array_mut).filter(|_| is_bare_choice)
    {
        choices.extend((!choices.contains(&schema)).then_some(schema));
    } else {
        *slot = json!({ "anyOf": [slot.take(), schema] });
    }
}
