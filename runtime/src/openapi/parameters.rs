//! An operation's parameters and request body.

use serde_json::{Value, json};

use super::{
    schemas::{Schemas, add_content},
    template::Template,
};
use crate::{
    app::{Entry, on_empty_request},
    binding::{BodyKind, Named, Need},
    description::{Description, ParameterDoc},
    error::Source,
};

const FORM: &str = "application/x-www-form-urlencoded";
const MULTIPART: &str = "multipart/form-data";

/// One value by name.
#[derive(Clone, PartialEq)]
pub(super) struct Parameter {
    pub(super) place: &'static str,
    pub(super) name: String,
    pub(super) required: bool,
    pub(super) schema: Value,
}

impl Parameter {
    pub(super) fn to_value(&self) -> Value {
        let mut value = json!({ "in": self.place, "name": self.name, "required": self.required, "schema": self.schema });
        if let Some(description) =
            value["schema"].as_object_mut().and_then(|schema| schema.remove("description"))
        {
            value["description"] = description;
        }
        if self.place == "query" && self.schema["type"] == "object" {
            let is_flat = self.schema.get("x-flat").is_some();
            (value["style"], value["explode"]) =
                (if is_flat { "form" } else { "deepObject" }.into(), true.into());
        }
        value
    }
}

#[derive(Default)]
pub(super) struct Inputs {
    pub(super) parameters: Vec<Parameter>,
    /// The body's `content`, or null.
    pub(super) content: Value,
    pub(super) body_required: bool,
}

/// `names` are those of the path in the document, which another mapping may have chosen.
pub(super) fn of(entry: &Entry<'_>, names: &Template, schemas: &mut Schemas) -> Inputs {
    let (mut inputs, mut parts) = (Inputs::default(), Vec::new());
    let consumes: Vec<&str> = entry
        .conditions
        .consumes
        .iter()
        .filter(|range| !range.negated)
        .map(|range| range.mime.essence_str())
        .collect();
    for needs in entry.functions().map(|spec| &spec.needs) {
        for (index, need) in needs.list.iter().enumerate() {
            let doc = needs.docs.get(&index).cloned().unwrap_or_default();
            match *need {
                Need::Named(named, trial) => {
                    inputs.parameters.extend(named_values(
                        named,
                        on_empty_request(named, trial).is_some(),
                        &doc,
                        schemas,
                    ));
                }
                Need::Part { name, files, required } => {
                    let file = json!({ "type": "string", "format": "binary" });
                    let schema = match files {
                        Some(true) => json!({ "type": "array", "items": file }),
                        Some(false) => file,
                        None => schemas.input(doc.schema),
                    };
                    parts.push(Parameter {
                        place: "query",
                        name: name.to_owned(),
                        required,
                        schema,
                    });
                }
                Need::Body { kind, required } => {
                    let (usual, schema) = match kind {
                        BodyKind::Structured => ("application/json", schemas.input(doc.schema)),
                        BodyKind::Text => ("text/plain", schemas.constrained(&doc)),
                        BodyKind::Bytes => ("application/octet-stream", json!({})),
                    };
                    let media =
                        consumes.iter().copied().chain(consumes.is_empty().then_some(usual));
                    media.for_each(|media| add_content(&mut inputs.content, media, schema.clone()));
                    inputs.body_required = required;
                }
                Need::RawBody => {
                    add_content(&mut inputs.content, consumes.first().unwrap_or(&"*/*"), json!({}))
                }
                _ => {}
            }
        }
    }
    add_conditions(entry, &mut inputs.parameters);
    set_path_variables(&Template::of(entry.pattern.as_str()), names, &mut inputs.parameters);
    let form = if parts.is_empty() {
        consumes.iter().copied().find(|media| [FORM, MULTIPART].contains(media))
    } else {
        Some(MULTIPART)
    };
    if let Some(media) = form.filter(|_| inputs.content.is_null()) {
        parts.extend(inputs.parameters.extract_if(.., |parameter| parameter.place == "query"));
        let required: Vec<&str> =
            parts.iter().filter(|part| part.required).map(|part| &*part.name).collect();
        let properties: Value =
            parts.iter().map(|part| (part.name.clone(), part.schema.clone())).collect();
        add_content(
            &mut inputs.content,
            media,
            json!({ "type": "object", "properties": properties, "required": required }),
        );
        inputs.body_required = !required.is_empty();
    }
    inputs
}

/// Adds what interceptors read. One that the handler takes too keeps the handler's schema.
pub(super) fn add_described(parameters: &mut Vec<Parameter>, described: &[&Description]) {
    for own in described.iter().flat_map(|description| &description.parameters) {
        let place = match own.source {
            Source::Header => "header",
            Source::Cookie => "cookie",
            _ => "query",
        };
        let is_same = |known: &&mut Parameter| {
            known.place == place
                && (known.name == own.name
                    || place == "header" && known.name.eq_ignore_ascii_case(&own.name))
        };
        match parameters.iter_mut().find(is_same) {
            Some(known) => known.required |= own.required,
            None => parameters.push(Parameter {
                place,
                name: own.name.clone(),
                required: own.required,
                schema: json!({ "type": "string", "description": own.text }),
            }),
        }
    }
}

fn named_values(
    named: &Named,
    required: bool,
    doc: &ParameterDoc,
    schemas: &mut Schemas,
) -> Vec<Parameter> {
    let place = match named.source {
        Source::Path => "path",
        Source::Header => "header",
        Source::Cookie => "cookie",
        // OpenAPI has no way to put a matrix variable beside a path variable.
        Source::Matrix => return Vec::new(),
        _ => "query",
    };
    let mut schema = schemas.constrained(doc);
    if !doc.description.is_empty() {
        schema["description"] = doc.description.into();
    }
    if let Some(default) = named.default {
        let typed =
            serde_json::from_str::<Value>(default).ok().filter(|value| {
                match schema["type"].as_str() {
                    Some("integer" | "number") => value.is_number(),
                    kind => kind == Some("boolean") && value.is_boolean(),
                }
            });
        let listed =
            schema["enum"].as_array().is_none_or(|values| values.contains(&default.into()));
        let text = (schema["type"] == "string" && listed && schema.get("format").is_none())
            .then(|| default.into());
        typed.or(text).into_iter().for_each(|default| schema["default"] = default);
    }
    if !named.name.is_empty() {
        return vec![Parameter { place, name: named.name.to_owned(), required, schema }];
    }
    let Some(properties) = schema["properties"].as_object() else {
        schema["x-flat"] = true.into();
        return Vec::from_iter((place == "query").then(|| Parameter {
            place,
            name: "parameters".into(),
            required: false,
            schema,
        }));
    };
    let field = |(name, property): (&String, &Value)| {
        let own = schemas.plain(property);
        // An absent bool is false, and an absent list empty.
        let listed = schema["required"]
            .as_array()
            .is_some_and(|names| names.contains(&name.as_str().into()));
        let required = required && listed && own["type"] != "boolean" && own["type"] != "array";
        Parameter {
            place,
            name: if place == "header" { name.replace('_', "-") } else { name.clone() },
            required,
            schema: own,
        }
    };
    properties.iter().map(field).collect()
}

fn add_conditions(entry: &Entry<'_>, parameters: &mut Vec<Parameter>) {
    for (place, conditions) in
        [("query", &entry.conditions.params), ("header", &entry.conditions.headers)]
    {
        for condition in conditions.iter().filter(|condition| !condition.negated) {
            let known = parameters
                .extract_if(.., |known| known.place == place && known.name == condition.name)
                .last();
            let schema = match &condition.value {
                Some(value) => json!({ "type": "string", "enum": [value] }),
                None => known.map_or(json!({ "type": "string" }), |known| known.schema),
            };
            parameters.push(Parameter {
                place,
                name: condition.name.clone(),
                required: true,
                schema,
            });
        }
    }
}

/// Exactly the path's variables, whether or not the handler takes them.
fn set_path_variables(own: &Template, names: &Template, parameters: &mut Vec<Parameter>) {
    let taken: Vec<Parameter> =
        parameters.extract_if(.., |parameter| parameter.place == "path").collect();
    let variables = own.variables.iter().zip(&names.variables).map(|((own, regex), (name, _))| {
        let mut schema = taken
            .iter()
            .find(|taken| taken.name == *own)
            .map_or(json!({ "type": "string" }), |taken| taken.schema.clone());
        if let Some(regex) = regex.as_ref().filter(|_| schema["type"] == "string") {
            schema["pattern"] = regex.as_str().into();
        }
        Parameter { place: "path", name: name.clone(), required: true, schema }
    });
    parameters.splice(..0, variables.collect::<Vec<_>>());
}
