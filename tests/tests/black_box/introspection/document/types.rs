//! Types that describe themselves.

use std::convert::Infallible;

use axum_mvc::{
    Describe, Description, ETags, Preconditions, RateLimit, RequestIds, Source,
    axum::{
        extract::{FromRequest, FromRequestParts, Request},
        http::{header, request::Parts},
        response::{IntoResponseParts, ResponseParts},
    },
    prelude::*,
};
use axum_mvc_tests::build_error;

use super::*;

/// A unit struct that is a response and says this of itself.
macro_rules! described {
    ($($name:ident: |$route:ident| $says:expr;)*) => {$(
        struct $name;

        impl IntoResponse for $name {
            fn into_response(self) -> Response {
                ().into_response()
            }
        }

        impl Describe for $name {
            fn describe_route($route: &mut Description) {
                $says;
            }
        }
    )*};
}

described! {
    Csv: |route| route.response_body(StatusCode::OK, "text/csv").response_header(None, header::ETAG, "Its tag.");
    Busy: |route| route.response_schema::<Note>(StatusCode::CONFLICT, JSON).response(StatusCode::CONFLICT, "Busy.");
    Cached: |route| route.response_header(StatusCode::OK, header::AGE, "Seconds.");
    Tenant: |route| route.label("Tenant").required_parameter(Source::Header, "X-Tenant", "").response(StatusCode::GONE, "");
    Yaml: |route| route.request_schema::<Note>("application/yaml");
    Broken: |route| route.mistake("needs a tenant; add one");
}

impl IntoResponseParts for Cached {
    type Error = Infallible;

    fn into_response_parts(self, parts: ResponseParts) -> Result<ResponseParts, Infallible> {
        Ok(parts)
    }
}

impl FromRequestParts<()> for Tenant {
    type Rejection = Infallible;

    async fn from_request_parts(_: &mut Parts, (): &()) -> Result<Self, Infallible> {
        Ok(Self)
    }
}

impl FromRequest<()> for Yaml {
    type Rejection = Infallible;

    async fn from_request(_: Request, (): &()) -> Result<Self, Infallible> {
        Ok(Self)
    }
}

#[test]
fn a_returned_type_is_heard_inside_results_options_and_tuples() {
    #[get_mapping("/")]
    fn report() -> Result<Option<(Cached, Csv)>, Busy> {
        Err(Busy)
    }

    let responses = operation(routes![report])["responses"].take();
    assert_eq!(keys(&responses), ["200", "404", "409", "500"]);
    assert_eq!(keys(&responses["200"]["content"]), ["text/csv"]);
    assert_eq!(keys(&responses["200"]["headers"]), ["Age", "ETag"]);
    assert_eq!(
        responses["409"],
        json!({ "description": "Busy.", "content": { JSON: { "schema": reference("Note") } } })
    );
}

#[test]
fn response_status_replaces_its_200() {
    #[post_mapping("/")]
    #[response_status(202)]
    fn report() -> (Cached, Csv) {
        (Cached, Csv)
    }

    let responses = operation(routes![report])["responses"].take();
    assert_eq!(keys(&responses), ["202", "500"]);
    assert_eq!(keys(&responses["202"]["headers"]), ["Age", "ETag"]);
}

#[test]
fn an_extractor_is_heard_also_as_a_field() {
    #[derive(Extract)]
    struct Context {
        _tenant: Tenant,
    }

    #[post_mapping("/")]
    fn import(_: Context, _: Yaml) {}

    let operation = operation(routes![import]);
    assert_eq!(parameters(&operation), json!([["header", "X-Tenant", "string", true]]));
    assert_eq!(
        operation["requestBody"]["content"],
        json!({ "application/yaml": { "schema": reference("Note") } })
    );
    assert_eq!(keys(&operation["responses"]["410"]["content"]), [PROBLEM]);
    let table = App::new().routes(routes![import]).route_table().unwrap();
    assert_eq!(table.rows()[0].interceptors, ["Tenant"]);
}

#[test]
fn its_mistake_is_a_build_error() {
    #[get_mapping("/")]
    fn show() -> Broken {
        Broken
    }

    let error = build_error(App::new().routes(routes![show]));
    assert!(error.contains("`show` needs a tenant; add one (says `Broken`)"), "{error}");
}

#[test]
fn what_the_librarys_interceptors_and_types_both_say_is_said_once() {
    #[get_mapping("/")]
    #[intercept(RateLimit::per_minute(5))]
    fn show(_: Preconditions) -> Note {
        Note::default()
    }

    let app = App::new().routes(routes![show]).interceptor(RequestIds::new());
    let document = document(app.interceptor(RateLimit::per_minute(60)).interceptor(ETags::new()));
    let (operation, responses) =
        (&document["paths"]["/"]["get"], &document["paths"]["/"]["get"]["responses"]);
    assert_eq!(parameters(operation), json!([["header", "If-None-Match", "string", false]]));
    assert_eq!(responses["304"]["description"], "The client's copy is current.");
    assert_eq!(keys(&responses["304"]["headers"]), ["ETag", "X-Request-Id"]);
    assert_eq!(responses["429"]["description"], "Too many requests came from this client.");
    assert_eq!(keys(&responses["429"]["headers"]), ["Retry-After", "X-Request-Id"]);
    assert_eq!(responses["429"]["content"], json!({ PROBLEM: { "schema": reference("Problem") } }));
    assert!(document["components"]["schemas"]["Problem"]["properties"]["request_id"].is_object());
}
