//! The OpenAPI document.

use std::collections::BTreeMap;

use axum_mvc::{Access, ApiKey, Identity, OpenApi, TokenSource, prelude::*};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::lifecycle::support::by_name;

/// A pet.
#[derive(Serialize, Deserialize, JsonSchema, garde::Validate)]
struct Pet {
    #[garde(length(min = 1, max = 40))]
    name: String,
    #[serde(default)]
    #[garde(skip)]
    age: u8,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Order {
    Up,
    Down,
}

#[derive(Serialize, Deserialize)]
struct Schemaless {
    value: u8,
}

#[derive(Deserialize, JsonSchema)]
struct Window {
    from: u8,
    to: Option<u8>,
}

#[derive(Extract)]
struct Paging {
    /// How many to list.
    #[request_param(default = 20)]
    #[valid(range(min = 1, max = 100))]
    size: i32,
    #[request_header]
    x_cursor: Option<String>,
}

#[derive(Extract)]
struct Search {
    #[request_param("q")]
    #[valid(length(min = 2, max = 9), pattern = "[a-z]+")]
    text: String,
    paging: Paging,
}

#[derive(Debug, thiserror::Error, HttpError)]
enum PetError {
    #[error("taken")]
    #[response_status(409)]
    Taken,
    #[error("gone")]
    #[response_status(410)]
    Gone,
}

struct Pets;

#[controller("/api/pets")]
impl Pets {
    /// Lists pets,
    /// newest first.
    ///
    /// Only the *living* ones.
    #[get_mapping]
    fn list(
        search: Search,
        #[request_param("order")] _: Option<Order>,
        #[cookie_value("theme")] _: String,
    ) -> Vec<Pet> {
        vec![Pet {
            name: format!("{}{:?}{}", search.text, search.paging.x_cursor, search.paging.size),
            age: 0,
        }]
    }

    #[get_mapping("/born")]
    fn born(
        #[request_param(flatten)] window: Window,
        #[request_param("tags")] _: Vec<String>,
        #[request_param("labels")] _: BTreeMap<String, String>,
    ) -> u8 {
        window.to.unwrap_or(window.from)
    }

    #[post_mapping]
    #[secured("write")]
    #[response_status(201)]
    fn create(
        #[request_body]
        #[valid]
        pet: Pet,
    ) -> Result<Pet, PetError> {
        match pet.age {
            0 => Ok(pet),
            1 => Err(PetError::Taken),
            _ => Err(PetError::Gone),
        }
    }

    #[get_mapping(r"/{id:\d+}")]
    fn show(#[path_variable("id")] _: String, #[auth_user] _: Option<&Identity>) -> Option<Pet> {
        None
    }

    #[delete_mapping("/{number}")]
    #[secured(via = "partner")]
    #[response_status(204)]
    fn delete(#[path_variable("number")] _: i64) -> anyhow::Result<()> {
        Ok(())
    }

    #[post_mapping("/{id}/photo")]
    fn photo(
        #[request_part("file")] _: UploadedFile,
        #[request_param("caption")] _: Option<String>,
    ) {
    }

    #[put_mapping("/schemaless")]
    fn schemaless(#[request_body] body: Schemaless) -> Schemaless {
        body
    }
}

struct Actions;

#[controller("/actions")]
impl Actions {
    #[post_mapping(params = "do=add", consumes = "application/json")]
    fn add(#[request_body] _: Pet) -> &'static str {
        "added"
    }

    #[post_mapping(params = "do=drop")]
    fn remove(#[request_param("id")] _: i32) -> bool {
        true
    }

    #[exception_handler]
    #[response_status(422)]
    fn invalid(_: &BindErrors) -> Vec<String> {
        Vec::new()
    }
}

fn app() -> App {
    let keys = ApiKey::new([("a key that is long enough for any check", Identity::new("partner"))]);
    App::new()
        .controller(Pets)
        .controller(Actions)
        .authenticator(by_name())
        .named_authenticator("partner", keys.read_from([TokenSource::header("x-key")]))
        .unannotated(Access::Public)
}

fn document() -> Value {
    app().openapi_document(&OpenApi::new("Pets", "2.0").description("All pets.")).unwrap()
}

fn operation(method: &str, path: &str) -> Value {
    let operation = document()["paths"][path][method].take();
    assert!(operation.is_object(), "no {method} {path}");
    operation
}

fn keys(object: &Value) -> Vec<&str> {
    let mut keys: Vec<&str> = object.as_object().unwrap().keys().map(String::as_str).collect();
    keys.sort_unstable();
    keys
}

#[test]
fn doc_comments_become_summaries_and_descriptions() {
    let (document, list) = (document(), operation("get", "/api/pets"));
    assert_eq!(document["openapi"], "3.1.0");
    assert_eq!(
        document["info"],
        json!({ "title": "Pets", "version": "2.0", "description": "All pets." })
    );
    assert_eq!(list["summary"], "Lists pets, newest first.");
    assert_eq!(list["description"], "Only the *living* ones.");
    assert_eq!((&list["operationId"], &list["tags"]), (&json!("Pets_list"), &json!(["Pets"])));
    assert_eq!(document["components"]["schemas"]["Pet"]["description"], "A pet.");
}

#[test]
fn parameters_and_extract_fields_come_with_their_constraints() {
    assert_eq!(
        operation("get", "/api/pets")["parameters"],
        json!([
            { "in": "query", "name": "q", "required": true,
              "schema": { "type": "string", "minLength": 2, "maxLength": 9, "pattern": "^(?:[a-z]+)$" } },
            { "in": "query", "name": "size", "required": false, "description": "How many to list.",
              "schema": { "type": "integer", "format": "int32", "minimum": 1, "maximum": 100, "default": 20 } },
            { "in": "header", "name": "x-cursor", "required": false, "schema": { "type": "string" } },
            { "in": "query", "name": "order", "required": false, "schema": { "type": "string", "enum": ["up", "down"] } },
            { "in": "cookie", "name": "theme", "required": true, "schema": { "type": "string" } },
        ])
    );
}

#[test]
fn a_flattened_struct_is_its_fields_and_a_map_a_deep_object() {
    let born = operation("get", "/api/pets/born");
    let brief = |each: &Value| {
        json!([each["name"], each["required"], each["schema"]["type"], each["style"]])
    };
    assert_eq!(
        born["parameters"].as_array().unwrap().iter().map(brief).collect::<Value>(),
        json!([
            ["from", true, "integer", null],
            ["to", false, "integer", null],
            ["tags", false, "array", null],
            ["labels", false, "object", "deepObject"]
        ])
    );
}

#[test]
fn a_body_has_its_schema_as_read_and_a_response_as_written() {
    let (document, create) = (document(), operation("post", "/api/pets"));
    let content = |name: &str| json!({ "application/json": { "schema": { "$ref": format!("#/components/schemas/{name}") } } });
    assert_eq!(create["requestBody"], json!({ "required": true, "content": content("PetInput") }));
    assert_eq!(create["responses"]["201"]["content"], content("Pet"));
    let schemas = &document["components"]["schemas"];
    assert_eq!(schemas["PetInput"]["required"], json!(["name"]));
    assert_eq!(schemas["Pet"]["required"], json!(["name", "age"]));
    assert_eq!(
        schemas["PetInput"]["properties"]["name"],
        json!({ "type": "string", "minLength": 1, "maxLength": 40 })
    );
}

#[test]
fn an_upload_is_a_multipart_body() {
    let photo = operation("post", "/api/pets/{id}/photo");
    assert_eq!(
        photo["requestBody"]["content"]["multipart/form-data"]["schema"],
        json!({
            "type": "object", "required": ["file"],
            "properties": { "file": { "type": "string", "format": "binary" }, "caption": { "type": "string" } },
        })
    );
    assert_eq!(
        photo["parameters"],
        json!([{ "in": "path", "name": "id", "required": true, "schema": { "type": "string" } }])
    );
}

#[test]
fn a_type_with_no_schema_is_left_open() {
    let (put, open) =
        (operation("put", "/api/pets/schemaless"), json!({ "application/json": { "schema": {} } }));
    assert_eq!(
        (&put["requestBody"]["content"], &put["responses"]["200"]["content"]),
        (&open, &open)
    );
}

#[test]
fn paths_that_differ_only_in_their_variables_are_one() {
    let (show, delete) =
        (operation("get", "/api/pets/{id}"), operation("delete", "/api/pets/{id}"));
    assert_eq!(
        show["parameters"][0]["schema"],
        json!({ "type": "string", "pattern": r"^(?:\d+)$" })
    );
    assert_eq!(
        (&delete["parameters"][0]["name"], &delete["parameters"][0]["schema"]["type"]),
        (&json!("id"), &json!("integer"))
    );
}

#[test]
fn mappings_that_share_a_path_and_a_method_are_one_operation() {
    let shared = operation("post", "/actions");
    assert_eq!(
        shared["parameters"],
        json!([
            { "in": "query", "name": "do", "required": true, "schema": { "type": "string", "enum": ["add", "drop"] } },
            { "in": "query", "name": "id", "required": false, "schema": { "type": "integer", "format": "int32" } },
        ])
    );
    assert_eq!(shared["requestBody"]["required"], false);
    assert_eq!(keys(&shared["responses"]["200"]["content"]), ["application/json", "text/plain"]);
}

#[test]
fn error_statuses_come_from_the_error_type_the_library_and_exception_handlers() {
    let create = operation("post", "/api/pets");
    assert_eq!(
        keys(&create["responses"]),
        ["201", "400", "401", "403", "409", "410", "413", "415", "500", "503"]
    );
    assert_eq!(
        create["responses"]["409"]["content"]["application/problem+json"]["schema"]["$ref"],
        "#/components/schemas/Problem"
    );
    assert!(operation("get", "/api/pets/{id}")["responses"]["404"].is_object());
    let delete = operation("delete", "/api/pets/{id}");
    assert_eq!(delete["responses"]["204"], json!({ "description": "No Content" }));
    assert!(delete["responses"]["default"].is_object(), "anyhow can hold any error");
    assert_eq!(
        operation("post", "/actions")["responses"]["422"]["content"]["application/json"]["schema"]
            ["type"],
        "array"
    );
}

#[test]
fn security_follows_the_access_rules() {
    assert_eq!(
        document()["components"]["securitySchemes"],
        json!({
            "bearer": { "type": "http", "scheme": "bearer" },
            "header-x-key": { "type": "apiKey", "in": "header", "name": "x-key" },
        })
    );
    for (method, path, security) in [
        ("get", "/api/pets", json!([])),
        ("post", "/api/pets", json!([{ "bearer": [] }])),
        ("get", "/api/pets/{id}", json!([{ "bearer": [] }, {}])),
        ("delete", "/api/pets/{id}", json!([{ "header-x-key": [] }])),
    ] {
        assert_eq!(operation(method, path)["security"], security, "{method} {path}");
    }
    assert_eq!(operation("post", "/api/pets")["x-access"], "permission write");
}

#[test]
fn a_document_can_cover_part_of_an_app() {
    let under =
        |path| app().openapi_document(&OpenApi::new("Pets", "2.0").only_under(path)).unwrap();
    assert_eq!(keys(&under("/actions/")["paths"]), ["/actions"]);
    assert_eq!(under("/act")["paths"], json!({}));
}

#[test]
fn every_reference_resolves() {
    let document = document();
    let text = document.to_string();
    let references: Vec<&str> =
        text.split(r##""$ref":"#"##).skip(1).filter_map(|rest| rest.split('"').next()).collect();
    assert!(references.len() > 10);
    assert!(
        references.iter().all(|reference| document.pointer(reference).is_some()),
        "{references:?}"
    );
}
