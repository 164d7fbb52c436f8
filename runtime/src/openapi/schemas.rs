//! JSON Schemas, as types are read and as they are written.

use schemars::{SchemaGenerator, generate::SchemaSettings};
use serde_json::{Map, Value, json};

use crate::description::{ParameterDoc, SchemaFn};

const SHARED: &str = "#/components/schemas/";
const INPUT: &str = "#/input/";

/// A field with a default is optional in a request and present in a response, so there are two.
pub(super) struct Schemas {
    input: SchemaGenerator,
    output: SchemaGenerator,
}

impl Schemas {
    pub(super) fn new() -> Self {
        let at = |path: &'static str| {
            SchemaSettings::draft2020_12()
                .with(|settings| settings.definitions_path = path[1..].into())
        };
        Self {
            input: at(INPUT).for_deserialize().into_generator(),
            output: at(SHARED).for_serialize().into_generator(),
        }
    }

    pub(super) fn output(&mut self, schema: Option<SchemaFn>) -> Value {
        schema.map_or(json!({}), |schema| schema(&mut self.output).to_value())
    }

    pub(super) fn input(&mut self, schema: Option<SchemaFn>) -> Value {
        schema.map_or(json!({}), |schema| schema(&mut self.input).to_value())
    }

    /// The schema of a parameter, with the rules from `#[valid(…)]`.
    pub(super) fn constrained(&mut self, doc: &ParameterDoc) -> Value {
        let schema = self.input(doc.schema);
        let mut schema = self.plain(&schema);
        let (least, most) = match schema["type"].as_str() {
            Some("array") => ("minItems", "maxItems"),
            Some("object") => ("minProperties", "maxProperties"),
            _ => ("minLength", "maxLength"),
        };
        for (keyword, bound) in [(least, doc.length.0), (most, doc.length.1)] {
            bound.into_iter().for_each(|bound| schema[keyword] = bound.into());
        }
        let item = if schema["items"].is_object() { &mut schema["items"] } else { &mut schema };
        for (keyword, value) in &doc.keywords {
            match value.as_str().filter(|_| *keyword == "spelling") {
                Some(format) => {
                    *item = json!({ "type": "string", "description": format!("In the format `{format}`.") })
                }
                None => item[*keyword] = value.clone(),
            }
        }
        schema
    }

    /// Follows references and drops `null`: outside JSON, a value that is absent is not sent.
    pub(super) fn plain(&self, schema: &Value) -> Value {
        let mut schema = if schema.is_object() { schema.clone() } else { json!({}) };
        for _ in 0..8 {
            let choices = schema["anyOf"]
                .as_array()
                .filter(|choices| choices.len() == 2 && choices[1]["type"] == "null");
            let referred = schema["$ref"]
                .as_str()
                .and_then(|reference| self.input.definitions().get(reference.strip_prefix(INPUT)?));
            let Some(Value::Object(mut inner)) =
                choices.map(|choices| &choices[0]).or(referred).cloned()
            else {
                break;
            };
            let beside = schema
                .as_object()
                .into_iter()
                .flatten()
                .filter(|(key, _)| !matches!(key.as_str(), "anyOf" | "$ref"));
            inner.extend(beside.map(|(key, value)| (key.clone(), value.clone())));
            schema = inner.into();
        }
        if let Some([kind, null]) = schema["type"].as_array().map(Vec::as_slice)
            && null == "null"
        {
            schema["type"] = kind.clone();
        }
        if let Some(keywords) = schema.as_object_mut() {
            keywords.retain(|keyword, value| keyword != "default" || !value.is_null());
            keywords
                .get_mut("enum")
                .and_then(Value::as_array_mut)
                .into_iter()
                .for_each(|values| values.retain(|value| !value.is_null()));
        }
        schema
    }

    /// Joins both sets, and points the document at the result. A type that is read otherwise than it
    /// is written gets `Input` after its name.
    pub(super) fn finish(mut self, document: &mut Value) -> Map<String, Value> {
        let (input, mut shared) =
            (self.input.take_definitions(true), self.output.take_definitions(true));
        let mut renamed: Vec<&String> = Vec::new();
        let pointed = |schema: &Value, renamed: &[&String]| {
            let mut schema = schema.clone();
            point(&mut schema, renamed);
            schema
        };
        while let Some((name, _)) = input.iter().find(|(name, schema)| {
            !renamed.contains(name)
                && shared.get(*name).is_some_and(|written| *written != pointed(schema, &renamed))
        }) {
            renamed.push(name);
        }
        point(document, &renamed);
        shared.extend(
            input
                .iter()
                .map(|(name, schema)| (final_name(name, &renamed), pointed(schema, &renamed))),
        );
        shared
    }
}

fn final_name(name: &str, renamed: &[&String]) -> String {
    if renamed.iter().any(|own| *own == name) { format!("{name}Input") } else { name.to_owned() }
}

fn point(value: &mut Value, renamed: &[&String]) {
    match value {
        Value::String(text) => {
            if let Some(name) = text.strip_prefix(INPUT) {
                *text = format!("{SHARED}{}", final_name(name, renamed));
            }
        }
        Value::Array(items) => items.iter_mut().for_each(|item| point(item, renamed)),
        Value::Object(members) => members.values_mut().for_each(|member| point(member, renamed)),
        _ => {}
    }
}

/// Adds a media type to a `content` map. A second schema for the same type is an alternative.
pub(super) fn add_content(content: &mut Value, media: &str, schema: Value) {
    let slot = &mut content[media]["schema"];
    if slot.is_null() || *slot == schema {
        *slot = schema;
    } else if let Some(choices) = slot.get_mut("anyOf").and_then(Value::as_array_mut) {
        choices.extend((!choices.contains(&schema)).then_some(schema));
    } else {
        *slot = json!({ "anyOf": [slot.take(), schema] });
    }
}
