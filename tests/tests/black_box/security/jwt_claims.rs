//! Where a token is found, what its claims mean, and what an issued one holds.

use std::time::Duration;

use axum_mvc::{TokenSource, prelude::*};
use serde_json::{Value, json};

use super::{serve, tokens::*};

async fn read(jwt: &Jwt, changes: Value) -> Claims {
    jwt.verify(&token(changes)).await.unwrap()
}

#[tokio::test]
async fn the_case_of_the_bearer_scheme_does_not_matter() {
    let (client, token) = (serve(jwt()), token(json!({})));
    for scheme in ["bearer ", "BEARER ", "Bearer   "] {
        client.get("/me").header("authorization", format!("{scheme}{token}")).await.is(200);
    }
    for scheme in ["Bearer", "Bearers ", "Token ", ""] {
        let reply = client.get("/me").header("authorization", format!("{scheme}{token}")).await;
        reply.refused(401, "required");
    }
}

#[tokio::test]
async fn by_default_neither_a_cookie_nor_the_query_is_read() {
    let (client, token) = (serve(jwt()), token(json!({})));
    let call = client.get(&format!("/me?access_token={token}"));
    call.header("cookie", format!("access_token={token}")).await.is(401);
}

#[tokio::test]
async fn the_first_source_with_a_token_decides() {
    let sources =
        [TokenSource::scheme("Token"), TokenSource::header("X-Auth"), TokenSource::cookie("jwt")];
    let client = serve(jwt().read_from(sources));
    let (ada, bob) = (token(json!({})), token(json!({ "sub": "bob" })));
    let with_cookie = || client.get("/me").header("cookie", format!("a=1; jwt={bob}"));
    assert_eq!(with_cookie().await.ok(), "bob");
    assert_eq!(with_cookie().header("x-auth", &ada).await.ok(), "ada");
    assert_eq!(with_cookie().header("authorization", format!("Token {ada}")).await.ok(), "ada");
    with_cookie().header("x-auth", "junk").await.is(401);
    assert_eq!(client.get("/me").bearer(&ada).await.is(401).header("www-authenticate"), "Token");
    client.get("/me").header("cookie", "jwt=").await.refused(401, "required");
}

#[tokio::test]
async fn exp_may_have_a_fraction_aud_may_be_a_list_and_sub_a_number() {
    let jwt = jwt().audience("api").audience("admin");
    for aud in [json!("api"), json!("admin"), json!(["other", "api"])] {
        let changes = json!({ "exp": now().floor() + 600.5, "aud": aud, "sub": 42 });
        assert_eq!(serve(jwt.clone()).get("/me").bearer(&token(changes)).await.ok(), "42");
    }
}

#[tokio::test]
async fn another_claim_can_stand_for_the_audience() {
    let sent = token(json!({ "client_id": "api" }));
    serve(jwt().audience("api")).get("/me").bearer(&sent).await.refused(401, "audience");
    let client = serve(jwt().audience("api").audience_claim("client_id"));
    client.get("/me").bearer(&sent).await.is(200);
    for other in [json!({ "client_id": "web" }), json!({ "aud": "api" })] {
        client.get("/me").bearer(&token(other)).await.refused(401, "audience");
    }
}

#[tokio::test]
async fn permissions_come_from_scope_scp_and_permissions_and_roles_from_roles() {
    for value in [json!("read write"), json!(["read", 7, "write"])] {
        for name in ["scope", "scp", "permissions"] {
            let claims = read(&jwt(), json!({ name: value })).await;
            assert!(claims.has_permission("read") && claims.has_permission("write"), "{name}");
            assert!(!claims.has_permission("rea") && !claims.has_role("read"), "{name}");
        }
    }
    for value in [json!("write"), json!(["read", 7, "write"])] {
        let claims = read(&jwt(), json!({ "roles": value })).await;
        assert!(claims.has_role("write") && !claims.has_permission("write"));
    }
}

#[tokio::test]
async fn a_nested_claim_or_one_named_by_a_url_can_be_the_source() {
    let jwt = jwt()
        .role_claims(["realm_access.roles", "https://example.com/roles"])
        .permission_claims(["https://example.com/app.rights"])
        .subject_claim("user.id");
    let changes = json!({
        "realm_access": { "roles": ["nested"] },
        "https://example.com/roles": ["by_url"],
        "https://example.com/app": { "rights": "read" },
        "user": { "id": 7 },
        "roles": ["usual"],
        "scope": "usual",
    });
    let claims = read(&jwt, changes).await;
    assert!(
        claims.has_role("nested") && claims.has_role("by_url") && claims.has_permission("read")
    );
    assert!(!claims.has_role("usual") && !claims.has_permission("usual"));
    assert_eq!((claims.subject(), claims.get::<u8>("user.id")), ("7", Some(7)));
}

#[tokio::test]
async fn a_token_is_issued_into_the_claims_that_it_is_read_from() {
    let jwt = jwt()
        .role_claims(["realm_access.roles"])
        .permission_claims(["rights"])
        .subject_claim("uid")
        .audience("api")
        .audience_claim("client_id");
    let token = jwt.issue(&Claims::new("ada").permissions(["read"]).roles(["admin"])).unwrap();
    let claims = jwt.verify(&token).await.unwrap();
    assert!(claims.subject() == "ada" && claims.has_permission("read") && claims.has_role("admin"));
}

#[test]
fn an_issued_token_keeps_its_format() {
    let jwt = jwt().issuer("staff").audience("api").lifetime(Duration::from_secs(90));
    let given = Claims::new("42").permissions(["read"]).roles(["admin"]).with("tenant", "north");
    let (before, token, after) = (now().floor(), jwt.issue(&given).unwrap(), now());
    assert_eq!(decode(&token, 0), json!({ "alg": "HS256", "typ": "JWT" }));

    let payload = decode(&token, 1);
    let (micros, id) = (payload["iat_us"].as_u64().unwrap(), payload["jti"].as_str().unwrap());
    let seconds = micros / 1_000_000;
    assert!((before..=after).contains(&(seconds as f64)));
    assert_eq!(id.len(), 22);
    assert_ne!(decode(&jwt.issue(&given).unwrap(), 1)["jti"], id);
    let expected = json!({
        "sub": "42", "iss": "staff", "aud": "api", "jti": id,
        "iat": seconds, "iat_us": micros, "exp": seconds + 90,
        "permissions": ["read"], "roles": ["admin"], "tenant": "north",
    });
    assert_eq!(payload, expected);
}

#[test]
fn an_issued_token_lasts_an_hour_unless_its_claims_say_otherwise() {
    let issue = |claims| decode(&jwt().issue(&claims).unwrap(), 1);
    let usual = issue(Claims::new("42"));
    assert_eq!(usual["exp"], usual["iat"].as_u64().unwrap() + 3600);
    assert_eq!(issue(Claims::new("42").with("exp", 5))["exp"], 5);
}
