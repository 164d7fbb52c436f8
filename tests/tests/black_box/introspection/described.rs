//! What interceptors say of a route.

use axum::http::header;
use axum_mvc::{Description, OpenApi, Source, prelude::*};
use axum_mvc_tests::build_error;
use serde_json::{Value, json};

struct Cost(u32);

struct Quota;

impl Interceptor for Quota {
    fn describe_route(&self, route: &mut Description) {
        let Some(&Cost(cost)) = route.handler().meta() else {
            route.mistake("has no cost; add #[meta(Cost(…))]");
            return;
        };
        let method = route.method().map_or("any", Method::as_str).to_owned();
        route
            .label(format!("Quota({cost} a {method})"))
            .required_parameter(Source::Header, "X-Account", "Who pays.")
            .parameter(Source::Query, "coupon", "Makes it free.")
            .response(StatusCode::TOO_MANY_REQUESTS, "The quota is used up.")
            .response(StatusCode::NOT_MODIFIED, "Nothing was charged.")
            .response_header(StatusCode::TOO_MANY_REQUESTS, header::RETRY_AFTER, "Seconds.")
            .response_header(None, "x-quota-left".parse().unwrap(), "What is left.");
    }
}

#[request_mapping("/report", method = [GET, POST])]
#[meta(Cost(10))]
fn report(#[request_header("x-account")] _account: Option<u32>) {}

#[request_mapping("/any")]
#[meta(Cost(1))]
fn any() {}

#[get_mapping("/free")]
fn free() {}

fn paths(app: App) -> Value {
    app.openapi_document(&OpenApi::new("Reports", "1")).unwrap()["paths"].take()
}

#[test]
fn the_route_table_shows_the_label_for_each_method() {
    let table = App::new().routes(routes![report, any]).interceptor(Quota).route_table().unwrap();
    let labels: Vec<_> = table.rows().iter().map(|row| row.interceptors.concat()).collect();
    assert_eq!(labels, ["Quota(1 a any)", "Quota(10 a GET)", "Quota(10 a POST)"]);
}

#[test]
fn openapi_has_its_responses_headers_and_parameters_each_once() {
    let paths = paths(App::new().routes(routes![report]).interceptor(Quota).interceptor(Quota));
    let (operation, responses) = (&paths["/report"]["get"], &paths["/report"]["get"]["responses"]);
    assert_eq!(responses["429"]["description"], "The quota is used up.");
    assert!(responses["429"]["content"]["application/problem+json"].is_object());
    assert_eq!(responses["429"]["headers"]["Retry-After"]["description"], "Seconds.");
    assert!(responses["304"]["content"].is_null());
    assert!(responses["200"]["headers"]["Retry-After"].is_null());
    assert!(responses["200"]["headers"]["X-Quota-Left"].is_object());
    let parameters = operation["parameters"].as_array().unwrap().iter();
    let listed: Value = parameters.map(|own| json!([own["name"], own["required"]])).collect();
    assert_eq!(listed, json!([["x-account", true], ["coupon", false]]));
}

#[test]
fn it_describes_only_the_routes_and_methods_in_its_scope() {
    let scoped = Quota.scoped().exclude("/free").method(Method::POST);
    let paths = paths(App::new().routes(routes![report, any, free]).interceptor(scoped));
    let limited = |path: &str, method: &str| paths[path][method]["responses"]["429"].is_object();
    assert!(limited("/report", "post") && limited("/any", "post"));
    assert!(!limited("/report", "get") && !limited("/any", "get") && !limited("/free", "get"));
}

#[test]
fn its_mistake_is_a_build_error_at_the_handler() {
    let error = build_error(App::new().routes(routes![free]).interceptor(Quota));
    assert!(error.contains("described.rs:"), "{error}");
    assert!(error.contains("`free` has no cost; add #[meta(Cost(…))] (says `Quota`)"), "{error}");
}

#[test]
fn a_parameter_from_another_source_is_a_mistake() {
    struct Odd;

    impl Interceptor for Odd {
        fn describe_route(&self, route: &mut Description) {
            route.parameter(Source::Session, "cart", "");
        }
    }

    assert!(build_error(App::new().routes(routes![free]).interceptor(Odd)).contains("`cart`"));
}
