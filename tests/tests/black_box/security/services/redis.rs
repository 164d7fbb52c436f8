//! `RedisStore` on one server, for revocations and for sessions.

use std::{
    sync::Arc,
    time::{Duration, SystemTime, UNIX_EPOCH},
};

use axum_mvc::{RedisStore, Revocations, prelude::*, tower_sessions::SessionStore};
use axum_mvc_tests::Client;
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use serde_json::{Value, json};
use tokio::{io::copy_bidirectional, net::TcpStream, sync::Notify};

use super::{redis_server::Redis, replica::*};
use crate::security::{released, serve, tokens::*};

fn replica(redis: &Redis) -> Client {
    Replica::on(redis.store("app")).client
}

#[tokio::test]
async fn a_revocation_on_one_replica_holds_on_the_other_at_once() {
    let redis = Redis::start().await;
    let one = jwt().revocations(redis.store("app"));
    let other = serve(jwt().revocations(redis.store("app")));
    let unrelated = serve(jwt().revocations(redis.store("unrelated")));
    let issue = |name| one.issue(&Claims::new(name)).unwrap();
    let (first, second, bob) = (issue("ada"), issue("ada"), issue("bob"));
    other.get("/me").bearer(&first).await.is(200);

    one.revoke(&one.verify(&first).await.unwrap()).await.unwrap();
    other.get("/me").bearer(&first).await.refused(401, "revoked");
    other.get("/me").bearer(&second).await.is(200);

    one.revoke_subject("ada").await.unwrap();
    other.get("/me").bearer(&second).await.refused(401, "revoked");
    other.get("/me").bearer(&issue("ada")).await.is(200);
    other.get("/me").bearer(&bob).await.is(200);
    unrelated.get("/me").bearer(&first).await.is(200);
}

#[tokio::test]
async fn revocations_are_written_in_a_fixed_format_and_never_shortened() {
    let redis = Redis::start().await;
    let (store, now) = (redis.store("app"), SystemTime::now());
    for lifetime in [1000, 10] {
        store.revoke_token("id-1", now + Duration::from_secs(lifetime)).await.unwrap();
    }
    for micros in [1_900_000_000_000_001, 1_900_000_000_000_000] {
        store.revoke_subject("ada", UNIX_EPOCH + Duration::from_micros(micros)).await.unwrap();
    }
    assert_eq!(redis.ask("DBSIZE").await, "2");
    assert_eq!(redis.ask("GET app:v1:token:id-1").await, "1");
    assert!((1000..=1060).contains(&redis.seconds_left("app:v1:token:id-1").await));
    assert_eq!(redis.ask("GET app:v1:subject:ada").await, "1900000000000001");
    assert_eq!(redis.seconds_left("app:v1:subject:ada").await, -1);
}

#[tokio::test]
async fn stored_revocations_are_read() {
    let redis = Redis::start().await;
    let client = serve(jwt().revocations(redis.store("app")));
    // A token with no `jti` is filed under the SHA-256 of its header and payload.
    let without_id = token(json!({ "exp": 9_999_999_999_u64, "sub": "bob" }));
    for entry in [
        "token:id-1 1",
        "token:mt49FNjMoy6N4y-eILVr3Nynwe7BsF-g5OoYjq5YWL0 1",
        "subject:ada 1000000500",
    ] {
        redis.ask(&format!("SET app:v1:{entry}")).await;
    }
    for (token, status) in [
        (token(json!({ "sub": "bob", "jti": "id-1" })), 401),
        (token(json!({ "sub": "bob", "jti": "id-2" })), 200),
        (without_id, 401),
        (token(json!({ "iat": 1000 })), 401),
        (token(json!({ "iat": 1001 })), 200),
        (token(json!({ "iat": 1000, "iat_us": 1_000_000_500 })), 401),
        (token(json!({ "iat": 1000, "iat_us": 1_000_000_501 })), 200),
    ] {
        assert_eq!(client.get("/me").bearer(&token).await.status, status, "{}", decode(&token, 1));
    }
}

#[tokio::test]
async fn a_login_and_a_logout_hold_on_both_replicas() {
    let redis = Redis::start().await;
    let (one, other) = (replica(&redis), replica(&redis));
    let cookie = session_cookie(&one).await;
    assert_eq!(other.get("/me").header("cookie", &cookie).await.ok(), "ada");
    other.post("/logout").header("cookie", &cookie).await.is(200);
    one.get("/me").header("cookie", &cookie).await.is(401);
    assert_eq!(redis.ask("DBSIZE").await, "0");
}

#[tokio::test]
async fn a_session_is_written_and_read_in_a_fixed_format() {
    let redis = Redis::start().await;
    let client = replica(&redis);
    let key = session_key(&session_cookie(&client).await);
    let stored: Value = serde_json::from_str(&redis.ask(&format!("GET {key}")).await).unwrap();
    let user = json!({ "name": "ada", "permissions": [], "roles": ["admin"] });
    assert_eq!(stored, json!({ "axum_mvc.user": user, "theme": "dark" }));
    assert!((1700..=1800).contains(&redis.seconds_left(&key).await));

    let cookie = format!("session={}", URL_SAFE_NO_PAD.encode([7; 16]));
    redis.ask(&format!("SET {} '{stored}' EX 600", session_key(&cookie))).await;
    assert_eq!(client.get("/me").header("cookie", &cookie).await.ok(), "ada");
    assert!(redis.seconds_left(&session_key(&cookie)).await > 1700, "a request is activity");
}

#[tokio::test]
async fn a_late_save_does_not_bring_a_session_back() {
    let redis = Redis::start().await;
    let id = session_cookie(&replica(&redis)).await.replace("session=", "").parse().unwrap();
    let store = redis.store("app");
    let mut record = store.load(&id).await.unwrap().unwrap();
    store.delete(&id).await.unwrap();
    store.save(&record).await.unwrap();
    assert!(store.load(&id).await.unwrap().is_none());

    store.create(&mut record).await.unwrap();
    store.create(&mut record).await.unwrap();
    assert_ne!(record.id, id, "a new session never replaces another");
}

#[tokio::test]
async fn a_stopped_server_gives_503_until_it_is_back() {
    let mut redis = Redis::start().await;
    let (client, token) = (replica(&redis), token(json!({})));
    let cookie = session_cookie(&client).await;
    let by_token = |client: &Client| answered(client.get("/me").bearer(&token));
    let by_session = |client: &Client| answered(client.get("/me").header("cookie", &cookie));
    by_token(&client).await.is(200);

    redis.stop().await;
    let started_meanwhile = replica(&redis);
    for client in [&client, &started_meanwhile, &client] {
        by_token(client).await.refused(503, "unavailable");
        by_session(client).await.refused(503, "unavailable");
        answered(client.post("/login")).await.is(503);
        answered(client.get("/health").header("cookie", &cookie)).await.is(200);
    }

    redis.restart().await;
    for client in [&client, &started_meanwhile] {
        by_token(client).await.is(200);
        by_session(client).await.is(200);
    }
}

#[tokio::test]
async fn a_restart_between_requests_goes_unnoticed() {
    let mut redis = Redis::start().await;
    let (client, token) = (replica(&redis), token(json!({})));
    client.get("/me").bearer(&token).await.is(200);
    redis.stop().await;
    redis.restart().await;
    answered(client.get("/me").bearer(&token)).await.is(200);
}

#[tokio::test]
async fn a_server_that_does_not_answer_gives_503() {
    let redis = Redis::start().await;
    let (connected, token) = (replica(&redis), token(json!({})));
    connected.get("/me").bearer(&token).await.is(200);
    redis.ask("CLIENT PAUSE 600000").await;
    for client in [connected, replica(&redis)] {
        answered(client.get("/me").bearer(&token)).await.refused(503, "unavailable");
    }
}

#[tokio::test]
async fn the_password_in_the_url_is_used_and_never_shown() {
    let redis = Redis::start().await;
    redis.ask("CONFIG SET requirepass hunter2").await;
    for (password, status) in [("hunter2", 200), ("hunter3", 503)] {
        let url = format!("redis://:{password}@127.0.0.1:{}", redis.port);
        let store = RedisStore::new(&url, "app").unwrap();
        let client = serve(jwt().revocations(store.clone()));
        let reply = client.get("/me").bearer(&token(json!({}))).await;
        let asked = store.is_revoked("id", "ada", UNIX_EPOCH).await;
        assert!(!format!("{store:?} {asked:?} {:?}", reply.is(status)).contains("hunter"));
    }
}

#[tokio::test]
async fn a_refused_login_is_tried_again() {
    let redis = Redis::start().await;
    let url = format!("redis://app:pw@127.0.0.1:{}", redis.port);
    let client = serve(jwt().revocations(RedisStore::new(&url, "app").unwrap()));
    client.get("/me").bearer(&token(json!({}))).await.is(503);
    redis.ask("ACL SETUSER app on >pw ~app:* +@all").await;
    client.get("/me").bearer(&token(json!({}))).await.is(200);
}

/// As after a failover, or when a firewall forgets the connection: it stays open and is silent.
#[tokio::test]
async fn a_connection_that_went_silent_is_replaced() {
    let redis = Redis::start().await;
    let relay = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let store = RedisStore::new(&format!("redis://{}", relay.local_addr().unwrap()), "app");
    let (port, silence) = (redis.port, Arc::new(Notify::new()));
    let silenced = silence.clone();
    tokio::spawn(async move {
        let mut silent = Vec::new();
        loop {
            let (mut near, _) = relay.accept().await.unwrap();
            let mut far = TcpStream::connect(("127.0.0.1", port)).await.unwrap();
            tokio::select! {
                biased;
                () = silenced.notified() => {}
                _ = copy_bidirectional(&mut near, &mut far) => {}
            }
            silent.push(near);
        }
    });
    let (client, token) = (serve(jwt().revocations(store.unwrap())), token(json!({})));
    client.get("/me").bearer(&token).await.is(200);
    silence.notify_one();
    answered(client.get("/me").bearer(&token)).await.is(503);
    answered(client.get("/me").bearer(&token)).await.is(200);
}

#[tokio::test]
async fn the_records_of_the_first_release_are_read() {
    let redis = Redis::start().await;
    for (key, record) in released::redis_records() {
        let lifetime = record["seconds_left"].as_i64().filter(|left| *left > 0);
        let lifetime = lifetime.map(|left| format!("EX {left}")).unwrap_or_default();
        redis.ask(&format!("SET {key} '{}' {lifetime}", record["value"].as_str().unwrap())).await;
    }
    let tokens = serve(released::jwt().revocations(redis.store("app")));
    assert_eq!(tokens.get("/me").bearer(&released::token("issued")).await.ok(), "ada");
    for name in ["revoked", "revoked-subject"] {
        tokens.get("/me").bearer(&released::token(name)).await.refused(401, "revoked");
    }
    let pages = Client::new(released::pages(axum_mvc::Sessions::new(redis.store("app"))));
    released::check_session(&pages, &format!("session={}", released::session().0)).await;
}
