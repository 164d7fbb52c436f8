//! Tokens that are well signed, and are not access tokens.

use axum_mvc::{TokenSource, prelude::*};
use serde_json::{Value, json};

use super::{serve, tokens::*};

fn logout() -> Value {
    json!({ "events": { "http://schemas.openid.net/event/backchannel-logout": {} } })
}

fn key_bound() -> Value {
    json!({ "cnf": { "jkt": "a-thumbprint" } })
}

#[tokio::test]
async fn a_logout_token_or_one_bound_to_a_key_is_no_bearer_token() {
    let sources = [TokenSource::bearer(), TokenSource::cookie("jwt"), TokenSource::query("jwt")];
    let jwt = jwt().read_from(sources);
    let client = serve(jwt.clone());
    for token in [token(logout()), token(key_bound())] {
        client.get("/me").bearer(&token).await.refused(401, "kind");
        assert_eq!(jwt.verify(&token).await.unwrap().subject(), "ada");
        client.get("/me").bearer(&token).await.refused(401, "kind");
        client.get("/me").header("cookie", format!("jwt={token}")).await.refused(401, "kind");
        client.get(&format!("/me?jwt={token}")).await.refused(401, "kind");
        assert_eq!(client.get("/greeting").bearer(&token).await.ok(), "guest");
        let loading = jwt.clone().load_user(async |claims| Ok(Some(claims)));
        serve(loading).get("/me").bearer(&token).await.refused(401, "kind");
    }
}

#[tokio::test]
async fn a_token_bound_to_a_key_passes_where_something_else_checks_the_proof() {
    let sources =
        [TokenSource::scheme("DPoP"), TokenSource::header("x-checked"), TokenSource::bearer()];
    let client = serve(jwt().read_from(sources));
    for (token, status) in [(token(key_bound()), 200), (token(logout()), 401)] {
        client.get("/me").header("authorization", format!("dpop {token}")).await.is(status);
        client.get("/me").header("x-checked", &token).await.is(status);
        client.get("/me").bearer(&token).await.is(401);
    }
}

#[tokio::test]
async fn other_events_and_other_bindings_pass() {
    for changes in [
        json!({ "events": ["concert"] }),
        json!({ "events": { "https://example.com/event/login": {} } }),
        json!({ "cnf": { "x5t#S256": "a-thumbprint" } }),
    ] {
        serve(jwt()).get("/me").bearer(&token(changes)).await.is(200);
    }
}

#[tokio::test]
async fn every_binding_can_be_refused() {
    let client = serve(jwt().refuse_bound_tokens());
    for cnf in [json!({ "x5t#S256": "a-thumbprint" }), json!({ "jwk": {} }), json!("text")] {
        client.get("/me").bearer(&token(json!({ "cnf": cnf }))).await.refused(401, "bound");
    }
    client.get("/me").bearer(&token(json!({}))).await.is(200);
}

#[tokio::test]
async fn the_type_of_an_access_token_can_be_required() {
    let jwt = jwt().require_access_token_type();
    let client = serve(jwt.clone());
    for (typ, status) in [
        (json!("at+jwt"), 200),
        (json!("application/AT+JWT"), 200),
        (json!("JWT"), 401),
        (json!("text/at+jwt"), 401),
        (json!(null), 401),
    ] {
        let header = changed(json!({ "alg": "HS256" }), json!({ "typ": typ }));
        client.get("/me").bearer(&sign(&header, &claims(json!({})), &secret())).await.is(status);
    }
    client.get("/me").bearer(&jwt.issue(&Claims::new("ada")).unwrap()).await.is(200);
}
