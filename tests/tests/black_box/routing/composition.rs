//! The built router, used as any other axum router.

use std::{collections::BTreeMap, panic::AssertUnwindSafe};

use axum::{
    Router,
    extract::{FromRef, FromRequestParts, MatchedPath, Path},
    http::{HeaderValue, header::SERVER, request::Parts},
    routing,
};
use axum_mvc::{TrailingSlash, prelude::*};
use axum_mvc_tests::{Client, build_error};
use tower_http::set_header::SetResponseHeaderLayer;

use super::echo::{app, expect, get, path, post};

fn router() -> Router {
    app([get("/a/{id}.json"), post("/save"), get("/files/**"), path("/any")]).build().unwrap()
}

fn panics<T>(action: impl FnOnce() -> T) -> bool {
    std::panic::catch_unwind(AssertUnwindSafe(action)).is_err()
}

#[tokio::test]
async fn it_merges_with_plain_routes_other_apps_and_a_fallback() {
    let plain = Router::new()
        .route("/save", routing::get(|| async { StatusCode::ACCEPTED }))
        .fallback(|| async { StatusCode::GONE });
    let other = app([get("/other")]).build().unwrap();
    let client = Client(plain.merge(router()).merge(other));
    expect(
        &client,
        &[("/a/1.json", "0 id=1"), ("/save", "202"), ("/other", "0"), ("/none", "410")],
    )
    .await;
    assert_eq!(client.post("/save").await.ok(), "1");
}

#[test]
fn a_plain_route_cannot_replace_a_mapping() {
    for path in ["/save", "/any"] {
        let plain = || Router::new().route(path, routing::post(|| async {}));
        assert!(panics(|| router().merge(plain())));
        assert!(panics(|| plain().merge(router())));
    }
}

#[test]
fn axum_still_checks_the_routes_that_are_added_to_it() {
    assert!(panics(|| router().route("/old/:id", routing::get(|| async {}))));
}

#[tokio::test]
async fn layers_and_route_layers_wrap_every_mapping() {
    let stamp = || SetResponseHeaderLayer::overriding(SERVER, HeaderValue::from_static("layer"));
    let wild = || app([path("/**/end"), get("/a")]).handle_unmatched().build().unwrap();
    for client in [wild().layer(stamp()), wild().route_layer(stamp())].map(Client) {
        for (method, path) in
            [("GET", "/a"), ("HEAD", "/a"), ("GET", "/x/y/end"), ("PROPFIND", "/end")]
        {
            assert_eq!(client.request(method, path).await.is(200).header("server"), "layer");
        }
    }
    let client = Client(router().route_layer(stamp()));
    assert_eq!(client.get("/none").await.is(404).header("server"), "");
}

#[tokio::test]
async fn it_nests_under_literals_and_variables() {
    let twice = Router::new().nest("/v1", router());
    let outer = Router::new()
        .nest("/api", twice)
        .nest("/t/{tenant}", router())
        .nest_service("/service", router());
    let client = Client(outer);
    for prefix in ["/api/v1", "/t/acme", "/service"] {
        assert_eq!(client.get(&format!("{prefix}/a/1.json")).await.ok(), "0 id=1");
        assert_eq!(client.get(&format!("{prefix}/files")).await.ok(), "2");
        client.get(&format!("{prefix}/save")).await.is(405);
    }
    client.get("/a/1.json").await.is(404);
}

#[tokio::test]
async fn a_doubled_slash_after_the_prefix_does_not_give_a_mapped_path_to_a_wildcard() {
    let inner = app([get("/admin/**"), get("/{*file}")]).build().unwrap();
    let client = Client(Router::new().nest("/api", inner));
    expect(&client, &[("/api/admin/x", "0"), ("/api//admin/x?q", "1 file=//admin/x")]).await;
}

#[tokio::test]
async fn scopes_forwards_and_redirects_are_relative_to_the_app() {
    struct Stop;

    impl Interceptor for Stop {
        async fn pre_handle(&self, _: &mut Exchange) -> Result<Flow, Exception> {
            Ok(Flow::Respond(StatusCode::FORBIDDEN.into_response()))
        }
    }

    #[get_mapping("/forward")]
    fn forward() -> Forward {
        Forward::to("/open")
    }

    #[get_mapping("/redirect")]
    fn redirect() -> LocalRedirect {
        LocalRedirect::to("/open")
    }

    let app = app([get("/{page}")]).routes(routes![forward, redirect]);
    let inner = app.interceptor(Stop.scoped().include("/closed")).build().unwrap();
    let client = Client(Router::new().nest("/api", inner));
    expect(&client, &[("/api/closed", "403"), ("/api/forward", "0 page=open")]).await;
    assert_eq!(client.get("/api/redirect").await.is(303).header("location"), "/api/open");
}

type Variables = Path<BTreeMap<String, String>>;

#[get_mapping(
    "/users/{id}",
    "/users/{user}/posts/{post}",
    "/files/{*rest}",
    "/plain",
    "/users/{name}/"
)]
async fn described(matched: MatchedPath, Path(variables): Variables) -> String {
    format!("{} {variables:?}", matched.as_str())
}

#[tokio::test]
async fn matched_path_and_path_give_what_plain_axum_would() {
    let patterns =
        ["/users/{id}", "/users/{user}/posts/{post}", "/files/{*rest}", "/plain", "/users/{name}/"];
    let plain =
        patterns.iter().fold(Router::new(), |all, path| all.route(path, routing::get(described)));
    for mode in [TrailingSlash::Significant, TrailingSlash::Ignore] {
        let ours = App::new().routes(routes![described]).trailing_slash(mode).build().unwrap();
        let [ours, plain] =
            [ours, plain.clone()].map(|router| Client(router.clone().nest("/t/{tenant}", router)));
        for path in ["/users/a%20b", "/users/1/", "/users/1/posts/2", "/files/a/b", "/plain"] {
            for uri in [path.to_owned(), format!("/t/acme{path}")] {
                assert_eq!(ours.get(&uri).await.ok(), plain.get(&uri).await.ok());
            }
        }
    }
}

#[tokio::test]
async fn path_gives_no_name_to_a_value_that_is_not_that_variables() {
    #[get_mapping("/{id}.json")]
    fn part(Path(variables): Variables) -> bool {
        variables.contains_key("id")
    }

    assert_eq!(Client::new(App::new().routes(routes![part])).get("/1.json").await.ok(), "false");
}

#[derive(Clone)]
struct Shop {
    name: &'static str,
}

struct ShopName(&'static str);

impl<S: Sync> FromRequestParts<S> for ShopName
where
    Shop: FromRef<S>,
{
    type Rejection = StatusCode;

    async fn from_request_parts(_: &mut Parts, state: &S) -> Result<Self, StatusCode> {
        Ok(Self(Shop::from_ref(state).name))
    }
}

#[get_mapping("/states")]
fn states(State(shop): State<Shop>, State(count): State<u32>) -> String {
    format!("{} {count}", shop.name)
}

#[get_mapping("/own", state = Shop)]
fn own_state(name: ShopName) -> &'static str {
    name.0
}

struct Front;

#[controller(state = Shop)]
impl Front {
    #[get_mapping("/inherited")]
    fn inherited(name: ShopName) -> &'static str {
        name.0
    }
}

#[tokio::test]
async fn states_feed_state_parameters_and_the_extractors_that_need_one() {
    let app = App::new().routes(routes![states, own_state]).controller(Front);
    let client = Client::new(app.state(Shop { name: "corner" }).state(3_u32));
    assert_eq!(client.get("/states").await.ok(), "corner 3");
    assert_eq!(client.get("/own").await.ok(), "corner");
    assert_eq!(client.get("/inherited").await.ok(), "corner");
}

#[test]
fn a_missing_or_repeated_state_does_not_build() {
    let error =
        build_error(App::new().routes(routes![states, own_state]).state(1_u32).state(2_u32));
    for words in ["`states` needs a state", "`own_state` needs a state", "two states of type `u32`"]
    {
        assert!(error.contains(words), "{error}");
    }
}
