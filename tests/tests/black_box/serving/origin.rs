//! The origin and the prefix as the client sees them.

use axum::Router;
use axum_mvc::{
    Access, Flash,
    ForwardedHeader::{Forwarded, XForwardedFor},
    OpenApi, SessionAuth, Sessions, TrailingSlash,
    prelude::*,
};
use axum_mvc_tests::{Client, build_error};

use super::{site::site, support::Running};

const PROXY: &str = "10.0.0.1";
const CLAIMS: [(&str, &str); 4] = [
    ("x-forwarded-for", "192.0.2.9"),
    ("x-forwarded-proto", "https"),
    ("x-forwarded-host", "shop.example"),
    ("x-forwarded-prefix", "/shop/"),
];

fn proxied() -> App {
    site().trusted_proxies(XForwardedFor, ["10.0.0.0/8"])
}

fn believing(app: App) -> App {
    app.forwarded_scheme().forwarded_host().forwarded_prefix()
}

async fn place(app: App, peer: &str, headers: &[(&str, &str)]) -> String {
    let call = Client::new(app).get("/where").peer(peer).header("host", "inner:3000");
    headers.iter().fold(call, |call, (name, value)| call.header(name, value)).await.ok().to_owned()
}

#[tokio::test]
async fn the_request_names_the_host_unless_that_is_malformed() {
    let client = Client::new(site());
    for (host, origin) in [
        ("example.com", "http://example.com"),
        ("example.com:80", "http://example.com"),
        ("example.com:443", "http://example.com:443"),
        ("[::1]:8080", "http://[::1]:8080"),
        ("[::80]", "http://[::80]"),
        ("a@evil.example", ""),
        ("example.com/x", ""),
        ("example.com:99999", ""),
        ("\"><", ""),
        ("", ""),
    ] {
        let answer = client.get("/where").header("host", host).await;
        assert_eq!(answer.ok(), format!("{origin} for nobody"));
    }
}

#[tokio::test]
async fn a_client_cannot_call_its_own_connection_encrypted() {
    let server = Running::on_tcp(site()).await;
    let answer = server.http1().await.get("https://example.com/where").await;
    assert_eq!(answer.body, "http://example.com for 127.0.0.1");
}

#[tokio::test]
async fn each_header_counts_only_when_asked_for_and_from_a_trusted_proxy() {
    for (app, expected) in [
        (proxied(), "http://inner:3000"),
        (proxied().forwarded_scheme(), "https://inner:3000"),
        (proxied().forwarded_host(), "http://shop.example"),
        (proxied().forwarded_prefix(), "http://inner:3000/shop"),
        (believing(proxied()).public_url("http://Own.example:80/"), "http://own.example/shop"),
        (believing(proxied()).public_url("https://own.example/a/b/"), "https://own.example/a/b"),
    ] {
        assert_eq!(place(app, PROXY, &CLAIMS).await, format!("{expected} for 192.0.2.9"));
    }
    let direct = place(believing(proxied()), "192.0.2.7", &CLAIMS).await;
    assert_eq!(direct, "http://inner:3000 for 192.0.2.7");
}

#[tokio::test]
async fn what_the_client_put_before_the_proxys_value_does_not_count() {
    let lists =
        [("x-forwarded-proto", "https, http"), ("x-forwarded-host", "evil.example, a.example")];
    assert_eq!(place(believing(proxied()), PROXY, &lists).await, "http://a.example for 10.0.0.1");

    let forwarded = "for=10.0.0.3;host=evil.example, for=192.0.2.9;Proto=HTTPS;host=\"a.example:8443\", \
                     for=10.0.0.2;proto=http;host=inner";
    let app = believing(site().trusted_proxies(Forwarded, ["10.0.0.0/8"]));
    let seen = place(app, PROXY, &[CLAIMS[2], CLAIMS[3], ("forwarded", forwarded)]).await;
    assert_eq!(seen, "https://a.example:8443/shop for 192.0.2.9");
}

#[tokio::test]
async fn a_malformed_value_is_ignored() {
    let prefixes =
        ["//evil.example", "/\\evil", "shop", "/a/../b", "/%2e%2E", "/a?b", "/\"x", "/%z", "/"];
    let others = [("x-forwarded-proto", "javascript"), ("x-forwarded-host", "a/b")];
    for header in prefixes.map(|prefix| ("x-forwarded-prefix", prefix)).into_iter().chain(others) {
        let seen = place(believing(proxied()), PROXY, &[header]).await;
        assert_eq!(seen, "http://inner:3000 for 10.0.0.1", "{header:?}");
    }
}

#[test]
fn a_setting_that_cannot_work_does_not_build() {
    for url in [
        "example.com",
        "ftp://a",
        "wss://a",
        "https://",
        "https://u@a",
        "https://a/b?c",
        "https://a//b",
    ] {
        assert!(build_error(App::new().public_url(url)).contains("is not a public URL"), "{url}");
    }
    let error = build_error(App::new().forwarded_host());
    assert!(
        error.contains("origin.rs") && error.contains("forwarded_host has no proxy"),
        "{error}"
    );
}

#[post_mapping("/save")]
#[permit_all(anonymous)]
fn save() -> (Flash, LocalRedirect) {
    (Flash::new().with("word", "saved"), LocalRedirect::to("/saved"))
}

#[get_mapping("/saved")]
#[permit_all(anonymous)]
fn saved(flash: Flash) -> Option<String> {
    flash.get("word")
}

#[get_mapping("/account")]
#[secured]
fn account() {}

#[derive(Clone, serde::Serialize, serde::Deserialize)]
struct User;

impl Principal for User {
    fn name(&self) -> &str {
        "user"
    }
}

#[tokio::test]
async fn the_public_prefix_joins_the_nests() {
    let app = site()
        .routes(routes![save, saved, account])
        .public_url("https://example.com/shop")
        .trailing_slash(TrailingSlash::Redirect)
        .sessions(Sessions::in_memory())
        .authenticator(SessionAuth::<User>::new().login_page("/login"))
        .openapi(OpenApi::new("Shop", "1"), Access::Public);
    let client = Client(Router::new().nest("/v1", app.build().unwrap()));
    assert_eq!(client.get("/v1/where").await.ok(), "https://example.com/shop/v1 for nobody");
    assert_eq!(client.get("/v1/moved").await.header("location"), "/shop/v1/hello");
    assert_eq!(client.get("/v1/hello/?a").await.header("location"), "/shop/v1/hello?a");
    assert_eq!(client.get("/v1/openapi.json").await.json()["servers"][0]["url"], "/shop/v1");
    assert_eq!(client.post("/v1/private").await.json()["instance"], "/shop/v1/private");

    let stored = client.post("/v1/save").await;
    let cookie = stored.header("set-cookie").split(';').next().unwrap();
    assert_eq!(client.get("/v1/saved").header("cookie", cookie).await.ok(), "saved");
    let to_login = client.get("/v1/account").header("accept", "text/html").await;
    assert_eq!(to_login.header("location"), "/shop/v1/login");
    assert!(to_login.header("set-cookie").contains("account"), "{to_login:?}");
}

#[post_mapping("/door")]
#[ip_restricted("192.0.2.0/24")]
#[permit_all(anonymous)]
fn door() {}

#[tokio::test]
async fn a_page_of_the_public_origin_is_not_another_site() {
    let app = || site().routes(routes![door]).trusted_proxies(XForwardedFor, ["192.0.2.9"]);
    for app in [app().public_url("https://shop.example"), app().forwarded_scheme().forwarded_host()]
    {
        let client = Client::new(app);
        for (host, origin, status) in [
            ("inner:3000", "https://shop.example", 200),
            ("inner:3000", "http://inner:3000", 200),
            ("inner:3000", "https://shop.example:8443", 403),
            ("inner:3000", "http://shop.example", 403),
            ("shop.example", "http://shop.example", 403),
        ] {
            let call = client.post("/door").peer("192.0.2.9").header("host", host);
            let call = call.header("x-forwarded-host", "shop.example:443");
            call.header("x-forwarded-proto", "https").header("origin", origin).await.is(status);
        }
    }
}

#[get_mapping("/office")]
#[ip_restricted("0.0.0.0/0", "::/0")]
#[permit_all(anonymous)]
fn office(exchange: &mut Exchange) -> String {
    exchange.peer_is_trusted_proxy().to_string()
}

#[tokio::test]
async fn a_unix_peer_has_no_address_unless_it_is_trusted_as_a_proxy() {
    let request = "GET /office HTTP/1.1\r\nx-forwarded-for: 192.0.2.9\r\n\r\n";
    let app = || site().routes(routes![office]);
    let server = Running::on_unix(app().trusted_proxies(XForwardedFor, ["0.0.0.0/0"]));
    assert_eq!(server.http1().await.send(request).await.answer().await.status, 403);

    let server = Running::on_unix(app().trusted_unix_proxy(XForwardedFor));
    assert_eq!(server.http1().await.send(request).await.answer().await.body, "true");
    assert_eq!(server.http1().await.get("/office").await.status, 403);

    let server = Running::on_tcp(app().trusted_unix_proxy(XForwardedFor)).await;
    assert_eq!(server.http1().await.send(request).await.answer().await.body, "false");
    let unknown = Client::new(app().trusted_unix_proxy(XForwardedFor));
    unknown.get("/office").header("x-forwarded-for", "192.0.2.9").await.is(403);
}
