//! An operation's request body.

use serde_json::{Value, json};

use super::{
    content::{ANY, BYTES, FORM, JSON, MULTIPART, binary},
    parameters::{Parameter, only_in_query},
    route::Route,
    schemas::{Schemas, without_null},
};
use crate::binding::{BodyKind, Need};

#[derive(Default)]
pub(super) struct RequestBody {
    /// Each media type, with its schema.
    pub(super) content: Vec<(String, Value)>,
    pub(super) required: bool,
}

impl RequestBody {
    /// `consumes` replaces the usual media type.
    fn add(&mut self, consumes: &[&str], usual: &str, schema: &Value) {
        let listed = consumes.iter().copied().chain(consumes.is_empty().then_some(usual));
        self.content.extend(listed.map(|media| (media.to_owned(), schema.clone())));
    }
}

/// Where the body is a form, the query's parameters move into it, if they are read from there too.
pub(super) fn of(
    route: &Route<'_>,
    parameters: &mut Vec<Parameter>,
    schemas: &mut Schemas,
) -> RequestBody {
    let (mut body, mut parts) = (RequestBody::default(), Vec::new());
    let consumes = route.entry.conditions.consumes.iter().filter(|range| !range.negated);
    let consumes: Vec<&str> = consumes.map(|range| range.mime.essence_str()).collect();
    for needs in route.functions.iter().map(|function| &function.needs) {
        for (index, need) in needs.list.iter().enumerate() {
            let doc = needs.docs.get(&index).cloned().unwrap_or_default();
            match *need {
                Need::Part { name, files, required } => {
                    let schema = match files {
                        Some(true) => json!({ "type": "array", "items": binary() }),
                        Some(false) => binary(),
                        None => without_null(schemas.input(doc.schema)),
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
                        BodyKind::Structured => (JSON, schemas.input(doc.schema)),
                        BodyKind::Text => ("text/plain", schemas.constrained(&doc)),
                        BodyKind::Bytes => (BYTES, json!({})),
                    };
                    body.add(&consumes, usual, &schema);
                    body.required = required;
                }
                _ => {}
            }
        }
    }
    for (description, required) in route.inputs() {
        for own in &description.request_bodies {
            body.add(&consumes, &own.media, &schemas.input(own.schema));
            body.required |= required;
        }
    }
    let form = match parts.is_empty() {
        true => consumes.iter().copied().find(|media| [FORM, MULTIPART].contains(media)),
        false => Some(MULTIPART),
    };
    let is_raw = route.needs(|need| matches!(need, Need::RawBody));
    let is_bodiless = route.inputs().any(|(own, _)| own.extracted.is_bodiless);
    if is_raw && !is_bodiless && body.content.is_empty() && parts.is_empty() {
        body.add(&consumes, ANY, &json!({}));
    }
    if let Some(media) = form.filter(|_| body.content.is_empty()) {
        let staying = only_in_query(route, schemas);
        let moves = |own: &mut Parameter| own.place == "query" && !staying.contains(&own.name);
        parts.extend(parameters.extract_if(.., moves));
        let mut required: Vec<&str> = Vec::new();
        for part in parts.iter().filter(|part| part.required) {
            required.extend((!required.contains(&&*part.name)).then_some(&*part.name));
        }
        let properties: Value =
            parts.iter().map(|part| (part.name.clone(), part.schema.clone())).collect();
        let schema = json!({ "type": "object", "properties": properties, "required": required });
        body.add(&[], media, &schema);
        body.required = !required.is_empty();
    }
    body
}

/// A form's nested fields are sent as `rows[0][x]`, where OpenAPI would have JSON.
pub(super) fn add_encoding(content: &mut Value, media: &str, schema: &Value, schemas: &Schemas) {
    if media != FORM {
        return;
    }
    for (name, field) in schemas.plain(schema)["properties"].as_object().into_iter().flatten() {
        if schemas.is_nested(field) {
            content[media]["encoding"][name] = json!({ "style": "deepObject", "explode": true });
        }
    }
}
