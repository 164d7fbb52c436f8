//! A provider's keys, from a mock on loopback.

use std::time::Duration;

use axum_mvc::{Jwks, prelude::*};
use jsonwebtoken::{Algorithm, EncodingKey};
use serde_json::json;

use super::{provider::*, tokens::*};

#[tokio::test]
async fn discovery_finds_the_keys_and_fixes_the_issuer() {
    let key = Key::new("ed25519");
    let provider = Provider::start(key.alone()).await;
    let client = client(Jwks::discover(&provider.issuer));
    client.get("/me").await.is(401);
    assert_eq!(provider.fetches(), 0);
    let token = key.token(json!({ "iss": provider.issuer }));
    assert_eq!(client.get("/me").bearer(&token).await.ok(), "ada");
    client.get("/me").bearer(&key.token(json!({ "iss": "other" }))).await.refused(401, "issuer");
    assert_eq!(provider.fetches(), 1);
}

#[tokio::test]
async fn a_configuration_of_another_issuer_is_not_believed() {
    let key = Key::new("ed25519");
    let provider = Provider::start(key.alone()).await;
    let issuer = format!("{}/other", provider.issuer);
    let token = key.token(json!({ "iss": issuer }));
    client(Jwks::discover(issuer)).get("/me").bearer(&token).await.is(503);
    assert_eq!(provider.fetches(), 0);
}

#[test]
fn keys_are_not_fetched_in_the_clear() {
    for url in ["http://id.invalid/keys", "http://localhost.invalid", "file:///keys", "keys"] {
        assert!(Jwt::jwks(Jwks::url(url)).unwrap_err().to_string().contains("https"), "{url}");
        assert!(Jwt::jwks(Jwks::discover(url)).is_err(), "{url}");
    }
}

#[tokio::test]
async fn a_redirect_is_not_followed_without_tls() {
    let key = Key::new("ed25519");
    let provider = Provider::start(key.alone()).await;
    let client = client(Jwks::url(format!("{}/moved", provider.issuer)));
    client.get("/me").bearer(&key.token(json!({}))).await.is(503);
    assert_eq!(provider.fetches(), 0);
}

#[tokio::test]
async fn usable_keys_work_and_the_rest_are_skipped() {
    let [no_alg, curve, for_encryption, for_wrapping, weak] =
        ["rsa", "p256", "ed25519", "ed25519-next", "rsa1024"].map(Key::new);
    let provider = Provider::start(Answer::Keys(vec![
        json!({ "kty": "unheard-of", "kid": "rsa" }),
        json!("no key"),
        json!({ "kty": "OKP", "crv": "Ed25519", "x": "AAAA" }),
        json!({ "kty": "oct", "alg": "HS256", "k": encode(&json!(SECRET)) }),
        for_encryption.published(json!({ "use": "enc" })),
        for_wrapping.published(json!({ "key_ops": ["wrapKey"] })),
        weak.published(json!({})),
        no_alg.published(json!({ "alg": null })),
        curve.published(json!({ "use": "sig", "key_ops": ["verify"] })),
    ]))
    .await;
    let client = client(provider.jwks());
    for (key, status) in
        [(no_alg, 200), (curve, 200), (for_encryption, 401), (for_wrapping, 401), (weak, 401)]
    {
        client.get("/me").bearer(&key.token(json!({}))).await.is(status);
    }
    let published_secret = EncodingKey::from_secret(json!(SECRET).to_string().as_bytes()).unwrap();
    let token = sign(&json!({ "alg": "HS256" }), &claims(json!({})), &published_secret);
    client.get("/me").bearer(&token).await.is(401);
}

#[tokio::test]
async fn algorithms_come_from_the_servers_list_and_the_keys_own() {
    let [rsa, curve, edwards] = ["rsa", "p256", "ed25519"].map(Key::new);
    let keys = vec![
        rsa.published(json!({ "alg": "PS256" })),
        curve.published(json!({})),
        edwards.published(json!({})),
    ];
    let provider = Provider::start(Answer::Keys(keys)).await;
    let listed = [Algorithm::RS256, Algorithm::PS256, Algorithm::EdDSA];
    let client = client(provider.jwks().algorithms(listed));
    for (key, status) in [(edwards, 200), (curve, 401), (rsa, 401)] {
        client.get("/me").bearer(&key.token(json!({}))).await.is(status);
    }
}

#[tokio::test]
async fn a_key_rotated_in_a_moment_ago_costs_one_shared_refresh() {
    let [old, new] = ["ed25519", "ed25519-next"].map(Key::new);
    let provider = Provider::start(old.alone()).await;
    let client = client(provider.jwks().min_interval(Duration::ZERO));
    let cached = old.token(json!({}));
    assert_eq!((statuses(&client, &cached).await, provider.fetches()), (vec![200], 1));
    provider.answer(new.alone());
    assert_eq!(
        (statuses(&client, &new.token(json!({}))).await, provider.fetches()),
        (vec![200], 2)
    );
    client.get("/me").bearer(&cached).await.is(401);
}

#[tokio::test]
async fn unknown_keys_cannot_cause_a_flood_of_fetches() {
    let [known, unknown] = ["ed25519", "ed25519-next"].map(Key::new);
    let provider = Provider::start(known.alone()).await;
    let (client, token) = (client(provider.jwks().min_interval(NEVER)), unknown.token(json!({})));
    for _ in 0..5 {
        assert_eq!(statuses(&client, &token).await, [401]);
    }
    assert_eq!(provider.fetches(), 2);
}

#[tokio::test]
async fn a_withdrawn_key_stops_working_once_the_keys_are_old() {
    let [old, new] = ["ed25519", "ed25519-next"].map(Key::new);
    for (answer, status) in [(new.alone(), 401), (Answer::Keys(Vec::new()), 503)] {
        let provider = Provider::start(old.alone()).await;
        let client = client(provider.jwks().max_age(Duration::ZERO).min_interval(Duration::ZERO));
        let token = old.token(json!({}));
        client.get("/me").bearer(&token).await.is(200);
        provider.answer(answer);
        eventually(async || client.get("/me").bearer(&token).await.status == status).await;
    }
}

#[tokio::test]
async fn the_last_good_keys_stay_through_an_outage() {
    let key = Key::new("ed25519");
    for outage in [Answer::Failure, Answer::Text("<html>"), Answer::Text("{}"), Answer::Silence] {
        let provider = Provider::start(key.alone()).await;
        let client = client(provider.jwks().max_age(Duration::ZERO).min_interval(Duration::ZERO));
        client.get("/me").bearer(&key.token(json!({}))).await.is(200);
        let fetches = if matches!(outage, Answer::Silence) { 2 } else { 3 };
        provider.answer(outage);
        eventually(async || {
            client.get("/me").bearer(&key.token(json!({ "jti": now() }))).await.is(200);
            provider.fetches() >= fetches
        })
        .await;
    }
}

#[tokio::test]
async fn with_no_keys_yet_an_outage_is_a_503_until_it_ends() {
    let (key, provider) = (Key::new("ed25519"), Provider::start(Answer::Failure).await);
    let (patient, eager) = (
        client(provider.jwks().min_interval(NEVER)),
        client(provider.jwks().min_interval(Duration::ZERO)),
    );
    let token = key.token(json!({}));
    for path in ["/me", "/greeting", "/me"] {
        patient.get(path).bearer(&token).await.refused(503, "unavailable");
    }
    assert_eq!(provider.fetches(), 1);
    eager.get("/me").bearer(&token).await.is(503);
    provider.answer(key.alone());
    eager.get("/me").bearer(&token).await.is(200);
}

#[tokio::test]
async fn a_provider_that_never_answers_times_out() {
    let provider = Provider::start(Answer::Silence).await;
    let client = client(provider.jwks().timeout(Duration::from_millis(100)));
    assert_eq!(statuses(&client, &Key::new("ed25519").token(json!({}))).await, [503]);
    assert!(provider.fetches() <= 1);
}

#[tokio::test]
async fn a_document_past_the_size_limit_is_not_used() {
    let key = Key::new("ed25519");
    let padded = key.published(json!({ "padding": "x".repeat(4000) }));
    let provider = Provider::start(Answer::Keys(vec![padded])).await;
    for (limit, status) in [(4000, 503), (5000, 200)] {
        let client = client(provider.jwks().max_size(limit));
        client.get("/me").bearer(&key.token(json!({}))).await.is(status);
    }
}
