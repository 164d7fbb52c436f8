//! The layers and the extractor, with no `App`.

use axum::{
    Router,
    routing::{any, get},
};
use axum_mvc::{AuthLayer, AuthUser, Identity, Roles, Rule, SecuredLayer, TokenSource, prelude::*};
use axum_mvc_tests::Client;
use serde_json::json;

use super::{partners, people, tokens::*};

async fn me(user: AuthUser<Identity>) -> String {
    user.name().to_owned()
}

async fn greeting(user: Option<AuthUser<Caller>>) -> String {
    user.map_or("guest".to_owned(), |user| user.name().to_owned())
}

#[secured("read")]
async fn guarded() -> Result<(), Exception> {
    Ok(())
}

fn router() -> Router {
    Router::new()
        .route("/report", get(async || "report"))
        .route_layer(SecuredLayer::new(Rule::permission("read")))
        .route("/open", get(async || "open").layer(SecuredLayer::new(Rule::public())))
        .route("/me", any(me))
        .route("/greeting", get(greeting))
        .route("/guarded", get(guarded))
}

#[tokio::test]
async fn auth_user_is_required_or_optional() {
    let client = Client(router().layer(AuthLayer::new(people())));
    assert_eq!(client.get("/me").bearer("ada").await.ok(), "ada");
    assert_eq!(
        client.get("/me").await.refused(401, "required").header("www-authenticate"),
        "Bearer"
    );
    assert_eq!(client.get("/greeting").bearer("ada").await.ok(), "ada");
    assert_eq!(client.get("/greeting").bearer("bad").await.ok(), "guest");
    client.get("/greeting").bearer("down").await.is(503);
}

#[tokio::test]
async fn a_secured_layer_and_a_guard_apply_their_rule_with_roles() {
    let roles = Roles::new().grant("viewer", ["read"]);
    let client = Client(router().layer(AuthLayer::new(people()).roles(roles).unwrap()));
    for path in ["/report", "/guarded"] {
        for (caller, status) in
            [("a|read", 200), ("a||viewer", 200), ("a", 403), ("bad", 401), ("down", 503)]
        {
            assert_eq!(client.get(path).bearer(caller).await.status, status, "{caller} at {path}");
        }
    }
    client.get("/open").await.is(200);
    client.get("/nowhere").await.is(404);
}

#[tokio::test]
async fn without_an_auth_layer_around_them_all_refuse() {
    let inside_out = Router::new()
        .route("/report", get(async || "report"))
        .layer(AuthLayer::new(people()))
        .layer(SecuredLayer::new(Rule::authenticated()));
    Client(inside_out).get("/report").bearer("ada|read").await.is(401);
    Client(router()).get("/report").bearer("ada|read").await.is(401);
    Client(router()).get("/me").bearer("ada").await.is(401);
    Client(router()).get("/guarded").bearer("ada|read").await.is(403);
}

#[tokio::test]
async fn an_auth_layer_takes_several_authenticators() {
    let client = Client(router().layer(AuthLayer::new(jwt()).or(partners())));
    assert_eq!(client.get("/me").header("x-api-key", "payroll-key").await.ok(), "payroll");
    assert_eq!(client.get("/greeting").bearer(&token(json!({}))).await.ok(), "ada");
    client.get("/me").bearer(&token(json!({}))).await.refused(403, "kind of caller");
}

#[tokio::test]
async fn an_auth_layer_makes_the_cross_site_check() {
    let layer = AuthLayer::new(people().read_from([TokenSource::cookie("id")]));
    assert!(layer.clone().trusted_origins(["app.example"]).is_err());
    let client = Client(router().layer(layer.trusted_origins(["https://app.example"]).unwrap()));
    for (origin, status) in [("https://app.example", 200), ("https://other.example", 403)] {
        client.post("/me").header("cookie", "id=ada").header("origin", origin).await.is(status);
    }
}
