//! A `Server` takes some requests past axum's router, which nobody must be able to tell.

use axum::extract::{MatchedPath, Path};
use axum_mvc::{
    __private::{Mapping, Spec},
    Access, Controller, Identity, RateLimit, Rule, SecurityHeaders, TrailingSlash, UrlRule,
    UrlRules, Views,
    prelude::*,
    tower_http::cors::{AllowOrigin, CorsLayer},
};
use axum_mvc_tests::{Client, Reply, Server, http};
use fastrand::Rng;
use tokio::net::TcpListener;
use tower::util::MapRequestLayer;

use super::property::{asked, call, distinct, mapping, rules};

fn matched(head: &axum::http::request::Parts) -> String {
    head.extensions.get().map_or("no path", MatchedPath::as_str).to_owned()
}

#[get_mapping("/")]
fn quiet(
    #[request_param] x: Option<u8>,
    #[request_header] y: Option<u8>,
) -> Result<String, Problem> {
    if y == Some(2) { Err(Problem::new(StatusCode::CONFLICT)) } else { Ok(format!("{x:?}")) }
}

#[get_mapping("/")]
fn empty() {}

#[get_mapping("/")]
fn forwarding() -> Forward {
    Forward::to("/curious/target")
}

#[get_mapping("/curious/target")]
fn curious(path: MatchedPath, Path(values): Path<Vec<String>>) -> String {
    format!("{} {values:?}", path.as_str())
}

struct Curious;

#[controller_advice]
impl Curious {
    #[exception_handler]
    fn any(problem: &Problem, exchange: &mut Exchange) -> String {
        format!("{problem} at {}", matched(exchange.head()))
    }
}

/// Each mapping has one of the handlers, and a status of its own.
struct Mixed(Vec<(Mapping, u8)>);

impl Controller for Mixed {
    fn __describe(&self, spec: &mut Spec) {
        for (status, (mapping, kind)) in (230..).zip(&self.0) {
            let handler = spec.member();
            match kind {
                0 => __mapping_of_curious(handler),
                1 => __mapping_of_forwarding(handler),
                2 => __mapping_of_empty(handler),
                _ => __mapping_of_quiet(handler),
            }
            handler.mapping(mapping);
            handler.status(StatusCode::from_u16(status).unwrap());
        }
    }
}

fn whole(mut reply: Reply) -> String {
    reply.headers.remove("date");
    let mut headers: Vec<_> = reply.headers.iter().map(|header| format!("{header:?}")).collect();
    headers.sort();
    format!("{} {headers:?} {:?}", reply.status, reply.body)
}

#[tokio::test]
async fn generated_applications_answer_as_their_routers_do() {
    let mut mapped = 0;
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let rules = distinct(&rules(rng));
        let mappings: Vec<_> = rules.iter().map(|rule| (mapping(rule), rng.u8(..8))).collect();
        let slashes = [TrailingSlash::Significant, TrailingSlash::Ignore, TrailingSlash::Redirect];
        let (slash, has_advice) = (slashes[rng.usize(..3)], rng.bool());
        let app = || {
            let app = App::new().controller(Mixed(mappings.clone())).routes(routes![curious]);
            let app = app.interceptor(SecurityHeaders::new()).trailing_slash(slash);
            if has_advice { app.advice(Curious) } else { app }
        };
        let (ours, listener) =
            (Server::start(app()).await, TcpListener::bind("127.0.0.1:0").await.unwrap());
        let clients = [ours.address, listener.local_addr().unwrap()].map(Client::remote);
        let axum = tokio::spawn(
            axum::serve(listener, app().handle_unmatched().build().unwrap()).into_future(),
        );
        for _ in 0..25 {
            let asked = asked(rng, &rules);
            let path = format!("/{}", asked.segments.join("/")).replace('é', "%C3%A9");
            let path = if rng.u8(..8) == 0 { path.replacen("/a", "/%61", 1) } else { path };
            let (own, expected) =
                (call(&clients[0], &path, &asked).await, call(&clients[1], &path, &asked).await);
            mapped += usize::from(expected.status.is_success());
            assert_eq!(whole(own), whole(expected), "seed {seed}, {path}: {asked:?} in {rules:?}");
        }
        axum.abort();
    }
    assert!(mapped > 300, "only {mapped} requests found a mapping");
}

/// Fails the request, from wherever it stands, unless axum has routed it.
#[derive(Clone)]
struct Insist;

fn insist(head: &axum::http::request::Parts) {
    assert_eq!(matched(head), "/{id}");
}

impl Interceptor for Insist {
    async fn pre_handle(&self, exchange: &mut Exchange) -> Result<Flow, Exception> {
        insist(exchange.head());
        Ok(Flow::Continue)
    }
}

impl Authenticator for Insist {
    type User = Identity;

    async fn authenticate(&self, exchange: &mut Exchange) -> Result<Option<Identity>, Exception> {
        insist(exchange.head());
        Ok(None)
    }
}

impl ArgumentResolver<u8> for Insist {
    async fn resolve(&self, exchange: &mut Exchange) -> Result<u8, Exception> {
        insist(exchange.head());
        Ok(7)
    }
}

#[controller_advice]
impl Insist {
    #[model_attribute]
    fn seen(exchange: &mut Exchange) -> bool {
        insist(exchange.head());
        true
    }
}

fn insisting(request: axum::extract::Request) -> axum::extract::Request {
    let (head, body) = request.into_parts();
    insist(&head);
    axum::extract::Request::from_parts(head, body)
}

#[derive(Extract)]
struct Nested {
    _path: MatchedPath,
}

#[derive(Extract)]
struct Resolved {
    #[resolve(Insist)]
    _value: u8,
}

macro_rules! handlers {
    ($($(#[$attribute:meta])* $name:ident($($parameter:tt)*) $body:block)*) => {
        $(#[get_mapping("/{id}")] $(#[$attribute])* fn $name($($parameter)*) $body)*
    };
}

handlers! {
    bare() {}
    by_exchange(exchange: &mut Exchange) { insist(exchange.head()) }
    by_request(request: axum::extract::Request) { drop(insisting(request)) }
    by_field(_nested: Nested) {}
    by_resolver(#[resolve(Insist)] _value: u8) {}
    by_fields_resolver(_resolved: Resolved) {}
}

#[get_mapping("/{id}")]
#[layer(MapRequestLayer::new(insisting))]
fn by_layer() {}

#[tokio::test]
async fn whatever_is_shown_a_request_finds_what_axum_put_there() {
    let with = |routes| App::new().routes(routes);
    let plain = || with(routes![bare]);
    let predicate = AllowOrigin::predicate(|_, head| (insist(head), true).1);
    let apps = [
        with(routes![by_exchange]),
        with(routes![by_request]),
        with(routes![by_field]),
        with(routes![by_resolver]),
        with(routes![by_fields_resolver]),
        with(routes![by_layer]),
        plain().interceptor(Insist),
        plain().authenticator(Insist).unannotated(Access::Public),
        plain().advice(Insist).views(Views::new()),
        plain().layer(MapRequestLayer::new(insisting)),
        plain().cross_origin(CorsLayer::new().allow_origin(predicate)),
        plain().interceptor(RateLimit::per_second(9).by_key(|own| (insist(own.head()), None).1)),
    ];
    for (number, app) in apps.into_iter().enumerate() {
        let server = Server::start(app).await;
        let call = Client::remote(server.address).get("/7").header("origin", "https://a.example");
        assert_eq!(call.await.status, 200, "application {number}");
    }
}

#[tokio::test]
async fn so_does_an_authenticator_that_only_a_url_rule_calls() {
    #[get_mapping("/{id}")]
    #[permit_all(anonymous)]
    fn open() {}

    let rules = UrlRules::new();
    rules.load([UrlRule::path("/7", Rule::authenticated())]).unwrap();
    let app = App::new().routes(routes![open]).authenticator(Insist).url_rules(rules);
    let server = Server::start(app).await;
    assert_eq!(Client::remote(server.address).get("/7").await.status, 401);
}

#[tokio::test]
async fn on_http_2_the_head_of_a_stream_states_no_length() {
    #[get_mapping("/")]
    fn stream() -> axum::body::Body {
        axum::body::Body::from_stream(futures_util::stream::iter([Ok::<_, String>("text")]))
    }

    let server = Server::start(App::new().routes(routes![stream])).await;
    let client = http().http2_prior_knowledge().build().unwrap();
    let reply = client.head(server.url("/")).send().await.unwrap();
    assert_eq!((reply.status().as_u16(), reply.headers().get("content-length")), (200, None));
}

#[tokio::test]
async fn on_http_2_an_empty_answer_states_its_length() {
    let server = Server::start(App::new().routes(routes![bare])).await;
    let client = http().http2_prior_knowledge().build().unwrap();
    assert_eq!(client.get(server.url("/7")).send().await.unwrap().headers()["content-length"], "0");
}
