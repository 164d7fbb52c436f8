//! From OpenAPI 3.1 to 3.0, whose schemas are an older dialect of JSON Schema.

use serde_json::{Map, Value, json};

use super::walk::{each_schema, members};

/// All that a 3.0 schema may hold, besides extensions. Without the rest, it only allows more.
const KEYWORDS: [&str; 36] = [
    "$ref",
    "additionalProperties",
    "allOf",
    "anyOf",
    "default",
    "deprecated",
    "description",
    "discriminator",
    "enum",
    "example",
    "exclusiveMaximum",
    "exclusiveMinimum",
    "externalDocs",
    "format",
    "items",
    "maxItems",
    "maxLength",
    "maxProperties",
    "maximum",
    "minItems",
    "minLength",
    "minProperties",
    "minimum",
    "multipleOf",
    "not",
    "nullable",
    "oneOf",
    "pattern",
    "properties",
    "readOnly",
    "required",
    "title",
    "type",
    "uniqueItems",
    "writeOnly",
    "xml",
];

pub(super) fn convert(document: &mut Value) {
    document["openapi"] = "3.0.3".into();
    each_schema(document, &mut |schema| {
        schema.as_object_mut().into_iter().for_each(convert_schema)
    });
    for operation in members(&mut document["paths"]).flat_map(members) {
        operation["responses"].as_object_mut().into_iter().for_each(replace_default);
    }
}

/// progenitor counts `default` as a success too, and allows one type of success.
fn replace_default(responses: &mut Map<String, Value>) {
    let Some(default) = responses.remove("default") else { return };
    // With no body, it only says that the handler chooses its status.
    if default.get("content").is_some() {
        for range in ["4XX", "5XX"] {
            responses.insert(range.into(), default.clone());
        }
    }
}

fn convert_schema(schema: &mut Map<String, Value>) {
    if let Some(value) = schema.remove("const") {
        schema.insert("enum".into(), json!([value]));
    }
    if let Some(example) = schema.get("examples").and_then(|examples| examples.get(0)).cloned() {
        schema.insert("example".into(), example);
    }
    for (exclusive, bound) in [("exclusiveMinimum", "minimum"), ("exclusiveMaximum", "maximum")] {
        if let Some(number) = schema.get_mut(exclusive).filter(|value| value.is_number()) {
            let number = std::mem::replace(number, true.into());
            schema.insert(bound.into(), number);
        }
    }
    if let Some(Value::Array(members)) = schema.remove("prefixItems") {
        schema.insert(
            "items".into(),
            any_of(members.into_iter().chain(schema.get("items").cloned())),
        );
    }
    if let Some(Value::Object(patterns)) = schema.remove("patternProperties") {
        let others = schema.remove("additionalProperties").filter(Value::is_object);
        schema.insert("additionalProperties".into(), any_of(patterns.into_values().chain(others)));
    }
    convert_type(schema);
    convert_null_choice(schema);
    schema.retain(|keyword, value| {
        (KEYWORDS.contains(&keyword.as_str()) || keyword.starts_with("x-"))
            && (keyword != "required" || *value != json!([]))
    });
    // What stands beside a reference is ignored.
    if schema.len() > 1
        && let Some(reference) = schema.remove("$ref")
        && let Value::Array(all) = schema.entry("allOf").or_insert(json!([]))
    {
        all.push(json!({ "$ref": reference }));
    }
}

fn any_of(choices: impl Iterator<Item = Value>) -> Value {
    let mut distinct = Vec::new();
    choices.for_each(|choice| distinct.extend((!distinct.contains(&choice)).then_some(choice)));
    match distinct.len() {
        0 => json!({}),
        1 => distinct.remove(0),
        _ => json!({ "anyOf": distinct }),
    }
}

/// A schema has one type, and `null` is none.
fn convert_type(schema: &mut Map<String, Value>) {
    let mut types = match schema.remove("type") {
        Some(Value::Array(types)) => types,
        Some(one) => vec![one],
        None => return,
    };
    if types.extract_if(.., |own| own == "null").count() > 0 {
        schema.insert("nullable".into(), true.into());
    }
    let items =
        types.contains(&"array".into()).then(|| schema.remove("items").unwrap_or(json!({})));
    let mut choices = types
        .iter()
        .map(|own| match items.as_ref().filter(|_| own == "array") {
            Some(items) => json!({ "type": own, "items": items }),
            None => json!({ "type": own }),
        })
        .peekable();
    let converted =
        if choices.peek().is_some() { any_of(choices) } else { json!({ "enum": [null] }) };
    schema.extend(converted.as_object().cloned().unwrap_or_default());
}

/// `Option<Note>` is a choice of `Note` and `null`, which by now is a converted schema.
fn convert_null_choice(schema: &mut Map<String, Value>) {
    let Some(Value::Array(choices)) =
        schema.get_mut("anyOf").filter(|choices| choices.get(1).is_some())
    else {
        return;
    };
    if choices
        .extract_if(.., |choice| *choice == json!({ "nullable": true, "enum": [null] }))
        .count()
        == 0
    {
        return;
    }
    if choices.len() == 1
        && !schema.contains_key("allOf")
        && let Some(only) = schema.remove("anyOf")
    {
        schema.insert("allOf".into(), only);
    }
    schema.insert("nullable".into(), true.into());
}
