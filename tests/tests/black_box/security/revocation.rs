//! Revoking one token, or all of a subject's.

use std::time::{Duration, SystemTime};

use axum_mvc::{MemoryRevocations, Revocations, prelude::*};
use serde_json::json;

use super::{serve, tokens::*};

fn revocable() -> Jwt {
    jwt().revocations(MemoryRevocations::new())
}

#[tokio::test]
async fn revoking_a_token_leaves_the_others_of_its_subject() {
    let jwt = revocable();
    let issue = || jwt.issue(&Claims::new("ada")).unwrap();
    let without_ids = (token(json!({ "device": 1 })), token(json!({ "device": 2 })));
    for (revoked, kept) in [(issue(), issue()), without_ids] {
        jwt.revoke(&jwt.verify(&revoked).await.unwrap()).await.unwrap();
        serve(jwt.clone()).get("/me").bearer(&revoked).await.refused(401, "revoked");
        serve(jwt.clone()).get("/me").bearer(&kept).await.is(200);
    }
}

#[tokio::test]
async fn revoking_a_subject_spares_a_login_right_afterwards() {
    let jwt = revocable();
    let (client, issue) = (serve(jwt.clone()), |name| jwt.issue(&Claims::new(name)).unwrap());
    let (earlier, other) = (issue("ada"), issue("bob"));
    jwt.revoke_subject("ada").await.unwrap();
    tokio::time::sleep(Duration::from_millis(1)).await;
    client.get("/me").bearer(&issue("ada")).await.is(200);
    client.get("/me").bearer(&other).await.is(200);
    for revoked in [earlier, token(json!({})), token(json!({ "iat": now() - 5.0 }))] {
        client.get("/me").bearer(&revoked).await.refused(401, "revoked");
    }
}

#[tokio::test]
async fn times_out_of_all_range_can_be_revoked() {
    let jwt = revocable().leeway(Duration::MAX);
    for time in [json!(1e300), json!(-1e300), json!(u64::MAX)] {
        let token = token(json!({ "exp": 1e300, "iat": time, "iat_us": time }));
        jwt.revoke(&jwt.verify(&token).await.unwrap()).await.unwrap();
        assert!(jwt.verify(&token).await.is_err());
    }
}

#[tokio::test]
async fn a_revocation_that_cannot_take_effect_is_an_error() {
    let verified = jwt().verify(&token(json!({}))).await.unwrap();
    assert!(jwt().revoke(&verified).await.is_err());
    assert!(jwt().revoke_subject("ada").await.is_err());
    assert!(revocable().revoke(&Claims::new("ada")).await.is_err());
}

#[tokio::test]
async fn memory_drops_an_entry_only_once_it_has_expired() {
    let (store, now, hour) =
        (MemoryRevocations::new(), SystemTime::now(), Duration::from_secs(3600));
    store.revoke_token("expired", now - hour).await.unwrap();
    store.revoke_subject("ada", now).await.unwrap();
    store.revoke_subject("ada", now - hour).await.unwrap();
    for id in 0..2000 {
        store.revoke_token(&id.to_string(), now + hour).await.unwrap();
        store.revoke_token(&id.to_string(), now - hour).await.unwrap();
    }
    for id in 0..2000 {
        assert!(store.is_revoked(&id.to_string(), "bob", now).await.unwrap());
    }
    assert!(store.is_revoked("other", "ada", now).await.unwrap());
    assert!(!store.is_revoked("expired", "bob", now).await.unwrap());
}

#[tokio::test]
async fn a_revocation_lasts_through_the_leeway() {
    let store = MemoryRevocations::new();
    let jwt = jwt().leeway(Duration::from_secs(600)).revocations(store.clone());
    let token = token(json!({ "exp": now() - 10.0 }));
    jwt.revoke(&jwt.verify(&token).await.unwrap()).await.unwrap();
    for id in 0..200 {
        store.revoke_token(&id.to_string(), SystemTime::UNIX_EPOCH).await.unwrap();
    }
    serve(jwt).get("/me").bearer(&token).await.refused(401, "revoked");
}

struct Down;

impl Revocations for Down {
    async fn revoke_token(&self, _: &str, _: SystemTime) -> Result<(), Exception> {
        Err("no route to db7".into())
    }

    async fn revoke_subject(&self, _: &str, _: SystemTime) -> Result<(), Exception> {
        Err("no route to db7".into())
    }

    async fn is_revoked(&self, _: &str, _: &str, _: SystemTime) -> Result<bool, Exception> {
        Err("no route to db7".into())
    }
}

#[tokio::test]
async fn a_store_that_is_down_gives_503_wherever_the_caller_is_needed() {
    let (jwt, token) = (jwt().revocations(Down), token(json!({})));
    let client = serve(jwt.clone());
    for path in ["/me", "/greeting"] {
        let reply = client.get(path).bearer(&token).await;
        assert!(!reply.refused(503, "unavailable").text().contains("db7"));
    }
    client.get("/health").bearer(&token).await.is(200);
    client.get("/me").bearer("junk").await.is(401);
    assert_eq!(jwt.revoke_subject("ada").await.unwrap_err().into_response().status(), 503);
}
