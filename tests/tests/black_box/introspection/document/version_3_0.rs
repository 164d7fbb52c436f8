//! The document as OpenAPI 3.0.

use std::collections::BTreeMap;

use axum_mvc::prelude::*;
use schemars::JsonSchema;
use serde::Serialize;

use super::*;

#[derive(Default, Serialize, JsonSchema)]
enum Kind {
    /// The usual one.
    #[default]
    Plain,
}

#[derive(Default, Serialize, JsonSchema)]
struct Sample {
    text: Option<String>,
    list: Option<Vec<bool>>,
    note: Option<Note>,
    /// Beside a reference.
    kind: Kind,
    pair: (bool, String),
    by_number: BTreeMap<u8, bool>,
    nothing: (),
    #[schemars(example = 2, extend("exclusiveMinimum" = 0))]
    size: i8,
}

#[get_mapping("/")]
fn sample() -> anyhow::Result<Sample> {
    Ok(Sample::default())
}

fn written() -> Value {
    App::new()
        .routes(routes![sample])
        .openapi_document(&OpenApi::new("Test", "1").version_3_0())
        .unwrap()
}

#[test]
fn schemas_have_only_the_keywords_of_3_0() {
    let (schemas, boolean) =
        (written()["components"]["schemas"].take(), json!({ "type": "boolean" }));
    assert_eq!(
        schemas["Sample"]["properties"],
        json!({
            "text": { "type": "string", "nullable": true },
            "list": { "type": "array", "items": boolean, "nullable": true },
            "note": { "allOf": [reference("Note")], "nullable": true },
            "kind": { "allOf": [reference("Kind")], "description": "Beside a reference." },
            "pair": { "type": "array", "items": { "anyOf": [boolean, { "type": "string" }] }, "minItems": 2, "maxItems": 2 },
            "by_number": { "type": "object", "additionalProperties": boolean },
            "nothing": { "enum": [null], "nullable": true },
            "size": { "type": "integer", "format": "int8", "minimum": 0, "exclusiveMinimum": true, "maximum": 127, "example": 2 },
        })
    );
    assert_eq!(schemas["Kind"]["oneOf"][0]["enum"], json!(["Plain"]));
}

#[test]
fn errors_of_unknown_status_are_ranges_and_no_default() {
    let responses = written()["paths"]["/"]["get"]["responses"].take();
    assert_eq!(keys(&responses), ["200", "4XX", "500", "5XX"]);
    assert_eq!(responses["4XX"]["content"], responses["500"]["content"]);
}
