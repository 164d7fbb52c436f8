//! Algorithms, keys and their rotation.

use axum_mvc::{JwtKey, prelude::*};
use jsonwebtoken::{
    Algorithm::{self, *},
    DecodingKey, Validation,
};
use serde_json::{Value, json};

use super::{serve, tokens::*};

/// What the private key issues, the public key verifies, here and in jsonwebtoken itself.
async fn round_trip(algorithm: Algorithm, name: &str) {
    let public = pem(&format!("{name}.pub"));
    let issuer = Jwt::new([JwtKey::private_pem(algorithm, pem(name)).unwrap()]);
    let verifier = Jwt::new([JwtKey::public_pem(algorithm, &public).unwrap()]);
    let token = issuer.issue(&Claims::new("ada")).unwrap();
    assert!(verifier.issue(&Claims::new("ada")).is_err());
    for jwt in [issuer, verifier] {
        assert_eq!(serve(jwt).get("/me").bearer(&token).await.ok(), "ada");
    }
    let key = match algorithm {
        ES256 | ES384 => DecodingKey::from_ec_pem(&public),
        EdDSA => DecodingKey::from_ed_pem(&public),
        _ => DecodingKey::from_rsa_pem(&public),
    };
    jsonwebtoken::decode::<Value>(&token, &key.unwrap(), &Validation::new(algorithm)).unwrap();
}

#[tokio::test]
async fn hmac() {
    for algorithm in [HS256, HS384, HS512] {
        let jwt = Jwt::new([JwtKey::secret(algorithm, [3; 64]).unwrap()]);
        let token = jwt.issue(&Claims::new("ada")).unwrap();
        assert_eq!(decode(&token, 0)["alg"], format!("{algorithm:?}"));
        assert_eq!(serve(jwt).get("/me").bearer(&token).await.ok(), "ada");
    }
}

#[tokio::test]
async fn rsa() {
    for algorithm in [RS256, RS384, RS512] {
        round_trip(algorithm, "rsa").await;
    }
}

#[tokio::test]
async fn rsa_pss() {
    for algorithm in [PS256, PS384, PS512] {
        round_trip(algorithm, "rsa").await;
    }
}

#[tokio::test]
async fn ecdsa() {
    round_trip(ES256, "p256").await;
    round_trip(ES384, "p384").await;
}

#[tokio::test]
async fn eddsa() {
    round_trip(EdDSA, "ed25519").await;
}

#[test]
fn a_secret_shorter_than_the_hash_is_refused() {
    for (algorithm, bytes) in [(HS256, 32), (HS384, 48), (HS512, 64)] {
        let error = JwtKey::secret(algorithm, vec![1; bytes - 1]).unwrap_err();
        assert!(error.to_string().contains(&format!("at least {bytes} bytes")), "{error}");
        assert!(JwtKey::secret(algorithm, vec![1; bytes]).is_ok());
    }
    assert!(Jwt::hs256("").is_err());
}

#[test]
fn a_key_that_does_not_fit_its_algorithm_is_refused_when_it_is_read() {
    let attempts = [
        (JwtKey::secret(RS256, [1; 64]), "takes a PEM key"),
        (JwtKey::secret(HS256, pem("rsa.pub")), "takes a secret"),
        (JwtKey::public_pem(HS256, pem("rsa.pub")), "takes a secret"),
        (JwtKey::private_pem(HS256, pem("rsa")), "takes a secret"),
        (JwtKey::public_pem(RS256, pem("rsa1024.pub")), "2048"),
        (JwtKey::private_pem(RS256, pem("rsa1024")), "2048"),
        (JwtKey::public_pem(RS256, pem("rsa")), "not a usable"),
        (JwtKey::private_pem(RS256, pem("rsa.pub")), "not a usable"),
        (JwtKey::public_pem(ES256, pem("p384.pub")), "curve"),
        (JwtKey::private_pem(ES384, pem("p256")), "not a usable"),
        (JwtKey::public_pem(EdDSA, pem("p256.pub")), "not a usable"),
        (JwtKey::private_pem(EdDSA, pem("ed25519.pub")), "not a usable"),
        (JwtKey::public_pem(ES256, "no PEM"), "not a usable"),
    ];
    for (index, (attempt, words)) in attempts.into_iter().enumerate() {
        let message = attempt.err().map(|error| error.to_string()).unwrap_or_default();
        assert!(message.contains(words), "{index}: {message:?}");
    }
}

#[tokio::test]
async fn keys_rotate_while_serving() {
    let old = JwtKey::secret(HS256, [1; 32]).unwrap().id("old");
    let new = JwtKey::private_pem(EdDSA, pem("ed25519")).unwrap().id("new");
    let jwt = Jwt::new([old.clone()]);
    let client = serve(jwt.clone());
    let before = jwt.issue(&Claims::new("ada")).unwrap();

    jwt.set_keys([new.clone(), old]);
    let after = jwt.issue(&Claims::new("ada")).unwrap();
    assert_eq!(decode(&before, 0)["kid"], "old");
    assert_eq!(decode(&after, 0)["kid"], "new");
    client.get("/me").bearer(&before).await.is(200);
    client.get("/me").bearer(&after).await.is(200);

    jwt.set_keys([new]);
    client.get("/me").bearer(&before).await.is(401);
    client.get("/me").bearer(&after).await.is(200);
}

#[tokio::test]
async fn a_kid_is_compared_only_when_both_sides_have_one() {
    let named = |id, secret: &[u8]| JwtKey::secret(HS256, secret).unwrap().id(id);
    let client = serve(Jwt::new([named("a", &[1; 32]), named("b", SECRET.as_bytes())]));
    client.get("/me").bearer(&token(json!({}))).await.is(200);

    let with_kid = sign(&json!({ "alg": "HS256", "kid": "a" }), &claims(json!({})), &secret());
    client.get("/me").bearer(&with_kid).await.is(401);
    serve(jwt()).get("/me").bearer(&with_kid).await.is(200);
}

#[tokio::test]
async fn the_size_of_the_cache_changes_no_answer() {
    for size in [0, 1, 8, usize::MAX] {
        let client = serve(jwt().cache(size));
        let tokens: Vec<_> = (0..40).map(|id| token(json!({ "sub": id }))).collect();
        for (id, token) in tokens.iter().enumerate().cycle().take(120) {
            assert_eq!(client.get("/me").bearer(token).await.ok(), id.to_string());
        }
    }
}
