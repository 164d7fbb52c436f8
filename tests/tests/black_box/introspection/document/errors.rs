//! Which errors an operation lists, and with which bodies.

use axum_mvc::{ApiKey, Identity, TokenSource, axum::Json, prelude::*};
use axum_mvc_tests::Client;

use super::*;
use crate::lifecycle::support::by_name;

#[request_mapping("/open", method = [GET, POST])]
#[permit_all]
fn open() {}

#[get_mapping("/anyone")]
#[secured]
fn anyone() {}

#[get_mapping("/admin")]
#[secured(role = "admin")]
fn admin() {}

#[get_mapping("/office")]
#[ip_restricted("192.0.2.0/24")]
fn office() {}

#[test]
fn only_a_route_that_can_forbid_lists_403() {
    let forbids = |app: App| {
        let paths = document(app.routes(routes![open, anyone, admin, office]))["paths"].take();
        [
            ("/open", "get"),
            ("/open", "post"),
            ("/anyone", "get"),
            ("/admin", "get"),
            ("/office", "get"),
        ]
        .map(|(path, method)| paths[path][method]["responses"]["403"].is_object())
    };
    assert_eq!(forbids(App::new().authenticator(by_name())), [false, false, false, true, true]);
    // Another site's POST is refused where a browser would attach the credentials.
    let keys = ApiKey::new([("a key that is long enough for any check", Identity::new("ann"))]);
    let by_cookie = App::new().authenticator(keys.read_from([TokenSource::cookie("key")]));
    assert_eq!(forbids(by_cookie), [false, true, false, true, true]);
}

#[derive(Debug, thiserror::Error, HttpError)]
#[error("taken")]
#[response_status(409)]
struct Taken;

#[get_mapping("/{id}")]
fn fails(#[path_variable("id")] _: u8) -> Result<(), Taken> {
    Err(Taken)
}

struct Restyle;

#[controller_advice]
impl Restyle {
    #[exception_handler]
    fn any(_: &Problem) -> Note {
        Note::default()
    }
}

struct Typed;

#[controller_advice]
impl Typed {
    #[exception_handler]
    #[response_status(422)]
    fn invalid(_: &BindErrors) -> Note {
        Note::default()
    }

    #[exception_handler]
    fn taken(_: &Taken) -> &'static str {
        "taken"
    }
}

/// Each status of `fails`, with its media types.
fn listed(app: App) -> Value {
    let responses = document(app)["paths"]["/{id}"]["get"]["responses"].take();
    keys(&responses)
        .into_iter()
        .map(|status| (status, keys(&responses[status]["content"])))
        .collect()
}

#[test]
fn a_catch_all_replaces_every_problem() {
    let app = || App::new().routes(routes![fails]).advice(Restyle);
    assert_eq!(
        listed(app()),
        json!({ "200": [], "400": [JSON], "404": [JSON], "409": [JSON], "500": [JSON] })
    );
    assert_eq!(keys(&document(app())["components"]["schemas"]), ["Note"]);
}

#[tokio::test]
async fn a_typed_handler_replaces_only_its_own_errors() {
    let app = || App::new().routes(routes![fails]).advice(Typed);
    assert_eq!(
        listed(app()),
        json!({ "200": [], "404": [PROBLEM], "409": ["text/plain"], "422": [JSON], "500": [PROBLEM] })
    );
    let client = Client::new(app());
    assert_eq!(client.get("/x").await.is(422).header("content-type"), JSON);
    assert_eq!(client.get("/1").await.is(409).text(), "taken");
}

#[test]
fn an_error_with_its_own_response_is_no_problem() {
    #[get_mapping("/", errors = [409])]
    fn as_json() -> Result<(), (StatusCode, Json<Note>)> {
        Ok(())
    }

    #[get_mapping("/")]
    fn as_text() -> Result<(), (StatusCode, String)> {
        Ok(())
    }

    let content = json!({ JSON: { "schema": reference("Note") } });
    assert_eq!(operation(routes![as_json])["responses"]["409"]["content"], content);
    assert_eq!(
        keys(&operation(routes![as_text])["responses"]["default"]["content"]),
        ["text/plain"]
    );
}
