//! `on_response`, `runs_early`, and running once per request.

use std::{future::pending, time::Duration};

use axum::{Router, body::to_bytes, routing::get};
use axum_mvc::{
    InterceptLayer, Session, Sessions, TrailingSlash, View, Views,
    prelude::*,
    tower_sessions::{
        SessionStore,
        session::{Id, Record},
        session_store::{self, Result as Stored},
    },
};
use axum_mvc_tests::{Client, Server};
use futures_util::future::BoxFuture;
use tokio::{io::AsyncWriteExt, net::TcpStream};
use tower::timeout::TimeoutLayer;
use tower_http::{cors::CorsLayer, set_header::SetResponseHeaderLayer};

use super::support::{Journal, by_name};

/// Notes its calls, and stamps the response. `x-do: B.see fails` makes the one named `B` misbehave.
#[derive(Clone)]
struct Stamp {
    name: &'static str,
    journal: Journal,
    whole: bool,
}

impl Stamp {
    fn new(name: &'static str, journal: &Journal) -> Self {
        Self { name, journal: journal.clone(), whole: false }
    }

    /// Early, and once per request.
    fn whole(name: &'static str, journal: &Journal) -> Self {
        Self { whole: true, ..Self::new(name, journal) }
    }

    async fn act(&self, order: &str, call: &str) -> Result<Flow, Exception> {
        match order.strip_prefix(&format!("{}.{call} ", self.name)) {
            Some("fails") => Err(Problem::new(StatusCode::CONFLICT).into()),
            Some("panics") => std::panic::resume_unwind(Box::new("as ordered")),
            Some("hangs") => pending().await,
            Some("answers") => Ok(Flow::Respond(StatusCode::ACCEPTED.into_response())),
            Some("forwards") => Ok(Flow::Respond(Forward::to("/ok").into_response())),
            _ => Ok(Flow::Continue),
        }
    }
}

impl Interceptor for Stamp {
    fn runs_early(&self) -> bool {
        self.whole
    }

    fn runs_once_per_request(&self) -> bool {
        self.whole
    }

    async fn pre_handle(&self, exchange: &mut Exchange) -> Result<Flow, Exception> {
        self.journal.note(format!("pre {}", self.name));
        self.act(exchange.header("x-do").unwrap_or_default(), "pre").await
    }

    async fn on_response(
        &self,
        exchange: &mut Exchange,
        response: &mut Response,
    ) -> Result<(), Exception> {
        assert!(!response.headers().contains_key("access-control-allow-origin"));
        self.journal.note(format!("see {} {}", self.name, response.status().as_u16()));
        let body = to_bytes(std::mem::take(response.body_mut()), 4096).await?;
        let layered = response.headers().contains_key("x-layered");
        let stamp = format!("{} bytes, layered: {layered}", body.len());
        response.headers_mut().insert(self.name, stamp.parse()?);
        *response.body_mut() = body.into();
        self.act(exchange.header("x-do").unwrap_or_default(), "see").await.map(drop)
    }

    async fn after_completion(&self, _: &Exchange, outcome: &Outcome) {
        let error = if outcome.error().is_some() { "!" } else { "" };
        self.journal.note(format!("after {} {}{error}", self.name, outcome.status().as_u16()));
    }
}

struct Pages(Journal);

#[controller]
#[permit_all]
impl Pages {
    #[get_mapping("/ok")]
    fn ok() {}

    #[get_mapping("/secret")]
    #[secured]
    fn secret() {}

    #[get_mapping("/panic")]
    fn panic() {
        std::panic::resume_unwind(Box::new("crashed"));
    }

    #[get_mapping("/hang")]
    async fn hang() {
        pending::<()>().await;
    }

    #[get_mapping("/view")]
    fn view() -> View {
        View::new("page").with("name", "world")
    }

    #[get_mapping("/forward/{to}")]
    #[response_status(201)]
    fn forward(#[path_variable] to: &str) -> Forward {
        Forward::to(format!("/{to}"))
    }

    #[get_mapping("/own")]
    #[intercept(Stamp::whole("d", &self.0))]
    fn own() {}

    #[get_mapping("/layered")]
    #[layer(SetResponseHeaderLayer::overriding(
        "x-layered".parse().unwrap(),
        axum::http::HeaderValue::from_static("yes")
    ))]
    fn layered() {}

    #[get_mapping("/late")]
    #[layer(TimeoutLayer::new(Duration::from_millis(1)))]
    async fn late() {
        pending::<()>().await;
    }

    #[get_mapping("/remember")]
    async fn remember(session: Session) -> Result<(), Exception> {
        Ok(session.insert("seen", true).await?)
    }
}

/// `a` is early and runs once, by itself. `b` and `c` are ordinary.
fn app(journal: &Journal) -> App {
    App::new()
        .controller(Pages(journal.clone()))
        .interceptor(Stamp::new("b", journal))
        .interceptor(Stamp::new("c", journal))
        .interceptor(Stamp::whole("a", journal))
        .views(Views::new().template("page.html", "Hello, {{ name }}"))
        .authenticator(by_name())
        .trailing_slash(TrailingSlash::Redirect)
}

/// The calls for a request, which are the same with and without sessions and CORS.
async fn calls(path: &str, order: &str) -> String {
    let journal = Journal::default();
    Client::new(app(&journal)).get(path).header("x-do", order).await;
    let bare = journal.take();
    let full = app(&journal).sessions(Sessions::in_memory()).cross_origin(CorsLayer::permissive());
    let call = Client::new(full).get(path).header("origin", "https://other.example");
    let reply = call.header("x-do", order).await;
    assert_eq!(reply.header("access-control-allow-origin"), "*");
    assert_eq!(journal.take(), bare);
    bare
}

fn all_with(status: &str) -> String {
    let code = status.trim_end_matches('!');
    format!(
        "pre a, pre b, pre c, see c {code}, see b {code}, see a {code}, \
         after c {status}, after b {status}, after a {status}"
    )
}

#[tokio::test]
async fn it_runs_in_reverse_on_a_success_and_on_a_panic() {
    assert_eq!(calls("/ok", "").await, all_with("200"));
    assert_eq!(calls("/panic", "").await, all_with("500!"));
}

#[tokio::test]
async fn only_those_that_let_the_request_go_on_see_its_answer() {
    assert_eq!(calls("/secret", "").await, "pre a, see a 401, after a 401!");
    assert_eq!(calls("/nowhere", "").await, "pre a, see a 404, after a 404!");
    assert_eq!(calls("/ok", "b.pre answers").await, "pre a, pre b, see a 202, after a 202");
    assert_eq!(calls("/ok", "a.pre fails").await, "pre a");
}

#[tokio::test]
async fn it_sees_a_rendered_view_and_what_the_layers_made() {
    let client = Client::new(app(&Journal::default()));
    assert_eq!(client.get("/view").await.header("c"), "12 bytes, layered: false");
    assert_eq!(client.get("/layered").await.header("c"), "0 bytes, layered: true");
    assert_eq!(calls("/layered", "").await, all_with("200"));
}

#[tokio::test]
async fn its_failure_is_answered_and_the_remaining_ones_see_that() {
    for (path, how, status) in
        [("/ok", "fails", 409), ("/ok", "panics", 500), ("/view", "fails", 409)]
    {
        assert_eq!(
            calls(path, &format!("b.see {how}")).await,
            format!(
                "pre a, pre b, pre c, see c 200, see b 200, see a {status}, \
                 after c {status}!, after b {status}!, after a {status}!"
            )
        );
    }
    let client = Client::new(app(&Journal::default()).sessions(Sessions::in_memory()));
    let reply = client.get("/remember").header("x-do", "b.see fails").await;
    reply.refused(409, r#""instance":"/remember""#);
    assert!(reply.header("set-cookie").starts_with("session="));
    assert!(reply.header("c").is_empty() && !reply.header("a").is_empty());
    for order in ["a.see fails", "b.see fails"] {
        assert_eq!(calls("/layered", order).await, calls("/ok", order).await);
    }
    let by_header = app(&Journal::default()).sessions(Sessions::in_memory().header("x-session"));
    let reply = Client::new(by_header).get("/remember").header("x-do", "b.see fails").await;
    assert_ne!(reply.is(409).header("x-session"), "");
}

#[tokio::test]
async fn after_a_forward_only_the_ordinary_ones_run_again() {
    assert_eq!(
        calls("/forward/own", "").await,
        "pre a, pre b, pre c, pre d, pre b, pre c, \
         see c 201, see b 201, see d 201, see c 201, see b 201, see a 201, \
         after c 201, after b 201, after d 201, after c 201, after b 201, after a 201"
    );
    for path in ["/forward/layered", "/forward/nowhere", "/forward/forward%2Fok"] {
        let calls = calls(path, "").await;
        for call in ["pre a", "see a", "after a"] {
            assert_eq!(calls.matches(call).count(), 1, "{calls}");
        }
    }
    let calls = calls("/panic", "a.pre forwards").await;
    assert_eq!(calls, "pre a, pre b, pre c, see c 200, see b 200, after c 200, after b 200");
}

#[tokio::test]
async fn one_that_runs_once_sees_a_preflight_and_a_redirect() {
    let journal = Journal::default();
    let app = app(&journal).interceptor(Stamp::new("e", &journal).scoped().early());
    let client = Client::new(app.cross_origin(CorsLayer::permissive()));
    let preflight = client.request("OPTIONS", "/secret").header("origin", "https://other.example");
    let reply = preflight.header("access-control-request-method", "GET").await;
    assert_eq!(reply.is(200).header("access-control-allow-methods"), "*");
    assert_eq!(journal.take(), "pre a, see a 200, after a 200");
    assert_eq!(client.get("/ok/").await.is(308).header("location"), "/ok");
    assert_eq!(journal.take(), "pre a, see a 308, after a 308");
}

#[derive(Debug)]
struct Down;

/// As `#[async_trait]` would write it.
impl SessionStore for Down {
    fn save<'a: 'c, 'b: 'c, 'c>(&'a self, _: &'b Record) -> BoxFuture<'c, Stored<()>> {
        Box::pin(async { Err(session_store::Error::Backend("down".into())) })
    }

    fn load<'a: 'c, 'b: 'c, 'c>(&'a self, _: &'b Id) -> BoxFuture<'c, Stored<Option<Record>>> {
        Box::pin(async { Ok(None) })
    }

    fn delete<'a: 'c, 'b: 'c, 'c>(&'a self, _: &'b Id) -> BoxFuture<'c, Stored<()>> {
        Box::pin(async { Ok(()) })
    }
}

#[tokio::test]
async fn it_sees_a_failure_to_save_the_session() {
    let journal = Journal::default();
    let client = Client::new(app(&journal).sessions(Sessions::new(Down)));
    client.get("/remember").await.is(503);
    assert_eq!(journal.take(), all_with("503!"));
    client.get("/forward/remember").await.is(503);
    assert_eq!(journal.take().matches("see c 503").count(), 2);
}

#[tokio::test]
async fn a_disconnect_skips_it_and_still_completes_each_once() {
    for (path, order, last, seen) in
        [("/hang", "", "pre c", ""), ("/layered", "b.see hangs", "see b", "see c 200, see b 200, ")]
    {
        let journal = Journal::default();
        let server = Server::start(app(&journal)).await;
        let mut socket = TcpStream::connect(server.address).await.unwrap();
        let head = format!("GET {path} HTTP/1.1\r\nhost: test\r\nx-do: {order}\r\n\r\n");
        socket.write_all(head.as_bytes()).await.unwrap();
        journal.wait_for(last).await;
        drop(socket);
        journal.wait_for("after a").await;
        let expected = format!("pre a, pre b, pre c, {seen}after c 499, after b 499, after a 499");
        assert_eq!(journal.take(), expected);
    }
}

#[tokio::test]
async fn a_layers_timeout_is_seen_outside_it_and_cancels_what_is_inside() {
    let journal = Journal::default();
    Client::new(app(&journal)).get("/late").await.is(500);
    journal.wait_for("after b 499").await;
    let calls = journal.take();
    assert!(calls.contains("see a 500") && !calls.contains("see b"), "{calls}");
}

#[tokio::test]
async fn on_a_plain_router_it_sees_every_answer_and_runs_once() {
    let journal = Journal::default();
    let once = InterceptLayer::new(Stamp::whole("a", &journal)).unwrap();
    let router = Router::new()
        .route("/", get(|| async {}).layer(once.clone()))
        .layer(InterceptLayer::new(Stamp::new("b", &journal)).unwrap())
        .layer(once);
    let client = Client(router);
    assert_eq!(client.get("/").await.is(200).header("a"), "0 bytes, layered: false");
    assert_eq!(journal.take(), "pre a, pre b, see b 200, after b 200, see a 200, after a 200");
    client.get("/nowhere").await.is(404);
    assert!(journal.take().contains("see b 404"));
    client.get("/").header("x-do", "b.see fails").await.is(409);
    assert_eq!(journal.take(), "pre a, pre b, see b 200, after b 409!, see a 409, after a 409");
}

struct Silent;

impl Interceptor for Silent {}

/// Does its work at once, and hands on to a method that was not written.
struct Wrapper(Silent);

impl Interceptor for Wrapper {
    fn on_response(
        &self,
        exchange: &mut Exchange,
        response: &mut Response,
    ) -> impl Future<Output = Result<(), Exception>> + Send {
        *response.status_mut() = StatusCode::IM_A_TEAPOT;
        self.0.on_response(exchange, response)
    }
}

#[tokio::test]
async fn a_method_that_hands_on_to_a_default_still_runs() {
    Client::new(app(&Journal::default()).interceptor(Wrapper(Silent))).get("/ok").await.is(418);
}

#[tokio::test]
async fn one_that_runs_once_learns_what_failed_after_a_forward() {
    assert!(calls("/forward/panic", "").await.ends_with("after a 500!"));
}

#[tokio::test]
async fn one_value_in_two_scopes_runs_once() {
    let journal = Journal::default();
    let twice = Stamp::whole("a", &journal).scoped();
    let app = App::new().controller(Pages(journal.clone())).authenticator(by_name());
    let app = app.views(Views::new().template("page.html", "")).sessions(Sessions::in_memory());
    Client::new(app.interceptor(twice.clone()).interceptor(twice.include("/ok"))).get("/ok").await;
    assert_eq!(journal.take(), "pre a, see a 200, after a 200");
}

#[tokio::test]
async fn it_may_answer_with_a_view_or_a_redirect_but_not_a_forward() {
    struct Replace;

    impl Interceptor for Replace {
        async fn on_response(
            &self,
            exchange: &mut Exchange,
            response: &mut Response,
        ) -> Result<(), Exception> {
            *response = match exchange.uri().query() {
                Some("view") => View::new("page").with("name", "again").into_response(),
                Some("redirect") => LocalRedirect::to("/view").into_response(),
                _ => Forward::to("/view").into_response(),
            };
            Ok(())
        }
    }

    let client = super::support::nested(
        app(&Journal::default()).interceptor(Replace.scoped().early().order(-1)),
    );
    assert_eq!(client.get("/shop/ok?view").await.ok(), "Hello, again");
    assert_eq!(client.get("/shop/ok?redirect").await.header("location"), "/shop/view");
    client.get("/shop/ok").await.refused(500, "Internal");
}

#[tokio::test]
async fn what_a_layer_made_of_a_targets_cors_headers_stays() {
    #[get_mapping("/narrow")]
    #[permit_all]
    #[layer(SetResponseHeaderLayer::overriding(
        axum::http::header::ACCESS_CONTROL_ALLOW_ORIGIN,
        axum::http::HeaderValue::from_static("https://one.example")
    ))]
    fn narrow() -> Forward {
        Forward::to("/wide")
    }

    #[get_mapping("/wide")]
    #[permit_all]
    #[cross_origin(CorsLayer::permissive())]
    fn wide() {}

    let client = Client::new(app(&Journal::default()).routes(routes![narrow, wide]));
    let reply = client.get("/narrow").header("origin", "https://other.example").await;
    assert_eq!(reply.is(200).header("access-control-allow-origin"), "https://one.example");
}
