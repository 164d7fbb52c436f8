//! Tokens from an OpenID provider that others wrote.

use axum_mvc::{Jwks, prelude::*};
use axum_mvc_tests::{Client, http};
use serde_json::Value;
use tokio::{io::AsyncWriteExt, process::Command};

use super::Process;
use crate::security::{app, tokens::decode};

#[get_mapping("/report")]
#[secured("report")]
fn report() {}

async fn log_in(issuer: &str, scope: &str) -> String {
    let request = http().build().unwrap().post(format!("{issuer}/token"));
    let answer = request
        .header("content-type", "application/x-www-form-urlencoded")
        .body(format!("grant_type=password&username=ada&password=any&scope={scope}"))
        .send()
        .await
        .unwrap();
    let answer: Value = serde_json::from_str(&answer.text().await.unwrap()).unwrap();
    answer["access_token"].as_str().unwrap_or_else(|| panic!("{answer}")).to_owned()
}

#[tokio::test]
async fn a_provider_is_found_by_discovery_and_survives_a_key_rotation() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/oidc/provider.js");
    let mut provider = Process::start(Command::new("node").arg(script));
    let issuer = provider.line_with("http://127.0.0.1:").await;
    let issuer = issuer.expect("the provider did not start; run `npm install` in tests/oidc");
    let jwt = Jwt::jwks(Jwks::discover(&issuer)).unwrap();
    let client = Client::new(app(jwt).routes(routes![report]));

    let first = log_in(&issuer, "openid+report").await;
    assert_eq!(decode(&first, 0)["alg"], "RS256");
    assert_eq!(client.get("/me").bearer(&first).await.ok(), "ada");
    client.get("/report").bearer(&first).await.is(200);
    client.get("/report").bearer(&log_in(&issuer, "openid").await).await.is(403);

    provider.child.stdin.as_mut().unwrap().write_all(b"second\n").await.unwrap();
    provider.line_with("second").await.unwrap();
    let (second, unseen) = (log_in(&issuer, "report").await, log_in(&issuer, "other+report").await);
    assert_eq!(decode(&second, 0)["kid"], "second");
    client.get("/report").bearer(&second).await.is(200);
    client.get("/report").bearer(&first).await.is(401);

    provider.child.kill().await.unwrap();
    client.get("/report").bearer(&unseen).await.is(200);
}
