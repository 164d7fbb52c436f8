//! What HTTP promises beside the choice of a mapping: `Vary`, labels, and HTTP/2 as HTTP/1.1.

use axum::{
    Router,
    body::{Body, Bytes, to_bytes},
    extract::{WebSocketUpgrade, ws},
    http::{HeaderValue, Request, header},
    response::Html,
};
use axum_mvc::{
    __private::Mapping, Access, NoMapping, Rule, TrailingSlash, UrlRule, UrlRules, prelude::*,
};
use axum_mvc_tests::{Client, Server, http};
use futures_util::{SinkExt, StreamExt, stream};
use hyper_util::rt::{TokioExecutor, TokioIo};
use tempfile::TempDir;
use tokio_tungstenite::{WebSocketStream, tungstenite::protocol::Role};
use tower_http::services::ServeDir;

use super::echo::{app, client, expect, get};
use crate::lifecycle::support::{Journal, by_name};

#[get_mapping("/host", headers = "host=shop.example")]
#[permit_all]
fn host(#[request_header] host: String) -> String {
    host
}

#[get_mapping("/socket", headers = "upgrade=websocket")]
#[secured]
fn socket(upgrade: WebSocketUpgrade) -> Response {
    upgrade.on_upgrade(|mut socket| async move {
        if let Some(Ok(ws::Message::Text(text))) = socket.recv().await {
            socket.send(format!("heard {text}").into()).await.unwrap();
        }
    })
}

async fn over_http2(server: &Server, request: Request<Body>) -> axum::http::Response<Body> {
    let stream = tokio::net::TcpStream::connect(server.address).await.unwrap();
    let handshake =
        hyper::client::conn::http2::handshake(TokioExecutor::new(), TokioIo::new(stream));
    let (mut sender, connection) = handshake.await.unwrap();
    tokio::spawn(connection);
    // The server's settings, which allow an extended CONNECT, come before its first answer.
    sender.send_request(Request::get("http://test/").body(Body::empty()).unwrap()).await.unwrap();
    sender.send_request(request).await.unwrap().map(Body::new)
}

#[tokio::test]
async fn http2_has_a_host_header() {
    let server = Server::start(App::new().routes(routes![host])).await;
    let to = |host: &str| Request::get(format!("http://{host}/host")).body(Body::empty()).unwrap();
    let response = over_http2(&server, to("shop.example")).await;
    assert_eq!(to_bytes(response.into_body(), 100).await.unwrap(), "shop.example");
    assert_eq!(over_http2(&server, to("other.example")).await.status(), 404);
}

#[tokio::test]
async fn a_websocket_over_http2_runs_the_get_mapping_under_its_rules() {
    let (journal, rules) = (Journal::default(), UrlRules::new());
    rules.load([UrlRule::path("/socket", Rule::role("member")).method(Method::GET)]).unwrap();
    let app = App::new().routes(routes![socket]).authenticator(by_name()).url_rules(rules);
    let server =
        Server::start(app.interceptor(journal.probe("A").scoped().method(Method::GET))).await;
    let connect = async |protocol: &str, token: &str| {
        let request = Request::connect("http://test/socket")
            .extension(hyper::ext::Protocol::from(protocol))
            .header("sec-websocket-version", "13")
            .header("authorization", token);
        over_http2(&server, request.body(Body::empty()).unwrap()).await
    };
    assert_eq!(connect("websocket", "").await.status(), 401);
    assert_eq!(connect("websocket", "Bearer guest").await.status(), 403);
    assert_eq!(connect("connect-udp", "Bearer member").await.status(), 405);
    let tunnel = hyper::upgrade::on(connect("websocket", "Bearer member").await).await.unwrap();
    let mut socket =
        WebSocketStream::from_raw_socket(TokioIo::new(tunnel), Role::Client, None).await;
    socket.send("you".into()).await.unwrap();
    assert_eq!(socket.next().await.unwrap().unwrap().to_text().unwrap(), "heard you");
    assert_eq!(journal.take(), "pre A, post A, after A 200");
}

#[tokio::test]
async fn vary_names_each_header_that_has_a_say() {
    let client = client([
        get("/a"),
        Mapping { headers: &["X-Version=2", "!x-old"], ..get("/a") },
        Mapping { headers: &["x-version"], produces: &["text/csv", "text/html"], ..get("/b") },
        Mapping { consumes: &["text/csv"], ..get("/c") },
        get("/d"),
    ]);
    for (path, version, vary) in [
        ("/a", "2", "x-old, x-version"),
        ("/a", "1", "x-old, x-version"),
        ("/b", "1", "accept, x-version"),
        ("/c", "1", "content-type"),
        ("/d", "1", ""),
    ] {
        assert_eq!(client.get(path).header("x-version", version).await.header("vary"), vary);
    }
    assert_eq!(client.get("/b").await.is(404).header("vary"), "x-version");
}

/// Converts JSON to XML, and text to Latin-1, by itself.
struct Convert;

impl Interceptor for Convert {
    async fn on_response(
        &self,
        exchange: &mut Exchange,
        response: &mut Response,
    ) -> Result<(), Exception> {
        if exchange.uri().path() == "/xml" {
            *response.body_mut() = "<one/>".into();
            response
                .headers_mut()
                .insert(header::CONTENT_TYPE, HeaderValue::from_static("application/xml"));
        } else {
            *response.body_mut() = Bytes::from_static(b"caf\xE9").into();
        }
        Ok(())
    }
}

struct Labels;

#[controller]
impl Labels {
    #[get_mapping("/xml", produces = "application/xml")]
    fn xml() -> u8 {
        1
    }

    #[get_mapping("/value", produces = "application/xml")]
    fn value() -> u8 {
        1
    }

    #[get_mapping("/json", produces = ["application/atom+xml", "application/hal+json", "text/json"])]
    fn json() -> u8 {
        1
    }

    #[get_mapping("/latin", produces = "text/plain; charset=iso-8859-1")]
    fn latin(#[request_param] text: String) -> String {
        text
    }

    #[get_mapping("/page", produces = "text/html; charset=shift_jis")]
    fn page() -> Html<&'static str> {
        Html("日")
    }

    #[get_mapping("/wide", produces = "text/csv; charset=utf-16")]
    fn wide(#[request_param] text: String) -> String {
        text
    }

    #[get_mapping("/bytes", produces = "text/plain; charset=iso-8859-1")]
    fn bytes() -> Vec<u8> {
        "é".into()
    }

    #[get_mapping("/stream", produces = "text/csv; charset=iso-8859-1")]
    fn stream() -> impl IntoResponse {
        let body = Body::from_stream(stream::iter([Ok::<_, std::io::Error>("é")]));
        ([(header::CONTENT_TYPE, "text/plain; charset=utf-8")], body)
    }
}

#[tokio::test]
async fn json_goes_out_under_a_declared_json_type_or_with_a_warning() {
    let (logs, _guard) = Journal::of_logs();
    let client = Client::new(App::new().controller(Labels));
    for (accept, label) in [("*/*", "application/hal+json"), ("text/json", "text/json")] {
        assert_eq!(
            client.get("/json").header("accept", accept).await.header("content-type"),
            label
        );
    }
    assert_eq!(logs.take(), "");
    for _ in 0..2 {
        assert_eq!(client.get("/value").await.header("content-type"), "application/json");
    }
    assert_eq!(
        logs.take().matches("`Labels::value` says that it produces application/xml").count(),
        1
    );
}

#[tokio::test]
async fn text_but_never_bytes_is_put_into_the_declared_charset() {
    let client = Client::new(App::new().controller(Labels));
    let rows: [(_, _, &[u8]); 7] = [
        ("/latin?text=caf%C3%A9", "text/plain; charset=iso-8859-1", b"caf\xE9"),
        ("/latin?text=%E2%82%AC", "text/plain; charset=utf-8", "€".as_bytes()),
        ("/page", "text/html; charset=shift_jis", b"\x93\xFA"),
        ("/wide?text=%C3%A9", "text/csv; charset=utf-16", b"\xFF\xFE\xE9\0"),
        ("/wide?text=abc%00", "text/csv; charset=utf-16", b"\xFF\xFEa\0b\0c\0\0\0"),
        ("/bytes", "text/plain; charset=iso-8859-1", "é".as_bytes()),
        ("/stream", "text/csv; charset=utf-8", "é".as_bytes()),
    ];
    for (path, label, body) in rows {
        let reply = client.get(path).await;
        assert_eq!((reply.header("content-type"), &*reply.body), (label, body), "{path}");
    }
}

#[tokio::test]
async fn what_an_interceptor_has_converted_is_left_alone() {
    let (logs, _guard) = Journal::of_logs();
    let client = Client::new(App::new().controller(Labels).interceptor(Convert));
    assert_eq!(client.get("/xml").await.header("content-type"), "application/xml");
    let reply = client.get("/latin?text=caf%C3%A9").await;
    assert_eq!(reply.header("content-type"), "text/plain; charset=iso-8859-1");
    assert_eq!((&*reply.body, &*logs.take()), (&b"caf\xE9"[..], ""));
}

fn with_files(folder: &TempDir) -> App {
    std::fs::create_dir_all(folder.path().join("docs")).unwrap();
    std::fs::write(folder.path().join("docs/index.html"), "index").unwrap();
    App::new().fallback(ServeDir::new(folder.path()), Access::Public)
}

#[tokio::test]
async fn a_redirect_to_a_folder_keeps_the_prefix() {
    let folder = TempDir::new().unwrap();
    let router = || with_files(&folder).build().unwrap();
    for outer in
        [Router::new().nest("/site", router()), Router::new().nest_service("/site", router())]
    {
        let client = Client(outer);
        assert_eq!(
            client.get("/site/docs?a=1").await.is(307).header("location"),
            "/site/docs/?a=1"
        );
        assert_eq!(client.get("/site/docs/").await.ok(), "index");
    }
    let server = Server::start(with_files(&folder)).await;
    let call = http().http2_prior_knowledge().build().unwrap().get(server.url("/docs"));
    assert_eq!(call.send().await.unwrap().headers()["location"], "/docs/");
    let away = axum::routing::any(async || axum::response::Redirect::to("/login"));
    let router = App::new().fallback(away, Access::Public).build().unwrap();
    assert_eq!(
        Client(Router::new().nest("/site", router)).get("/site/a").await.header("location"),
        "/login"
    );
}

#[tokio::test]
async fn nest_service_serves_the_root_with_and_without_a_slash() {
    let router = || app([get("/")]).trailing_slash(TrailingSlash::Ignore).build().unwrap();
    expect(&Client(Router::new().nest("/site", router())), &[("/site", "0"), ("/site/", "404")])
        .await;
    expect(
        &Client(Router::new().nest_service("/site", router())),
        &[("/site", "0"), ("/site/", "0")],
    )
    .await;
}

#[tokio::test]
async fn advice_answers_the_fallbacks_empty_404_and_405() {
    struct Pages;

    #[controller_advice]
    impl Pages {
        #[exception_handler]
        fn explain(error: &NoMapping) -> String {
            format!("page for {}", error.status().as_u16())
        }
    }

    let folder = TempDir::new().unwrap();
    let client = Client::new(with_files(&folder).advice(Pages));
    assert_eq!(client.get("/none").await.is(404).text(), "page for 404");
    let reply = client.post("/docs/").await;
    assert_eq!((reply.is(405).text(), reply.header("allow")), ("page for 405", "GET,HEAD"));
    assert_eq!(Client::new(with_files(&folder)).get("/none").await.is(404).text(), "");
    let own = axum::routing::any(async || (StatusCode::NOT_FOUND, Body::from("its own")));
    let client = Client::new(App::new().fallback(own, Access::Public).advice(Pages));
    assert_eq!(client.get("/none").await.is(404).text(), "its own");
}

#[tokio::test]
async fn a_literal_is_found_in_the_spellings_that_the_manual_lists() {
    let client = client([get("/~ann"), get("/café")]);
    let found = [("/~ann", "0"), ("/%7Eann", "0"), ("/%7eann", "0"), ("/caf%c3%a9", "1")];
    expect(&client, &found).await;
    expect(&client, &[("/~%61nn", "404"), ("/caf%C3%a9", "404")]).await;
}

#[tokio::test]
async fn query_is_a_read_only_where_the_mapping_names_it() {
    #[request_mapping("/search", method = QUERY)]
    #[secured]
    fn search() {}

    #[request_mapping("/any")]
    #[secured]
    fn any() {}

    let by_cookie = by_name().read_from([axum_mvc::TokenSource::cookie("user")]);
    let client = Client::new(App::new().routes(routes![search, any]).authenticator(by_cookie));
    for (path, status) in [("/search", 200), ("/any", 403)] {
        let call = client.request("QUERY", path).header("cookie", "user=ann");
        call.header("sec-fetch-site", "cross-site").await.is(status);
    }
}
