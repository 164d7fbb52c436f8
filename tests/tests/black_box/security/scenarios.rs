//! Whole applications, one for each common way to secure one.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
};

use axum::http::{HeaderValue, header};
use axum_mvc::{
    Access, Basic, ForwardedHeader, Identity, MemoryRevocations, Roles, Rule, Token, TokenSource,
    UrlRule, UrlRules, password, prelude::*,
};
use axum_mvc_tests::{Client, Server, http};
use serde::Serialize;
use serde_json::json;
use tower_http::cors::CorsLayer;

use super::{app, basic, partners, people, serve, tokens::*};

struct Accounts {
    jwt: Jwt,
}

#[controller]
impl Accounts {
    #[post_mapping("/sign-up")]
    #[permit_all]
    fn sign_up(&self, #[request_param] name: String) -> Result<String, Exception> {
        self.jwt.issue(&Claims::new(name))
    }

    #[get_mapping("/required")]
    fn required(#[auth_user] user: &Claims) -> String {
        format!("Hello, {}", user.subject())
    }

    #[get_mapping("/optional")]
    #[permit_all]
    fn optional(#[auth_user] user: Option<&Claims>) -> String {
        format!("Hello, {}", user.map_or("guest", Claims::subject))
    }

    #[exception_handler]
    fn signed_out(&self, error: &Unauthenticated) -> impl IntoResponse {
        ([(header::SET_COOKIE, "jwt=; Max-Age=0")], error.to_string())
    }
}

#[tokio::test]
async fn jwt_user_required_or_not() {
    let sources = [TokenSource::bearer(), TokenSource::cookie("jwt"), TokenSource::query("jwt")];
    let jwt = jwt().read_from(sources);
    let client =
        Client::new(App::new().controller(Accounts { jwt: jwt.clone() }).authenticator(jwt));
    let token = client.post("/sign-up").form("name=ada").await.ok().to_owned();
    for path in ["/required", "/optional"] {
        for call in [
            client.get(path).bearer(&token),
            client.get(path).header("cookie", format!("jwt={token}")),
            client.get(&format!("{path}?jwt={token}")),
        ] {
            assert_eq!(call.await.ok(), "Hello, ada");
        }
    }
    assert_eq!(client.get("/optional").await.ok(), "Hello, guest");
    client.get("/required").await.is(401);
    let reply = client.get("/required").header("cookie", "jwt=stale").await;
    assert_eq!(reply.is(401).header("set-cookie"), "jwt=; Max-Age=0");
    assert!(reply.header("www-authenticate").starts_with("Bearer"));
}

#[derive(Clone, Principal)]
struct User {
    id: u64,
    name: String,
    permissions: Vec<String>,
    roles: Vec<String>,
}

fn user(id: u64, name: &str) -> User {
    User { id, name: name.to_owned(), permissions: Vec::new(), roles: Vec::new() }
}

struct Logout(Jwt<User>);

#[controller]
impl Logout {
    #[post_mapping("/logout")]
    #[secured]
    async fn log_out(
        &self,
        #[request_attribute(Claims::ATTRIBUTE)] claims: &Claims,
    ) -> Result<(), Exception> {
        self.0.revoke(claims).await
    }
}

#[tokio::test]
async fn jwt_user_from_database() {
    let table = Arc::new(Mutex::new(vec![user(1, "ada"), user(2, "bob")]));
    let users = table.clone();
    let jwt = jwt().revocations(MemoryRevocations::new()).load_user(move |claims: Claims| {
        let id = claims.subject().parse().ok();
        let found = users.lock().unwrap().iter().find(|user| Some(user.id) == id).cloned();
        async { Ok(found) }
    });
    let [ada, bob] = ["1", "2"].map(|id| jwt.issue(&Claims::new(id)).unwrap());
    let client = Client::new(app(jwt.clone()).controller(Logout(jwt)));
    assert_eq!(client.get("/me").bearer(&ada).await.ok(), "ada");
    assert_eq!(client.get("/me").bearer(&bob).await.ok(), "bob");

    client.post("/logout").bearer(&ada).await.is(200);
    client.get("/me").bearer(&ada).await.refused(401, "revoked");
    table.lock().unwrap().pop();
    client.get("/me").bearer(&bob).await.refused(401, "user is unknown");
}

#[post_mapping("/introspect")]
fn introspect(#[request_body] token: String) -> Result<Option<&'static str>, Problem> {
    match &*token {
        "outage" => Err(Problem::new(StatusCode::BAD_GATEWAY)),
        token => Ok((token == "remote").then_some("bob")),
    }
}

#[tokio::test]
async fn opaque_token() {
    let table = HashMap::from([("fresh", ("ada", now() + 600.0)), ("stale", ("ada", now() - 1.0))]);
    let client = serve(Token::new(move |token: String| {
        let row = table.get(&*token).filter(|(_, expires)| now() < *expires);
        std::future::ready(Ok(row.map(|(name, _)| Identity::new(*name))))
    }));
    assert_eq!(client.get("/me").bearer("fresh").await.ok(), "ada");
    for token in ["stale", "unknown"] {
        client.get("/me").bearer(token).await.is(401);
    }

    let service = Server::start(App::new().routes(routes![introspect])).await;
    let (http, url) = (http().build().unwrap(), service.url("/introspect"));
    let client = serve(Token::new(move |token: String| {
        let request = http.post(&url).body(token);
        async {
            let answer = request.send().await?;
            if answer.status() == 404 {
                return Ok(None);
            }
            Ok(Some(Identity::new(answer.error_for_status()?.text().await?)))
        }
    }));
    assert_eq!(client.get("/me").bearer("remote").await.ok(), "bob");
    client.get("/me").bearer("unknown").await.is(401);
    client.get("/me").bearer("outage").await.refused(503, "unavailable");
}

#[tokio::test]
async fn basic_auth() {
    let stored = password::hash("open sesame").await.unwrap();
    let client = serve(Basic::new("staff", move |name: String| {
        std::future::ready(Ok((name == "ada").then(|| (user(1, "ada"), stored.clone()))))
    }));
    let send = |value: String| client.get("/me").header("authorization", value);
    assert_eq!(send(basic("ada:open sesame")).await.ok(), "ada");
    for (call, words) in [
        (client.get("/me"), "required"),
        (send(basic("ada:guess")), "wrong name or password"),
        (send(basic("eve:open sesame")), "wrong name or password"),
        (send(basic("ada")), "malformed"),
        (send("Basic !!!".to_owned()), "malformed"),
        (send("Basic".to_owned()), "empty"),
    ] {
        let challenge = r#"Basic realm="staff", charset="UTF-8""#;
        assert_eq!(call.await.refused(401, words).header("www-authenticate"), challenge);
    }
}

struct Directory(Vec<User>);

impl Authenticator for Directory {
    type User = User;

    async fn authenticate(&self, exchange: &mut Exchange) -> Result<Option<User>, Exception> {
        let Some(name) = exchange.header("x-user") else { return Ok(None) };
        let user = self.0.iter().find(|user| user.name == name);
        let user = user.ok_or_else(|| Unauthenticated::new("unknown user"))?;
        exchange.set_attribute("current_user_id", user.id);
        Ok(Some(user.clone()))
    }
}

struct Employees;

#[controller("/employees")]
#[secured("list_employee")]
impl Employees {
    #[get_mapping]
    fn list(#[request_attribute] current_user_id: u64) -> String {
        format!("listed for {current_user_id}")
    }

    #[get_mapping("/{id}")]
    #[secured("read_employee")]
    fn read() {}
}

#[tokio::test]
async fn permissions() {
    let directory = Directory(vec![
        User { permissions: vec!["list_employee".into()], ..user(1, "lister") },
        User { permissions: vec!["read_employee".into()], ..user(2, "reader") },
        User { roles: vec!["manager".into()], ..user(3, "manager") },
    ]);
    let roles = Roles::new().grant("manager", ["list_employee", "read_employee"]);
    let client =
        Client::new(App::new().controller(Employees).authenticator(directory).roles(roles));
    assert_eq!(client.get("/employees").header("x-user", "lister").await.ok(), "listed for 1");
    for (name, list, read) in
        [("lister", 200, 403), ("reader", 403, 403), ("manager", 200, 200), ("eve", 401, 401)]
    {
        client.get("/employees").header("x-user", name).await.is(list);
        client.get("/employees/1").header("x-user", name).await.is(read);
    }
}

#[get_mapping("/export")]
#[secured(via = "partner")]
fn export() {}

#[tokio::test]
async fn static_token() {
    let app = app(jwt()).named_authenticator("partner", partners()).routes(routes![export]);
    let (client, token) = (Client::new(app), token(json!({ "roles": ["admin"] })));
    client.get("/export").header("x-api-key", "payroll-key").await.is(200);
    client.get("/export").header("x-api-key", "guess").await.is(401);
    client.get("/export").bearer(&token).await.is(401);
    client.get("/me").bearer(&token).await.is(200);
    client.get("/me").header("x-api-key", "payroll-key").await.is(401);
}

#[get_mapping("/view/{id}")]
fn view() {}

#[tokio::test]
async fn permissions_from_a_table() {
    let rules = UrlRules::new();
    let load = |(method, mapping, permission): (&str, &str, &str)| {
        let row = UrlRule::mapping(mapping, Rule::permission(permission.to_owned()));
        rules.load([row.method(method.parse().unwrap())]).unwrap();
    };
    load(("GET", "/view/{id}", "VIEW_USER"));
    let app = app(people()).routes(routes![view]).url_rules(rules.clone());
    let client = Client::new(app.unannotated(Access::UrlRules));
    client.get("/view/1").await.is(401);
    client.get("/view/1").bearer("ada|VIEW_USER").await.is(200);
    client.get("/view/1").bearer("bob|AUDIT").await.is(403);

    load(("GET", "/view/{id}", "AUDIT"));
    client.get("/view/1").bearer("ada|VIEW_USER").await.is(403);
    client.get("/view/1").bearer("bob|AUDIT").await.is(200);
}

#[get_mapping("/metrics")]
#[ip_restricted("192.0.2.9")]
fn metrics() {}

#[tokio::test]
async fn ip_restriction() {
    let app = || app(people()).routes(routes![metrics]);
    let proxied = app().trusted_proxies(ForwardedHeader::XForwardedFor, ["10.0.0.1"]);
    for client in [Client::new(app()), Client::new(proxied)] {
        client.get("/metrics").peer("192.0.2.9").await.is(200);
        client.get("/health").peer("192.0.2.10").await.is(200);
        let forged = client
            .get("/metrics")
            .peer("192.0.2.10")
            .header("x-forwarded-for", "192.0.2.9")
            .header("x-real-ip", "192.0.2.9")
            .header("forwarded", "for=192.0.2.9");
        forged.await.refused(403, "address");
    }
}

#[derive(Serialize)]
struct Document {
    owner: &'static str,
}

struct Records;

#[controller]
impl Records {
    #[get_mapping("/low/{id}")]
    #[pre_authorize(id < 10)]
    fn low(#[path_variable] id: u64) -> String {
        id.to_string()
    }

    #[get_mapping("/users/{id}")]
    #[pre_authorize(id == user.id)]
    fn own(#[path_variable] id: u64, #[auth_user] user: &User) -> String {
        format!("{id} {}", user.name)
    }

    #[get_mapping("/documents/{id}")]
    #[post_authorize(|document| document.owner == principal.name())]
    fn document(#[path_variable] id: u64) -> Document {
        Document { owner: if id == 1 { "ada" } else { "bob" } }
    }

    #[post_mapping("/archive")]
    #[pre_filter(ids, |id| id.is_multiple_of(2))]
    fn archive(#[request_body] ids: Vec<u64>) -> String {
        format!("archived {ids:?}")
    }

    #[get_mapping("/documents")]
    #[post_filter(|document| document.owner == principal.name())]
    fn documents() -> Vec<Document> {
        vec![Document { owner: "bob" }, Document { owner: "ada" }]
    }
}

#[tokio::test]
async fn expressions() {
    let app = App::new().controller(Records).authenticator(Directory(vec![user(1, "ada")]));
    let client = Client::new(app);
    let get = |path| client.get(path).header("x-user", "ada");
    for (allowed, refused) in
        [("/low/9", "/low/10"), ("/users/1", "/users/2"), ("/documents/1", "/documents/2")]
    {
        get(allowed).await.is(200);
        assert!(!get(refused).await.is(403).text().contains("bob"));
    }
    let archived = client.post("/archive").header("x-user", "ada").json(json!([1, 2, 3, 4])).await;
    assert_eq!(archived.ok(), "archived [2, 4]");
    assert_eq!(get("/documents").await.json(), json!([{ "owner": "ada" }]));
}

struct Payroll;

impl Payroll {
    #[secured("pay")]
    async fn salary(&self) -> Result<u32, AccessDenied> {
        Ok(100)
    }

    async fn summary(&self) -> Result<String, AccessDenied> {
        Ok(format!("earns {}", self.salary().await?))
    }
}

#[get_mapping("/summary")]
#[secured]
async fn summary() -> Result<String, AccessDenied> {
    Payroll.summary().await
}

#[tokio::test]
async fn self_call_is_checked() {
    let client = Client::new(app(people()).routes(routes![summary]));
    assert_eq!(client.get("/summary").bearer("ada|pay").await.ok(), "earns 100");
    client.get("/summary").bearer("bob").await.refused(403, "permission");
}

const ORIGIN: &str = "https://app.example";

#[put_mapping("/settings")]
#[secured]
#[cross_origin(CorsLayer::new()
    .allow_origin([HeaderValue::from_static(ORIGIN)])
    .allow_methods([Method::PUT])
    .allow_headers([header::AUTHORIZATION]))]
fn settings() {}

#[tokio::test]
async fn cors_before_auth() {
    let client = Client::new(app(people()).routes(routes![settings]));
    let send = |method| client.request(method, "/settings").header("origin", ORIGIN);
    let preflight = send("OPTIONS")
        .header("access-control-request-method", "PUT")
        .header("access-control-request-headers", "authorization")
        .await;
    assert_eq!(preflight.is(200).header("access-control-allow-origin"), ORIGIN);
    assert_eq!(preflight.header("access-control-allow-methods"), "PUT");
    assert_eq!(preflight.header("access-control-allow-headers"), "authorization");
    for (call, status) in [(send("PUT"), 401), (send("PUT").bearer("ada"), 200)] {
        assert_eq!(call.await.is(status).header("access-control-allow-origin"), ORIGIN);
    }
}
