//! A Redis that forbids commands, and what its refusals put in the log.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use axum_mvc::{RedisStore, Revocations};
use futures_util::future::join_all;

use super::{redis_server::Redis, replica::*};
use crate::security::secrets::Log;

/// The user that the manual gives, with these further rules.
pub fn user(rules: &str) -> String {
    let mut lines = include_str!("../../../../../docs/redis.md").lines();
    let user = lines.find(|line| line.starts_with("user staff ")).unwrap();
    format!("{} {rules}\n", user.replace("staff", "app"))
}

pub fn as_user(url: &str) -> String {
    url.replace("//", "//app:secret@")
}

fn store(redis: &Redis) -> RedisStore {
    RedisStore::new(&as_user(&redis.url()), "app").unwrap()
}

#[tokio::test]
async fn the_listed_commands_are_enough_with_scripts_or_without() {
    let removed = user("").replace("+eval", "") + "rename-command EVAL \"\"";
    for settings in [user(""), user("-eval"), removed] {
        let redis = Redis::with(&settings).await;
        let replica = Replica::on(store(&redis));
        replica.judges(&replica.credentials("ada").await).await;
    }
}

/// The first release checked tokens with `MGET`, so a user may be allowed nothing else.
#[tokio::test]
async fn either_get_or_mget_is_enough_to_check_tokens() {
    let redis = Redis::with(&user("-@all +mget")).await;
    redis.ask("MSET app:v1:token:revoked 1 app:v1:subject:bob 5").await;
    let store = store(&redis);
    let checks = async || {
        for (id, subject, revoked) in
            [("good", "ada", false), ("revoked", "ada", true), ("good", "bob", true)]
        {
            assert_eq!(store.is_revoked(id, subject, UNIX_EPOCH).await.unwrap(), revoked);
        }
    };
    for rules in ["+mget", "-mget +get"] {
        redis.ask(&format!("ACL SETUSER app {rules}")).await;
        checks().await;
        redis.ask("CONFIG RESETSTAT").await;
        checks().await;
        assert!(!redis.ask("INFO errorstats").await.contains("NOPERM"), "it asks again in vain");
    }
    redis.ask("ACL SETUSER app -get").await;
    let error = store.is_revoked("good", "ada", UNIX_EPOCH).await.unwrap_err();
    assert!(format!("{error:#}").contains("ACL forbids"), "{error:#}");
}

#[tokio::test]
async fn without_scripts_a_revocation_is_not_shortened_either() {
    let redis = Redis::with(&user("-eval")).await;
    let (store, now) = (store(&redis), SystemTime::now());
    for lifetime in [10, 1000, 10] {
        store.revoke_token("id-1", now + Duration::from_secs(lifetime)).await.unwrap();
    }
    assert!((900..=1060).contains(&redis.seconds_left("app:v1:token:id-1").await));
    let cutoffs = [3, 9, 7, 1, 8].map(|micros| UNIX_EPOCH + Duration::from_micros(micros));
    for revoked in join_all(cutoffs.map(|cutoff| store.revoke_subject("ada", cutoff))).await {
        revoked.unwrap();
    }
    store.revoke_subject("ada", cutoffs[0]).await.unwrap();
    assert_eq!(redis.ask("GET app:v1:subject:ada").await, "9");
}

#[tokio::test]
async fn a_refusal_is_logged_with_its_cause_and_without_the_commands_arguments() {
    let log = Log::start();
    let id = "aHVudGVyMmh1bnRlcjIxMg";
    let removed =
        ["GET", "MGET", "EVAL", "AUTH"].map(|name| format!("rename-command {name} \"\"\n"));
    let (bare, guarded) =
        (Redis::with(&removed.concat()).await, Redis::with(&user("resetkeys")).await);
    let mistyped = Redis::start().await;
    mistyped.ask("SET app:v1:token:id hunter2").await;
    let with_password = RedisStore::new(&bare.url().replace("//", "//:hunter2@"), "app").unwrap();
    for store in [bare.store("app"), with_password, store(&guarded)] {
        let client = Replica::on(store).client;
        client.get("/me").header("cookie", format!("session={id}")).await.is(503);
    }
    let error = mistyped.store("app").is_revoked("id", "ada", UNIX_EPOCH).await.unwrap_err();
    let written = format!("{} {error:#} {:?}", log.text(), error.chain().collect::<Vec<_>>());
    assert!(!written.contains(&id[..8]) && !written.contains("hunter2"), "{written}");
    for cause in ["GET: the server does not know the command", "ACL forbids"] {
        assert!(written.contains(cause), "{written}");
    }
}
