//! Parameters, bodies and credentials.

use std::collections::HashMap;

use axum_mvc::{
    Identity,
    axum::{
        Form, Json,
        extract::{Path, Query, rejection::JsonRejection},
    },
    prelude::*,
};
use schemars::JsonSchema;
use serde::Deserialize;

use super::*;
use crate::lifecycle::support::by_name;

#[derive(Deserialize, JsonSchema)]
#[allow(dead_code)]
struct Filter {
    active: bool,
    size: Option<u8>,
}

/// The operation of a handler with this mapping and these parameters.
macro_rules! taking {
    ($mapping:ident($($options:tt)*), $($parameters:tt)*) => {{
        #[$mapping($($options)*)]
        fn handler($($parameters)*) {}
        operation(routes![handler])
    }};
}

#[test]
fn axums_query_is_its_fields() {
    let fields = json!([["query", "active", "boolean", true], ["query", "size", "integer", false]]);
    assert_eq!(parameters(&taking!(get_mapping("/"), _: Query<Filter>)), fields);
    let form = taking!(get_mapping("/"), _: Form<Filter>);
    assert_eq!((parameters(&form), &form["requestBody"]), (fields, &json!(null)));
    let all = taking!(get_mapping("/"), _: Query<HashMap<String, String>>);
    assert_eq!(
        (&all["parameters"][0]["style"], &all["parameters"][0]["explode"]),
        (&json!("form"), &json!(true))
    );
}

#[test]
fn axums_path_gives_the_variables_their_types() {
    let both = json!([["path", "size", "integer", true], ["path", "active", "boolean", true]]);
    assert_eq!(parameters(&taking!(get_mapping("/{size}/{active}"), _: Path<(u8, bool)>)), both);
    assert_eq!(parameters(&taking!(get_mapping("/{size}/{active}"), _: Path<Filter>)), both);
    assert_eq!(parameters(&taking!(get_mapping("/{size}"), _: Path<u8>)), json!([both[0]]));
}

#[test]
fn axums_json_and_form_are_the_body() {
    let body = |media: &str, required| json!({ "required": required, "content": { media: { "schema": reference("Note") } } });
    assert_eq!(taking!(post_mapping("/"), _: Json<Note>)["requestBody"], body(JSON, true));
    assert_eq!(taking!(post_mapping("/"), _: Option<Json<Note>>)["requestBody"], body(JSON, false));
    assert_eq!(
        taking!(post_mapping("/"), _: Result<Json<Note>, JsonRejection>)["requestBody"],
        body(JSON, false)
    );
    let form = body("application/x-www-form-urlencoded", true);
    assert_eq!(taking!(post_mapping("/"), _: Form<Note>)["requestBody"], form);
}

#[test]
fn the_headers_that_openapi_has_other_words_for_are_left_out() {
    let operation = taking!(
        post_mapping("/", headers = "Authorization"),
        #[request_header("Authorization")] _: String,
        #[request_header("accept")] _: String,
        #[request_header("Content-Type")] _: String,
        #[request_header("accept-language")] _: String,
    );
    assert_eq!(parameters(&operation), json!([["header", "accept-language", "string", true]]));
}

#[test]
fn what_is_read_only_from_the_query_stays_out_of_a_form() {
    struct Signed;

    impl Interceptor for Signed {
        fn describe_route(&self, route: &mut axum_mvc::Description) {
            route.required_parameter(axum_mvc::Source::Query, "signature", "Of the URL.");
        }
    }

    #[post_mapping("/")]
    #[intercept(Signed)]
    fn upload(
        _: Query<Filter>,
        #[request_param("title")] _: String,
        #[request_part("file")] _: UploadedFile,
    ) {
    }

    let operation = operation(routes![upload]);
    assert_eq!(
        parameters(&operation),
        json!([
            ["query", "active", "boolean", true],
            ["query", "size", "integer", false],
            ["query", "signature", "string", true],
        ])
    );
    let form = &operation["requestBody"]["content"]["multipart/form-data"]["schema"];
    assert_eq!(keys(&form["properties"]), ["file", "title"]);
}

#[test]
fn an_optional_part_is_absent_and_not_null() {
    let operation = taking!(
        post_mapping("/"),
        #[request_part("note")] _: Option<Note>,
        #[request_part("count")] _: Option<bool>,
        #[request_part("file")] _: Option<UploadedFile>,
    );
    assert_eq!(
        operation["requestBody"]["content"]["multipart/form-data"]["schema"]["properties"],
        json!({ "note": reference("Note"), "count": { "type": "boolean" }, "file": { "type": "string", "format": "binary" } })
    );
}

#[test]
fn an_enum_with_doc_comments_keeps_its_default_and_leaves_no_component() {
    #[derive(Deserialize, JsonSchema)]
    #[serde(rename_all = "lowercase")]
    enum Order {
        /// Oldest first.
        Up,
        Down,
    }

    #[get_mapping("/")]
    fn list(
        #[request_param("order", default = "down")] _: Order,
        #[request_param(flatten)] _: Filter,
    ) {
    }

    let document = of(routes![list]);
    let order = &document["paths"]["/"]["get"]["parameters"][0];
    assert_eq!(
        order["schema"],
        json!({ "type": "string", "enum": ["down", "up"], "default": "down" })
    );
    assert_eq!(order["description"], "- `up`: Oldest first.");
    assert_eq!(keys(&document["components"]["schemas"]), ["Problem"]);
}

#[tokio::test]
async fn a_list_of_structs_is_sent_with_brackets() {
    #[get_mapping("/")]
    fn rows(#[request_param] rows: Vec<Note>) -> Vec<Note> {
        rows
    }

    let listed = &operation(routes![rows])["parameters"][0];
    assert_eq!(
        (&listed["style"], &listed["schema"]["items"]),
        (&json!("deepObject"), &reference("Note"))
    );
    let client = axum_mvc_tests::Client::new(App::new().routes(routes![rows]));
    assert_eq!(client.get("/?rows%5B0%5D%5Btext%5D=a").await.json(), json!([{ "text": "a" }]));

    let form = taking!(
        post_mapping("/", consumes = "application/x-www-form-urlencoded"),
        #[request_param("rows")] _: Vec<Note>,
        #[request_param("ids")] _: Vec<u8>,
    );
    assert_eq!(
        form["requestBody"]["content"]["application/x-www-form-urlencoded"]["encoding"],
        json!({ "rows": { "style": "deepObject", "explode": true } })
    );
}

#[test]
fn a_caller_that_only_a_model_method_takes_is_in_security() {
    struct Optional;
    struct Required;

    #[controller("/optional")]
    #[permit_all]
    impl Optional {
        #[model_attribute]
        fn known(#[auth_user] user: Option<&Identity>) -> bool {
            user.is_some()
        }

        #[get_mapping]
        fn show() {}
    }

    #[controller("/required")]
    #[permit_all]
    impl Required {
        #[model_attribute]
        fn known(#[auth_user] _: &Identity) -> bool {
            true
        }

        #[get_mapping]
        fn show() {}
    }

    let paths = document(
        App::new().controller(Optional).controller(Required).authenticator(by_name()),
    )["paths"]
        .take();
    assert_eq!(paths["/optional"]["get"]["security"], json!([{ "bearer": [] }, {}]));
    assert_eq!(paths["/required"]["get"]["security"], json!([{ "bearer": [] }]));
    assert!(paths["/required"]["get"]["responses"]["401"].is_object());
}

#[test]
fn what_only_a_sessions_first_request_needs_is_not_required() {
    struct Shop;

    #[controller]
    impl Shop {
        #[model_attribute(scope = session)]
        fn table(#[request_param] table: u8) -> u8 {
            table
        }

        #[get_mapping("/")]
        fn show() {}
    }

    let document = document(App::new().controller(Shop).sessions(axum_mvc::Sessions::in_memory()));
    let listed = parameters(&document["paths"]["/"]["get"]);
    assert_eq!(listed, json!([["query", "table", "integer", false]]));
}
