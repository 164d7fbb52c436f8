//! Each kind of token that is a 401.

use std::time::Duration;

use axum_mvc::{JwtKey, Limits, MemoryRevocations, prelude::*};
use axum_mvc_tests::Client;
use jsonwebtoken::{Algorithm, DecodingKey, EncodingKey};
use serde_json::json;

use super::{app, serve, tokens::*};

const UNSIGNED: &str = "not signed by a known key";

async fn refuses(jwt: Jwt, token: &str, words: &str) {
    let reply = serve(jwt).get("/me").bearer(token).await;
    reply.refused(401, words);
    assert_eq!(reply.header("www-authenticate"), r#"Bearer error="invalid_token""#);
}

async fn accepts(jwt: Jwt, token: &str) {
    assert_eq!(serve(jwt).get("/me").bearer(token).await.ok(), "ada");
}

#[tokio::test]
async fn no_token_gets_a_challenge_without_an_error_code() {
    let reply = serve(jwt()).get("/me").await;
    assert_eq!(reply.refused(401, "required").header("www-authenticate"), "Bearer");
}

#[tokio::test]
async fn alg_none() {
    for name in ["none", "None", "NONE", ""] {
        let token = format!("{}.{}.", encode(&json!({ "alg": name })), encode(&claims(json!({}))));
        refuses(jwt(), &token, "malformed").await;
    }
}

#[tokio::test]
async fn a_signature_that_was_cut_off() {
    let token = token(json!({}));
    refuses(jwt(), &token[..=token.rfind('.').unwrap()], UNSIGNED).await;
}

#[tokio::test]
async fn hs256_signed_with_the_rsa_public_key() {
    let public = pem("rsa.pub");
    let der = DecodingKey::from_rsa_pem(&public).unwrap().try_get_as_bytes().unwrap().to_vec();
    let jwt = Jwt::new([JwtKey::public_pem(Algorithm::RS256, &public).unwrap()]);
    for bytes in [public, der] {
        let key = EncodingKey::from_secret(&bytes).unwrap();
        let token = sign(&json!({ "alg": "HS256" }), &claims(json!({})), &key);
        refuses(jwt.clone(), &token, UNSIGNED).await;
    }
}

#[tokio::test]
async fn another_algorithm_with_the_right_secret() {
    let token = sign(&json!({ "alg": "HS384" }), &claims(json!({})), &secret());
    refuses(jwt(), &token, UNSIGNED).await;
}

#[tokio::test]
async fn a_key_that_the_token_brings_along() {
    let key = EncodingKey::from_ed_pem(&pem("ed25519-next")).unwrap();
    let jwk = jsonwebtoken::jwk::Jwk::from_encoding_key(&key, Algorithm::EdDSA).unwrap();
    let token = sign(&json!({ "alg": "EdDSA", "jwk": jwk }), &claims(json!({})), &key);
    let ours = JwtKey::public_pem(Algorithm::EdDSA, pem("ed25519.pub")).unwrap();
    refuses(Jwt::new([ours]), &token, UNSIGNED).await;
}

#[tokio::test]
async fn a_changed_payload() {
    let (jwt, token) = (jwt(), token(json!({})));
    accepts(jwt.clone(), &token).await;
    let payload = token.split('.').nth(1).unwrap();
    let changed = token.replace(payload, &encode(&claims(json!({ "roles": ["admin"] }))));
    refuses(jwt, &changed, UNSIGNED).await;
}

#[tokio::test]
async fn expired() {
    let token = token(json!({ "exp": now() - 1.0 }));
    refuses(jwt(), &token, "expired").await;
    accepts(jwt().leeway(Duration::from_secs(300)), &token).await;
}

#[tokio::test]
async fn not_yet_valid() {
    refuses(jwt(), &token(json!({ "nbf": now() + 300.0 })), "not valid yet").await;
    refuses(jwt(), &token(json!({ "nbf": "soon" })), "malformed").await;
    accepts(jwt(), &token(json!({ "nbf": now() + 30.0 }))).await;
}

#[tokio::test]
async fn no_expiry() {
    for exp in [json!(null), json!("9999999999"), json!(true)] {
        refuses(jwt(), &token(json!({ "exp": exp })), "no expiry").await;
    }
}

#[tokio::test]
async fn no_subject() {
    for sub in [json!(null), json!(""), json!(["ada"])] {
        refuses(jwt(), &token(json!({ "sub": sub })), "no subject").await;
    }
}

#[tokio::test]
async fn a_wrong_issuer() {
    for iss in [json!("theirs"), json!("OURS"), json!(["ours"])] {
        refuses(jwt().issuer("ours"), &token(json!({ "iss": iss })), "issuer").await;
    }
    accepts(jwt().issuer("ours"), &token(json!({ "iss": "ours" }))).await;
}

#[tokio::test]
async fn an_absent_issuer() {
    refuses(jwt().issuer("ours"), &token(json!({})), "issuer").await;
}

#[tokio::test]
async fn a_wrong_audience() {
    for aud in [json!("theirs"), json!(["theirs"]), json!([]), json!("ours theirs")] {
        refuses(jwt().audience("ours"), &token(json!({ "aud": aud })), "audience").await;
    }
}

#[tokio::test]
async fn an_absent_audience() {
    refuses(jwt().audience("ours"), &token(json!({})), "audience").await;
}

#[tokio::test]
async fn an_audience_where_none_is_configured() {
    refuses(jwt(), &token(json!({ "aud": "theirs" })), "audience").await;
}

#[tokio::test]
async fn an_unknown_kid() {
    let jwt = Jwt::new([JwtKey::secret(Algorithm::HS256, SECRET).unwrap().id("known")]);
    let under = |kid| sign(&json!({ "alg": "HS256", "kid": kid }), &claims(json!({})), &secret());
    refuses(jwt.clone(), &under("unknown"), UNSIGNED).await;
    accepts(jwt, &under("known")).await;
}

#[tokio::test]
async fn a_critical_extension_or_another_type_of_token() {
    let with =
        |more| sign(&changed(json!({ "alg": "HS256" }), more), &claims(json!({})), &secret());
    for more in [json!({ "crit": ["b64"] }), json!({ "typ": "logout+jwt" })] {
        refuses(jwt(), &with(more), "kind").await;
    }
    for typ in ["JWT", "at+jwt", "application/at+JWT"] {
        accepts(jwt(), &with(json!({ "typ": typ }))).await;
    }
}

#[tokio::test]
async fn a_cached_token_after_its_expiry() {
    let (jwt, token) = (jwt(), token(json!({ "exp": now() + 2.0 })));
    accepts(jwt.clone(), &token).await;
    tokio::time::sleep(Duration::from_millis(2050)).await;
    refuses(jwt, &token, "expired").await;
}

#[tokio::test]
async fn a_cached_token_after_its_revocation() {
    let (jwt, token) = (jwt().revocations(MemoryRevocations::new()), token(json!({})));
    accepts(jwt.clone(), &token).await;
    jwt.revoke(&jwt.verify(&token).await.unwrap()).await.unwrap();
    refuses(jwt, &token, "revoked").await;
}

#[tokio::test]
async fn a_cached_token_after_its_key_is_removed() {
    let (jwt, token) = (jwt(), token(json!({})));
    accepts(jwt.clone(), &token).await;
    jwt.set_keys([JwtKey::secret(Algorithm::HS256, [9; 32]).unwrap()]);
    refuses(jwt, &token, UNSIGNED).await;
}

#[tokio::test]
async fn a_token_cached_under_laxer_settings() {
    let (lax, token) = (jwt(), token(json!({})));
    accepts(lax.clone(), &token).await;
    refuses(lax.issuer("ours"), &token, "issuer").await;
}

#[tokio::test]
async fn any_change_to_one_character() {
    let (client, good) = (serve(jwt()), token(json!({})));
    let mut random = fastrand::Rng::with_seed(7519);
    client.get("/me").bearer(&good).await.is(200);
    for at in 0..good.len() {
        for other in [random.alphanumeric(), '.', '=', 'é'] {
            let changed = format!("{}{other}{}", &good[..at], &good[at + 1..]);
            if changed != good {
                client.get("/me").bearer(&changed).await.is(401);
            }
        }
    }
}

#[tokio::test]
async fn text_that_is_no_token() {
    let list = sign(&json!({ "alg": "HS256" }), &json!([1]), &secret());
    for text in ["x", ".", "..", "a.b.c.d.e", &list] {
        refuses(jwt(), text, "malformed").await;
    }
    refuses(jwt(), "", "empty").await;
}

#[tokio::test]
async fn a_token_past_the_limit_is_a_400_that_names_it() {
    serve(jwt()).get("/me").bearer(&"a".repeat(16_385)).await.refused(400, "16384 bytes");
    let client = Client::new(app(jwt()).limits(Limits::default().token(20)));
    client.get("/me").bearer(&token(json!({}))).await.refused(400, "20 bytes");
}

#[tokio::test]
async fn an_expired_token_on_an_open_route_is_a_guest() {
    let expired = token(json!({ "exp": 1 }));
    assert_eq!(serve(jwt()).get("/greeting").bearer(&expired).await.ok(), "guest");
}
