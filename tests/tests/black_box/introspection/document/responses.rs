//! The success of each kind of return type.

use std::convert::Infallible;

use axum_mvc::{
    axum::{
        Json,
        http::{HeaderMap, header},
        response::{Redirect, Sse, sse::Event},
    },
    prelude::*,
};
use futures_util::{Stream, stream};

use super::*;

#[derive(serde::Serialize)]
struct Schemaless;

struct Custom;

impl IntoResponse for Custom {
    fn into_response(self) -> Response {
        ().into_response()
    }
}

/// The responses of a handler with this signature and body.
macro_rules! responses {
    ($type:ty, $value:expr $(, $($options:tt)*)?) => {{
        #[get_mapping("/" $(, $($options)*)?)]
        fn handler() -> $type {
            $value
        }
        operation(routes![handler])["responses"].take()
    }};
}

#[test]
fn response_parts_leave_the_body_its_status_and_media_type() {
    let note = json!({ JSON: { "schema": reference("Note") } });
    for responses in [
        responses!((HeaderMap, Note), Default::default()),
        responses!((HeaderMap, Json<Note>), Default::default()),
        responses!((HeaderMap, [(header::HeaderName, &'static str); 0], Note), Default::default()),
    ] {
        assert_eq!((keys(&responses), &responses["200"]["content"]), (vec!["200", "500"], &note));
    }
    assert_eq!(
        keys(&responses!((HeaderMap, String), Default::default())["200"]["content"]),
        ["text/plain"]
    );
    let pair = responses!((u8, u8), (1, 2));
    assert_eq!(pair["200"]["content"][JSON]["schema"]["maxItems"], 2);
}

#[test]
fn a_status_that_the_value_chooses_is_any_success() {
    let responses = responses!(anyhow::Result<(StatusCode, Note)>, Ok(Default::default()));
    assert_eq!(responses["2XX"]["content"][JSON]["schema"], reference("Note"));
    assert_eq!(keys(&responses["default"]["content"]), [PROBLEM]);
    assert_eq!(responses!(StatusCode, StatusCode::OK)["2XX"], json!({ "description": "Success" }));
}

#[test]
fn a_type_that_says_nothing_has_a_success_apart_from_the_errors() {
    for responses in [responses!(Custom, Custom), responses!(impl IntoResponse, Custom)] {
        assert_eq!(keys(&responses["2XX"]["content"]), ["*/*", BYTES]);
        assert_eq!(responses["default"], json!({ "description": "Any other answer" }));
    }
}

#[test]
fn an_image_is_bytes_too() {
    let binary = json!({ "schema": { "type": "string", "format": "binary" } });
    let responses = responses!(Vec<u8>, Vec::new(), produces = "image/png");
    assert_eq!(responses["200"]["content"], json!({ "image/png": binary, BYTES: binary }));
    let responses = responses!(Custom, Custom, produces = "text/csv");
    assert_eq!(
        responses["2XX"]["content"],
        json!({ "text/csv": { "schema": { "type": "string" } } })
    );
}

#[test]
fn an_event_stream_is_no_json() {
    let responses =
        responses!(Sse<impl Stream<Item = Result<Event, Infallible>>>, Sse::new(stream::empty()));
    assert_eq!(keys(&responses["200"]["content"]), ["text/event-stream"]);
}

#[test]
fn a_redirect_has_its_statuses_and_a_location() {
    let responses = responses!(Redirect, Redirect::to("/"));
    assert_eq!(keys(&responses), ["303", "307", "308", "500"]);
    assert_eq!(keys(&responses["307"]["headers"]), ["Location"]);
}

#[test]
fn any_json_is_the_empty_schema_and_never_true() {
    #[derive(Default, serde::Serialize, schemars::JsonSchema)]
    struct Loose {
        one: Value,
        many: Vec<Value>,
        named: serde_json::Map<String, Value>,
    }

    #[post_mapping("/")]
    fn loose(#[request_body] _: Value) -> Loose {
        Loose::default()
    }

    let open = json!({ JSON: { "schema": {} } });
    assert_eq!(responses!(Value, Value::Null)["200"]["content"], open);
    assert_eq!(responses!(Json<Schemaless>, Json(Schemaless))["200"]["content"], open);
    let document = of(routes![loose]);
    assert_eq!(document["paths"]["/"]["post"]["requestBody"]["content"], open);
    assert_eq!(
        document["components"]["schemas"]["Loose"]["properties"],
        json!({
            "one": {},
            "many": { "type": "array", "items": {} },
            "named": { "type": "object", "additionalProperties": {} },
        })
    );
}

#[test]
fn an_interceptors_header_for_a_200_is_on_a_success_of_unknown_status() {
    struct Aged;

    impl Interceptor for Aged {
        fn describe_route(&self, route: &mut axum_mvc::Description) {
            route.response_header(StatusCode::OK, header::AGE, "Seconds.");
        }
    }

    #[get_mapping("/")]
    #[intercept(Aged)]
    fn custom() -> Custom {
        Custom
    }

    let responses = operation(routes![custom])["responses"].take();
    assert_eq!(keys(&responses), ["2XX", "500", "default"]);
    assert_eq!(keys(&responses["2XX"]["headers"]), ["Age"]);
}
