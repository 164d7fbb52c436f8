//! JSON Schemas, as types are read and as they are written.

use percent_encoding::percent_decode_str;
use schemars::{SchemaGenerator, generate::SchemaSettings};
use serde_json::{Value, json};

use crate::description::{ParameterDoc, SchemaFn};

/// Where references point until the components have their names.
pub(super) const INPUT: &str = "#/input/";
pub(super) const OUTPUT: &str = "#/output/";

/// A field with a default is optional in a request and present in a response, so there are two.
pub(super) struct Schemas {
    pub(super) input: SchemaGenerator,
    pub(super) output: SchemaGenerator,
}

impl Schemas {
    pub(super) fn new() -> Self {
        let at = |path: &'static str| {
            SchemaSettings::draft2020_12()
                .with(|settings| settings.definitions_path = path[1..].into())
        };
        Self {
            input: at(INPUT).for_deserialize().into_generator(),
            output: at(OUTPUT).for_serialize().into_generator(),
        }
    }

    pub(super) fn output(&mut self, schema: Option<SchemaFn>) -> Value {
        schema.map_or(json!({}), |schema| schema(&mut self.output).to_value())
    }

    pub(super) fn input(&mut self, schema: Option<SchemaFn>) -> Value {
        schema.map_or(json!({}), |schema| schema(&mut self.input).to_value())
    }

    pub(super) fn plain_input(&mut self, schema: SchemaFn) -> Value {
        let schema = self.input(Some(schema));
        self.plain(&schema)
    }

    /// The schema of a parameter, with the rules from `#[valid(…)]`.
    pub(super) fn constrained(&mut self, doc: &ParameterDoc) -> Value {
        let mut schema = doc.schema.map_or(json!({}), |schema| self.plain_input(schema));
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

    /// The schema of a value that is sent as text: no reference, no `null`, and an enum as a list.
    pub(super) fn plain(&self, schema: &Value) -> Value {
        let mut schema = without_null(if schema.is_object() { schema.clone() } else { json!({}) });
        // A newtype can refer to itself.
        for _ in 0..8 {
            let name = schema["$ref"].as_str().and_then(|reference| name_under(INPUT, reference));
            let Some(referred) = name.and_then(|name| self.input.definitions().get(&name)) else {
                break;
            };
            schema = without_null(replacing("$ref", referred, &schema));
        }
        list_variants(&mut schema);
        schema
    }

    /// Whether a value has names of its own under its name, as in `range[from]` or `rows[0][x]`.
    pub(super) fn is_nested(&self, schema: &Value) -> bool {
        let schema = self.plain(schema);
        schema["type"] == "object"
            || schema["type"] == "array" && self.plain(&schema["items"])["type"] == "object"
    }
}

/// The name of the definition that a reference points to.
pub(super) fn name_under(path: &str, reference: &str) -> Option<String> {
    let name = percent_decode_str(reference.strip_prefix(path)?).decode_utf8_lossy();
    Some(name.replace("~1", "/").replace("~0", "~"))
}

/// `inner`, with all that stands beside `keyword` in `outer`.
fn replacing(keyword: &str, inner: &Value, outer: &Value) -> Value {
    let mut keywords = inner.as_object().cloned().unwrap_or_default();
    let beside = outer.as_object().into_iter().flatten().filter(|(key, _)| *key != keyword);
    keywords.extend(beside.map(|(key, value)| (key.clone(), value.clone())));
    keywords.into()
}

/// Outside JSON, a value that is absent is not sent.
pub(super) fn without_null(mut schema: Value) -> Value {
    if let Some([inner, null]) = schema["anyOf"].as_array().map(Vec::as_slice)
        && null["type"] == "null"
    {
        schema = replacing("anyOf", inner, &schema);
    }
    if let Some([kind, null]) = schema["type"].as_array().map(Vec::as_slice)
        && null == "null"
    {
        schema["type"] = kind.clone();
    }
    if let Some(keywords) = schema.as_object_mut() {
        keywords.retain(|keyword, value| keyword != "default" || !value.is_null());
        if let Some(Value::Array(values)) = keywords.get_mut("enum") {
            values.retain(|value| !value.is_null());
        }
    }
    schema
}

/// Variants with doc comments come as a `oneOf`, which generators make no enum of.
fn list_variants(schema: &mut Value) {
    let Some(variants) = schema["oneOf"].as_array() else { return };
    let (mut values, mut lines) = (Vec::new(), Vec::new());
    for variant in variants {
        match (&variant["const"], &variant["enum"]) {
            (Value::String(value), _) => {
                values.push(value.as_str().into());
                lines.extend(
                    variant["description"].as_str().map(|text| format!("- `{value}`: {text}")),
                );
            }
            (_, Value::Array(more)) if variant["type"] == "string" => {
                values.extend_from_slice(more)
            }
            _ => return,
        }
    }
    let own = schema["description"].as_str().unwrap_or_default();
    let description = format!("{own}\n\n{}", lines.join("\n")).trim().to_owned();
    *schema = replacing("oneOf", &json!({ "type": "string", "enum": values }), schema);
    if !description.is_empty() {
        schema["description"] = description.into();
    }
}
