//! What the OpenAPI document takes from around the handlers.

use axum_mvc::{Access, OpenApi, prelude::*};
use axum_mvc_tests::Client;
use serde_json::Value;

fn document(app: App) -> Value {
    app.openapi_document(&OpenApi::new("Test", "1")).unwrap()
}

fn covers(app: App, status: &str) -> bool {
    let responses = &document(app)["paths"]["/"]["get"]["responses"];
    responses[status].is_object() || responses["default"].is_object()
}

struct Restyled;

#[controller]
impl Restyled {
    #[get_mapping("/")]
    fn show(#[request_param("n")] _: u8) {}

    #[exception_handler]
    fn invalid(_: &BindErrors) -> (StatusCode, Vec<String>) {
        (StatusCode::UNPROCESSABLE_ENTITY, Vec::new())
    }
}

#[test]
fn a_status_that_an_exception_handler_chooses_is_covered() {
    assert!(covers(App::new().controller(Restyled), "422"));
}

#[derive(Debug, thiserror::Error, HttpError)]
#[error("gone")]
#[response_status(410)]
struct Gone;

struct Modelled;

#[controller]
impl Modelled {
    #[model_attribute]
    fn record() -> Result<u8, Gone> {
        Err(Gone)
    }

    #[get_mapping("/")]
    fn show() {}
}

#[test]
fn a_model_methods_error_status_is_covered() {
    assert!(covers(App::new().controller(Modelled), "410"));
}

mod puzzles {
    #[derive(serde::Serialize, schemars::JsonSchema)]
    pub struct Problem {
        pub question: String,
    }
}

#[get_mapping("/")]
fn puzzle() -> puzzles::Problem {
    puzzles::Problem { question: String::new() }
}

#[test]
fn a_users_type_named_problem_keeps_its_schema() {
    assert!(document(App::new().routes(routes![puzzle])).to_string().contains("question"));
}

#[tokio::test]
async fn a_nested_app_names_its_prefix_as_the_server() {
    let app =
        || App::new().routes(routes![puzzle]).openapi(OpenApi::new("Test", "1"), Access::Public);
    assert!(Client::new(app()).get("/openapi.json").await.json().get("servers").is_none());
    let nested = Client(axum::Router::new().nest("/v1", app().build().unwrap()));
    assert_eq!(nested.get("/v1/openapi.json").await.json()["servers"][0]["url"], "/v1");
}
