//! `name`, `tag`, `hidden`, `errors`, doc comments and the settings of `OpenApi`.

use axum_mvc::{Access, prelude::*};
use axum_mvc_tests::{Client, build_error};

use super::*;

#[derive(Debug, thiserror::Error, HttpError)]
#[error("it failed")]
pub enum Shared {
    #[response_status(404)]
    Missing,
    #[response_status(409)]
    Taken,
    #[response_status(410)]
    Gone,
}

fn any_of_them() -> Result<(), Shared> {
    [Shared::Missing, Shared::Taken, Shared::Gone].into_iter().try_for_each(Err)
}

struct Notes;

/// What people write down.
#[controller("/notes", tag = "Writing", errors = [404])]
impl Notes {
    #[get_mapping(name = "listNotes")]
    fn list() -> Result<(), Shared> {
        any_of_them()
    }

    #[post_mapping(tag = ["Admin", "Writing"], errors = [409, 423])]
    #[deprecated]
    fn add() -> Result<(), Shared> {
        any_of_them()
    }

    #[put_mapping(errors = [])]
    fn save() -> anyhow::Result<()> {
        Ok(())
    }

    #[delete_mapping(hidden)]
    fn purge() -> Note {
        Note::default()
    }
}

struct Internal;

/// Not for clients.
#[controller("/internal", hidden)]
impl Internal {
    #[get_mapping]
    fn show() {}
}

fn app() -> App {
    App::new().controller(Notes).controller(Internal)
}

#[test]
fn a_name_is_the_operations_id() {
    assert_eq!(document(app())["paths"]["/notes"]["get"]["operationId"], "listNotes");
}

#[test]
fn two_mappings_of_one_name_do_not_build() {
    #[get_mapping("/other", name = "listNotes")]
    fn other() {}

    let error = build_error(app().routes(routes![other]));
    assert!(error.contains("`other` has the name `listNotes`, as `list` has at"), "{error}");
}

#[test]
fn a_controllers_doc_comment_describes_its_tag() {
    let document = document(app());
    assert_eq!(document["paths"]["/notes"]["get"]["tags"], json!(["Writing"]));
    assert_eq!(document["paths"]["/notes"]["post"]["tags"], json!(["Admin", "Writing"]));
    let tags = json!([{ "name": "Admin" }, { "name": "Writing", "description": "What people write down." }]);
    assert_eq!(document["tags"], tags);
}

#[tokio::test]
async fn a_hidden_route_is_served_and_leaves_no_trace_in_the_document() {
    let document = document(app());
    assert_eq!(keys(&document["paths"]), ["/notes"]);
    assert_eq!(keys(&document["paths"]["/notes"]), ["get", "post", "put"]);
    assert_eq!(keys(&document["components"]["schemas"]), ["Problem"]);
    Client::new(app()).get("/internal").await.is(200);
}

#[test]
fn errors_stands_for_the_statuses_of_the_error_type() {
    let notes = document(app())["paths"]["/notes"].take();
    assert_eq!(keys(&notes["get"]["responses"]), ["200", "404", "500"]);
    assert_eq!(keys(&notes["post"]["responses"]), ["200", "409", "423", "500"]);
    assert_eq!(keys(&notes["put"]["responses"]), ["200", "500"]);
}

#[test]
fn a_deprecated_handler_is_a_deprecated_operation() {
    #[get_mapping("/old")]
    #[deprecated(note = "use /new")]
    fn old() {}

    let notes = document(app())["paths"]["/notes"].take();
    assert_eq!(
        (&notes["post"]["deprecated"], &notes["get"]["deprecated"]),
        (&json!(true), &json!(null))
    );
    assert_eq!(operation(routes![old])["deprecated"], true);
}

#[tokio::test]
async fn given_servers_replace_the_prefix() {
    let openapi = OpenApi::new("Test", "1").server("https://example.com/v1").server("/v1");
    let router = app().openapi(openapi, Access::Public).build().unwrap();
    let reply = Client(axum::Router::new().nest("/inner", router)).get("/inner/openapi.json").await;
    assert_eq!(reply.ok().matches("\"servers\"").count(), 1);
    assert_eq!(
        reply.json()["servers"],
        json!([{ "url": "https://example.com/v1" }, { "url": "/v1" }])
    );
}

#[tokio::test]
async fn edits_come_last_and_in_order() {
    let openapi = OpenApi::new("Test", "1")
        .edit(|document| document["x-seen"] = json!([document["openapi"]]))
        .edit(|document| document["x-seen"].as_array_mut().unwrap().push(2.into()))
        .version_3_0();
    let reply = Client::new(app().openapi(openapi, Access::Public)).get("/openapi.json").await;
    assert_eq!(reply.json()["x-seen"], json!(["3.0.3", 2]));
}
