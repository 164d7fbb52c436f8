//! The OpenAPI document says what the server does, in a form that generators can use.

mod errors;
mod inputs;
mod names;
mod options;
mod released_api;
mod responses;
mod types;
mod version_3_0;

use axum_mvc::{App, OpenApi, Routes};
use serde_json::{Value, json};

const JSON: &str = "application/json";
const PROBLEM: &str = "application/problem+json";
const BYTES: &str = "application/octet-stream";

fn document(app: App) -> Value {
    app.openapi_document(&OpenApi::new("Test", "1")).unwrap()
}

fn of(routes: Routes) -> Value {
    document(App::new().routes(routes))
}

/// The one operation that these routes have.
fn operation(routes: Routes) -> Value {
    let paths = of(routes)["paths"].take();
    let mut all =
        paths.as_object().unwrap().values().flat_map(|path| path.as_object().unwrap().values());
    let only = all.next().unwrap().clone();
    assert!(all.next().is_none());
    only
}

fn keys(object: &Value) -> Vec<&str> {
    object.as_object().into_iter().flatten().map(|(key, _)| key.as_str()).collect()
}

fn reference(name: &str) -> Value {
    json!({ "$ref": format!("#/components/schemas/{name}") })
}

/// Each parameter's place, name, type and whether it is required.
fn parameters(operation: &Value) -> Value {
    let brief =
        |own: &Value| json!([own["in"], own["name"], own["schema"]["type"], own["required"]]);
    operation["parameters"].as_array().unwrap().iter().map(brief).collect()
}

#[derive(Default, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
struct Note {
    text: String,
}
