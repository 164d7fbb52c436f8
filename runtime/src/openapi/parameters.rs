//! An operation's parameters.

use serde_json::{Value, json};

use super::{route::Route, schemas::Schemas, template::Template};
use crate::{
    app::{Entry, Role, Spec, on_empty_request},
    binding::{Named, Need},
    description::{Description, ParameterDoc},
    error::Source,
};

/// OpenAPI says these in other ways, and generators would demand them of every caller.
const UNLISTED_HEADERS: [&str; 3] = ["authorization", "accept", "content-type"];

/// One value by name.
#[derive(Clone, PartialEq)]
pub(super) struct Parameter {
    pub(super) place: &'static str,
    pub(super) name: String,
    pub(super) required: bool,
    pub(super) schema: Value,
}

impl Parameter {
    fn is_named(&self, place: &str, name: &str) -> bool {
        self.place == place
            && (self.name == name || place == "header" && self.name.eq_ignore_ascii_case(name))
    }

    pub(super) fn is(&self, other: &Self) -> bool {
        self.is_named(other.place, &other.name)
    }

    pub(super) fn to_value(&self, schemas: &Schemas) -> Value {
        let mut value = json!({ "in": self.place, "name": self.name, "required": self.required, "schema": self.schema });
        if let Some(description) =
            value["schema"].as_object_mut().and_then(|schema| schema.remove("description"))
        {
            value["description"] = description;
        }
        if self.place == "query" && schemas.is_nested(&self.schema) {
            let is_flat = self.schema.get("x-flat").is_some();
            (value["style"], value["explode"]) =
                (if is_flat { "form" } else { "deepObject" }.into(), true.into());
            // OpenAPI defines `deepObject` for objects only, so a reader is told in words too.
            if self.schema["type"] == "array" {
                let (own, name) = (value["description"].as_str().unwrap_or_default(), &self.name);
                let text = format!("{own}\n\nSent as `{name}[0][field]=…&{name}[1][field]=…`.");
                value["description"] = text.trim_start().into();
            }
        }
        value
    }
}

/// `names` are those of the path in the document, which another mapping may have chosen.
pub(super) fn of(route: &Route<'_>, names: &Template, schemas: &mut Schemas) -> Vec<Parameter> {
    let (mut parameters, entry) = (Vec::new(), route.entry);
    for Spec { needs, role, .. } in &route.functions {
        // A session-scoped model method runs only on a session's first request.
        let every_time = !matches!(role, Role::Model { per_session: true, .. });
        for (index, need) in needs.list.iter().enumerate() {
            let Need::Named(named, trial) = *need else { continue };
            let doc = needs.docs.get(&index).cloned().unwrap_or_default();
            let required = every_time && on_empty_request(named, trial).is_some();
            parameters.extend(named_values(named, required, &doc, schemas));
        }
    }
    let own = Template::of(entry.pattern.as_str());
    for (description, required) in route.inputs() {
        if let Some(schema) = description.extracted.query {
            parameters.extend(fields("query", schemas.plain_input(schema), required, schemas));
        }
        if let Some(schema) = description.extracted.path {
            parameters.extend(axum_path(schemas.plain_input(schema), entry, schemas));
        }
    }
    add_conditions(entry, &mut parameters);
    set_path_variables(&own, names, &mut parameters);
    route.inputs().for_each(|(own, required)| add_described(&mut parameters, own, required));
    parameters.retain(|own| !UNLISTED_HEADERS.iter().any(|name| own.is_named("header", name)));
    parameters
}

/// The names that axum's `Query`, an interceptor or a type looks for in the query, and not in a form.
pub(super) fn only_in_query(route: &Route<'_>, schemas: &mut Schemas) -> Vec<String> {
    let mut parameters = Vec::new();
    for (description, _) in route.inputs() {
        if let Some(schema) = description.extracted.query {
            parameters.extend(fields("query", schemas.plain_input(schema), false, schemas));
        }
        add_described(&mut parameters, description, false);
    }
    parameters.into_iter().filter(|own| own.place == "query").map(|own| own.name).collect()
}

/// OpenAPI has no way to put a matrix variable beside a path variable.
fn place(source: Source) -> Option<&'static str> {
    match source {
        Source::Path => Some("path"),
        Source::Header => Some("header"),
        Source::Cookie => Some("cookie"),
        Source::Matrix => None,
        _ => Some("query"),
    }
}

/// One that the handler takes too keeps the handler's schema.
fn add_described(parameters: &mut Vec<Parameter>, description: &Description, required: bool) {
    for own in &description.parameters {
        let (Some(place), required) = (place(own.source), required && own.required) else {
            continue;
        };
        match parameters.iter_mut().find(|known| known.is_named(place, &own.name)) {
            Some(known) => known.required |= required,
            None => parameters.push(Parameter {
                place,
                name: own.name.clone(),
                required,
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
    let Some(place) = place(named.source) else { return Vec::new() };
    let mut schema = schemas.constrained(doc);
    if !doc.description.is_empty() {
        schema["description"] = doc.description.into();
    }
    if let Some(default) = named.default.and_then(|text| typed(text, &schema)) {
        schema["default"] = default;
    }
    if !named.name.is_empty() {
        return vec![Parameter { place, name: named.name.to_owned(), required, schema }];
    }
    let mut fields = fields(place, schema, required, schemas);
    for field in &mut fields {
        // An absent bool is false, and an absent list empty.
        field.required &= field.schema["type"] != "boolean" && field.schema["type"] != "array";
        if place == "header" {
            field.name = field.name.replace('_', "-");
        }
    }
    fields
}

/// A default's text as a value of this schema.
fn typed(text: &str, schema: &Value) -> Option<Value> {
    let parsed = serde_json::from_str::<Value>(text).ok();
    match schema["type"].as_str()? {
        "integer" | "number" => parsed.filter(Value::is_number),
        "boolean" => parsed.filter(Value::is_boolean),
        "string" if schema.get("format").is_none() => {
            let listed = schema["enum"].as_array();
            listed.is_none_or(|values| values.contains(&text.into())).then(|| text.into())
        }
        _ => None,
    }
}

/// A parameter for each field of a struct. A map takes the whole query.
fn fields(
    place: &'static str,
    mut schema: Value,
    required: bool,
    schemas: &Schemas,
) -> Vec<Parameter> {
    let Some(properties) = schema["properties"].as_object() else {
        if schema["type"] != "object" {
            schema = json!({ "type": "object", "additionalProperties": { "type": "string" } });
        }
        schema["x-flat"] = true.into();
        let whole = Parameter { place, name: "parameters".into(), required: false, schema };
        return Vec::from_iter((place == "query").then_some(whole));
    };
    let field = |(name, property): (&String, &Value)| {
        let listed = schema["required"]
            .as_array()
            .is_some_and(|names| names.contains(&name.as_str().into()));
        Parameter {
            place,
            name: name.clone(),
            required: required && listed,
            schema: schemas.plain(property),
        }
    };
    properties.iter().map(field).collect()
}

/// axum's `Path` takes a struct by name, a tuple by position, or the one variable that there is.
fn axum_path(schema: Value, entry: &Entry<'_>, schemas: &Schemas) -> Vec<Parameter> {
    let in_order = match (schema["prefixItems"].as_array(), schema["type"].as_str()) {
        (_, Some("object")) => return fields("path", schema, true, schemas),
        (Some(members), _) => members.iter().map(|member| schemas.plain(member)).collect(),
        (None, Some("array")) => Vec::new(),
        (None, _) => vec![schema],
    };
    let variables = entry.pattern.variables().iter().cloned().zip(in_order);
    variables
        .map(|(name, schema)| Parameter { place: "path", name, required: true, schema })
        .collect()
}

fn add_conditions(entry: &Entry<'_>, parameters: &mut Vec<Parameter>) {
    for (place, conditions) in
        [("query", &entry.conditions.params), ("header", &entry.conditions.headers)]
    {
        for condition in conditions.iter().filter(|condition| !condition.negated) {
            let known =
                parameters.extract_if(.., |known| known.is_named(place, &condition.name)).last();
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
