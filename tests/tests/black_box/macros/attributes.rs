//! Attributes in any order, and by any path.

use axum::http::{HeaderName, HeaderValue};
use axum_mvc::prelude::*;
use tower_http::set_header::SetResponseHeaderLayer;

use super::{assert_needs, client, token};

#[secured("read")]
#[get_mapping("/above")]
fn above() {}

#[get_mapping("/below")]
#[secured("read")]
fn below() {}

#[pre_authorize(principal.has_permission("read"))]
/// With other attributes between.
#[inline]
#[secured]
#[get_mapping("/apart")]
fn apart() {}

#[tokio::test]
async fn a_rule_counts_above_or_below_its_mapping() {
    let client = client(App::new().routes(routes![above, below, apart]));
    for path in ["/above", "/below", "/apart"] {
        assert_needs(&client, path, "read").await;
    }
}

struct Reports;

#[secured("read")]
#[controller("/reports")]
#[ip_restricted("192.0.2.0/24")]
impl Reports {
    #[response_status(202)]
    #[secured("export")]
    #[get_mapping]
    fn export() {}

    #[get_mapping("/own/{name}")]
    #[pre_authorize(name == principal.name())]
    #[permit_all]
    fn own(#[path_variable] name: &str) -> String {
        name.to_owned()
    }
}

#[tokio::test]
async fn rules_on_both_sides_of_a_controller_all_count() {
    let client = client(App::new().controller(Reports));
    let get = |rights: &[&str], peer| client.get("/reports").bearer(&token(rights)).peer(peer);
    get(&["read", "export"], "192.0.2.1").await.is(202);
    get(&["read", "export"], "198.51.100.1").await.is(403);
    get(&["read"], "192.0.2.1").await.is(403);
    get(&["export"], "192.0.2.1").await.is(403);
}

#[tokio::test]
async fn permit_all_beside_an_expression_lifts_only_the_controllers_rule() {
    let client = client(App::new().controller(Reports));
    let get = |path| client.get(path).peer("192.0.2.1");
    assert_eq!(get("/reports/own/ada").bearer(&token(&[])).await.ok(), "ada");
    get("/reports/own/bob").bearer(&token(&["read"])).await.is(403);
    get("/reports/own/ada").await.is(401);
}

fn stamp(value: &'static str) -> SetResponseHeaderLayer<HeaderValue> {
    SetResponseHeaderLayer::appending(
        HeaderName::from_static("x-stamp"),
        HeaderValue::from_static(value),
    )
}

#[layer(stamp("1"))]
#[layer(stamp("2"))]
#[get_mapping("/around")]
#[layer(stamp("3"))]
fn around() {}

#[get_mapping("/after")]
#[layer(stamp("1"))]
#[layer(stamp("2"))]
#[layer(stamp("3"))]
fn after() {}

#[tokio::test]
async fn layers_keep_their_order_wherever_the_mapping_stands() {
    let client = client(App::new().routes(routes![around, after]));
    for path in ["/around", "/after"] {
        let reply = client.get(path).await;
        let stamps: Vec<_> = reply.headers.get_all("x-stamp").iter().collect();
        assert_eq!(stamps, ["3", "2", "1"], "{path}");
    }
}

#[tokio::test]
async fn a_layers_generic_arguments_are_inferred() {
    use axum::{
        extract::Request,
        middleware::{Next, from_fn},
    };

    async fn accept(method: Method, request: Request, next: Next) -> impl IntoResponse {
        (StatusCode::ACCEPTED, [("x-method", method.to_string())], next.run(request).await)
    }

    #[get_mapping("/wrapped")]
    #[layer(from_fn(accept))]
    fn wrapped() {}

    let client = client(App::new().routes(routes![wrapped]));
    assert_eq!(client.get("/wrapped").await.is(202).header("x-method"), "GET");
}

/// Nothing is imported here.
mod by_path {
    pub struct Notes;

    #[axum_mvc::secured("read")]
    #[::axum_mvc::controller("/notes")]
    impl Notes {
        #[axum_mvc::prelude::get_mapping("/{id}")]
        fn show(#[axum_mvc::path_variable] id: u8) -> String {
            id.to_string()
        }
    }

    #[axum_mvc::get_mapping("/free")]
    #[::axum_mvc::secured("write")]
    pub fn free() {}
}

#[tokio::test]
async fn attributes_work_by_their_full_paths() {
    let app = App::new().controller(by_path::Notes).routes(axum_mvc::routes![by_path::free]);
    let client = client(app);
    assert_needs(&client, "/notes/1", "read").await;
    assert_needs(&client, "/free", "write").await;
}

#[tokio::test]
async fn an_alias_above_its_mapping_still_guards_the_route() {
    use axum_mvc::secured as guarded;

    #[guarded("read")]
    #[get_mapping("/aliased")]
    fn aliased() {}

    assert_needs(&client(App::new().routes(routes![aliased])), "/aliased", "read").await;
}

#[get_mapping("/inner")]
fn inner() -> String {
    #![allow(unused_variables)]
    let unused = 1;
    "inner".to_owned()
}

#[deprecated = "use `inner`"]
#[get_mapping("/old")]
fn old() {}

#[tokio::test]
async fn the_compilers_own_attributes_are_kept() {
    let client = client(App::new().routes(routes![inner, old]));
    assert_eq!(client.get("/inner").await.ok(), "inner");
    client.get("/old").await.is(200);
}
