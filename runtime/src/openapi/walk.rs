//! Visiting the schemas and the references in a document.

use serde_json::{Value, json};

/// Visits every schema of a document, each after those inside it.
pub(super) fn each_schema(document: &mut Value, visit: &mut impl FnMut(&mut Value)) {
    in_operations(&mut document["paths"], visit);
    members(&mut document["components"]["schemas"]).for_each(|schema| within(schema, visit));
}

pub(super) fn in_operations(value: &mut Value, visit: &mut impl FnMut(&mut Value)) {
    match value {
        Value::Object(object) => {
            for (key, member) in object {
                match key.as_str() {
                    "schema" => within(member, visit),
                    // Their keys are the user's names.
                    "security" | "encoding" => {}
                    _ => in_operations(member, visit),
                }
            }
        }
        Value::Array(items) => items.iter_mut().for_each(|item| in_operations(item, visit)),
        _ => {}
    }
}

pub(super) fn within(schema: &mut Value, visit: &mut impl FnMut(&mut Value)) {
    for (keyword, value) in schema.as_object_mut().into_iter().flatten() {
        match keyword.as_str() {
            // As `false`, these two are understood everywhere.
            "additionalProperties" | "unevaluatedProperties" if *value == false => {}
            "additionalProperties"
            | "unevaluatedProperties"
            | "items"
            | "unevaluatedItems"
            | "contains"
            | "propertyNames"
            | "contentSchema"
            | "not"
            | "if"
            | "then"
            | "else" => within(value, visit),
            "properties" | "patternProperties" | "dependentSchemas" | "$defs" | "allOf"
            | "anyOf" | "oneOf" | "prefixItems" => {
                members(value).for_each(|member| within(member, visit))
            }
            _ => {}
        }
    }
    visit(schema);
}

pub(super) fn members(value: &mut Value) -> impl Iterator<Item = &mut Value> {
    let (object, array) = match value {
        Value::Object(object) => (Some(object.values_mut()), None),
        Value::Array(array) => (None, Some(array)),
        _ => (None, None),
    };
    object.into_iter().flatten().chain(array.into_iter().flatten())
}

/// `true` and `false` are schemas, but generators fail on them.
pub(super) fn spell_out_booleans(schema: &mut Value) {
    match schema {
        Value::Bool(true) => *schema = json!({}),
        Value::Bool(false) => *schema = json!({ "not": {} }),
        _ => {}
    }
}
