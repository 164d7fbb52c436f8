//! Serving the OpenAPI document, and the page that shows it.

use axum_mvc::{Access, OpenApi, Restriction, Rule, SecurityHeaders, prelude::*};
use axum_mvc_tests::Client;
use regex::Regex;

use crate::lifecycle::support::{by_name, nested};

#[get_mapping("/hello")]
#[permit_all]
fn hello() {}

fn app(access: Access) -> App {
    App::new()
        .openapi(OpenApi::new("Greeter", "1.0"), access)
        .routes(routes![hello])
        .authenticator(by_name())
}

#[tokio::test]
async fn the_served_document_is_the_apps_without_its_own_routes() {
    let document = app(Access::Public).openapi_document(&OpenApi::new("Greeter", "1.0")).unwrap();
    let reply = Client::new(app(Access::Public)).get("/openapi.json").await;
    assert_eq!((reply.header("content-type"), reply.json()), ("application/json", document));
    assert_eq!(reply.json()["paths"].as_object().unwrap().keys().collect::<Vec<_>>(), ["/hello"]);
}

#[tokio::test]
async fn the_page_loads_everything_from_the_app_under_any_prefix() {
    let links = Regex::new(r#"(?:href=|src=|url: )"([^"]+)""#).unwrap();
    for (client, prefix) in
        [(Client::new(app(Access::Public)), ""), (nested(app(Access::Public)), "/shop")]
    {
        let page = client.get(&format!("{prefix}/docs")).await;
        assert!(!page.ok().contains("//") && page.text().contains("validatorUrl: null"));
        let mut types = Vec::new();
        for link in links.captures_iter(page.text()).filter(|link| !link[1].starts_with("data:")) {
            let asset = client.get(&format!("{prefix}/{}", &link[1])).await;
            assert!(asset.is(200).body.len() > 100);
            types.push(asset.header("content-type").split(';').next().unwrap().to_owned());
        }
        assert_eq!(types, ["text/css", "text/javascript", "application/json"]);
    }
}

#[tokio::test]
async fn the_document_and_the_page_can_need_a_caller() {
    let client = Client::new(app(Access::Authenticated));
    for uri in ["/openapi.json", "/docs", "/docs/swagger-ui.css"] {
        client.get(uri).await.is(401);
        client.get(uri).bearer("ann").await.is(200);
    }
}

async fn policy(openapi: OpenApi) -> String {
    let page = Client::new(App::new().openapi(openapi, Access::Public)).get("/docs").await;
    page.header("content-security-policy").to_owned()
}

#[tokio::test]
async fn the_page_has_a_policy_that_allows_only_what_it_needs() {
    let policy = policy(OpenApi::new("Greeter", "1.0")).await;
    assert_eq!(
        Regex::new("sha256-[^']{44}").unwrap().replace(&policy, "HASH"),
        "default-src 'none'; script-src 'self' 'HASH'; style-src 'self'; \
         img-src 'self' data: blob:; connect-src 'self'; base-uri 'none'; form-action 'none'"
    );
}

#[tokio::test]
async fn the_page_may_call_the_documents_servers_and_show_its_images() {
    for (server, source) in [
        ("/v1", ""),
        ("/v1?next=https://example.com", ""),
        ("v1/a//b", ""),
        ("{base}/a//b", " *"),
        ("https://ann:secret@api.example.com:8443/v1?a;b", " https://api.example.com:8443"),
        ("//api.example.com", " api.example.com"),
        ("https://{region}.example.com", " https:"),
        ("https://example.com; script-src *\n", " https:"),
        ("http://[::1]:3000", " *"),
    ] {
        let policy = policy(OpenApi::new("Greeter", "1.0").server(server)).await;
        assert!(policy.contains(&format!("; connect-src 'self'{source}; base-uri")), "{policy}");
    }
    let logo = OpenApi::new("Greeter", "1.0").description("![Logo](https://example.com/logo.png)");
    assert!(policy(logo).await.contains("img-src 'self' data: blob: https:;"));
}

#[tokio::test]
async fn the_document_and_the_page_can_be_behind_a_rule_or_an_address_list() {
    let behind = |restriction: Restriction| {
        let app = App::new().authenticator(by_name()).ip_list("office", ["192.0.2.0/24"]);
        Client::new(app.openapi_behind(OpenApi::new("Greeter", "1.0"), restriction))
    };
    let (admins, callers) =
        (behind(Rule::role("admin").into()), behind(Rule::authenticated().into()));
    let office = behind(Restriction::ip_list("office"));
    for uri in ["/openapi.json", "/docs", "/docs/swagger-ui.css", "/docs/swagger-ui-bundle.js"] {
        admins.get(uri).await.is(401);
        admins.get(uri).bearer("ann").await.is(403);
        callers.get(uri).bearer("ann").await.is(200);
        office.get(uri).peer("198.51.100.1").await.is(403);
        office.get(uri).peer("192.0.2.1").await.is(200);
    }
}

#[tokio::test]
async fn a_global_policy_leaves_the_page_its_own() {
    let strict = SecurityHeaders::new().content_security_policy("default-src 'none'");
    let client = Client::new(app(Access::Public).interceptor(strict));
    assert_eq!(client.get("/hello").await.header("content-security-policy"), "default-src 'none'");
    let page = client.get("/docs").await;
    let policies: Vec<_> = page.headers.get_all("content-security-policy").iter().collect();
    assert_eq!(policies, [&policy(OpenApi::new("Greeter", "1.0")).await]);
}
