//! The schema of a [`Problem`](crate::Problem).

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde_json::json;

use crate::description::SchemaFn;

pub(super) const ID: &str = "axum_mvc::Problem";
pub(super) const SCHEMA: SchemaFn = SchemaGenerator::subschema_for::<ProblemSchema>;

struct ProblemSchema;

impl JsonSchema for ProblemSchema {
    fn schema_name() -> Cow<'static, str> {
        "Problem".into()
    }

    fn schema_id() -> Cow<'static, str> {
        ID.into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        let text = json!({ "type": "string" });
        let fault = json!({
            "type": "object",
            "required": ["in", "name", "message"],
            "properties": { "in": text, "name": text, "code": text, "message": text },
        });
        json_schema!({
            "type": "object",
            "description": "An error, by RFC 9457.",
            "required": ["title", "status"],
            "properties": {
                "type": text, "title": text, "status": { "type": "integer" }, "detail": text, "instance": text,
                "errors": { "type": "array", "items": fault },
                // Open, since an application's own member of this name wins.
                "request_id": { "description": "The id under which the request is logged." },
            },
        })
    }
}
