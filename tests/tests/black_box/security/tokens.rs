//! Keys, and tokens that are put together without the library.

use std::time::{SystemTime, UNIX_EPOCH};

use axum_mvc::Jwt;
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use jsonwebtoken::{EncodingKey, crypto};
use serde_json::{Value, json};

pub const SECRET: &str = "a secret of thirty-two bytes or more";

pub fn jwt() -> Jwt {
    Jwt::hs256(SECRET).unwrap()
}

pub fn pem(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/keys/{name}.pem", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

pub fn now() -> f64 {
    SystemTime::now().duration_since(UNIX_EPOCH).unwrap().as_secs_f64()
}

/// Good claims for `ada`, with these changes. A null removes a claim.
pub fn claims(changes: Value) -> Value {
    changed(json!({ "sub": "ada", "exp": now() as u64 + 600 }), changes)
}

pub fn changed(mut object: Value, changes: Value) -> Value {
    let members = object.as_object_mut().unwrap();
    members.extend(changes.as_object().unwrap().clone());
    members.retain(|_, value| !value.is_null());
    object
}

pub fn encode(part: &Value) -> String {
    URL_SAFE_NO_PAD.encode(part.to_string())
}

/// The header (0) or the payload (1).
pub fn decode(token: &str, part: usize) -> Value {
    let bytes = URL_SAFE_NO_PAD.decode(token.split('.').nth(part).unwrap()).unwrap();
    serde_json::from_slice(&bytes).unwrap()
}

pub fn sign(header: &Value, claims: &Value, key: &EncodingKey) -> String {
    let signed = format!("{}.{}", encode(header), encode(claims));
    let algorithm = header["alg"].as_str().unwrap().parse().unwrap();
    format!("{signed}.{}", crypto::sign(signed.as_bytes(), key, algorithm).unwrap())
}

pub fn secret() -> EncodingKey {
    EncodingKey::from_secret(SECRET.as_bytes()).unwrap()
}

/// A token for [`jwt`], with these changes to good [`claims`].
pub fn token(changes: Value) -> String {
    sign(&json!({ "alg": "HS256" }), &claims(changes), &secret())
}
