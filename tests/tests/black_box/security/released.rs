//! The tokens and Redis records in `fixtures/v1`, which the first release wrote.

use std::time::{Duration, UNIX_EPOCH};

use axum_mvc::{
    Flash, Identity, MemoryRevocations, Revocations, Session, SessionAuth, Sessions, prelude::*,
};
use axum_mvc_tests::Client;
use serde_json::{Map, Value, json};

use super::{app, serve, tokens};

fn fixture(name: &str) -> String {
    std::fs::read_to_string(format!("{}/fixtures/v1/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

pub fn token(name: &str) -> String {
    fixture(&format!("{name}.jwt")).trim().to_owned()
}

pub fn jwt() -> Jwt {
    tokens::jwt().issuer("staff").audience("api")
}

pub fn redis_records() -> Map<String, Value> {
    serde_json::from_str(&fixture("redis.json")).unwrap()
}

/// The id and the value of the one record of this kind.
fn record(kind: &str) -> (String, String) {
    let found = redis_records().into_iter().find_map(|(key, record)| {
        let id = key.strip_prefix(&format!("app:v1:{kind}:"))?;
        Some((id.to_owned(), record["value"].as_str()?.to_owned()))
    });
    found.unwrap()
}

pub fn session() -> (String, String) {
    record("session")
}

#[get_mapping("/home")]
fn home(#[auth_user] user: &Identity, #[session_attribute] theme: String, flash: Flash) -> Value {
    json!({ "user": user, "theme": theme, "message": flash.get::<String>("message") })
}

pub fn pages(sessions: Sessions) -> App {
    app(SessionAuth::<Identity>::new()).routes(routes![home]).sessions(sessions)
}

pub async fn check_session(client: &Client, cookie: &str) {
    let user = json!({ "name": "ada", "permissions": ["read"], "roles": ["admin"] });
    for (path, message) in
        [("/home", None), ("/home?tab=news", Some("Welcome back.")), ("/home?tab=news", None)]
    {
        let shown = client.get(path).header("cookie", cookie).await.is(200).json();
        assert_eq!(shown, json!({ "user": user, "theme": "dark", "message": message }));
    }
}

#[tokio::test]
async fn an_issued_token_is_accepted_with_all_its_claims() {
    assert_eq!(serve(jwt()).get("/me").bearer(&token("issued")).await.ok(), "ada");
    let claims = jwt().verify(&token("issued")).await.unwrap();
    assert!(claims.has_permission("read") && claims.has_permission("write"));
    assert!(claims.has_role("Printer Admins") && !claims.has_role("Admins"));
    assert_eq!(claims.get::<String>("tenant").as_deref(), Some("north"));
}

#[tokio::test]
async fn the_revoked_id_and_the_cut_off_mean_the_tokens_that_they_meant() {
    let (store, (id, _), (subject, micros)) =
        (MemoryRevocations::new(), record("token"), record("subject"));
    let cutoff = UNIX_EPOCH + Duration::from_micros(micros.parse().unwrap());
    store.revoke_token(&id, cutoff + Duration::from_secs(70 * 365 * 86_400)).await.unwrap();
    store.revoke_subject(&subject, cutoff).await.unwrap();
    let client = serve(jwt().revocations(store));
    for (name, status) in [("issued", 200), ("revoked", 401), ("revoked-subject", 401)] {
        client.get("/me").bearer(&token(name)).await.is(status);
    }
}

#[post_mapping("/restore")]
#[permit_all]
async fn restore(into: Session) -> Result<(), Exception> {
    for (name, value) in serde_json::from_str::<Map<String, Value>>(&session().1)? {
        into.insert_value(&name, value).await?;
    }
    Ok(())
}

#[tokio::test]
async fn a_sessions_json_gives_its_user_its_values_and_its_flash() {
    let client = Client::new(pages(Sessions::in_memory()).routes(routes![restore]));
    let restored = client.post("/restore").await;
    check_session(&client, restored.is(200).header("set-cookie").split(';').next().unwrap()).await;
}
