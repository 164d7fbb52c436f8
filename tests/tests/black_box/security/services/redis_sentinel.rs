//! A master and its replica, under three sentinels.

use axum_mvc::RedisStore;
use futures_util::future::join_all;
use serde_json::json;

use super::{
    redis_acl::{as_user, user},
    redis_server::Redis,
    redis_tls::tls_settings,
    replica::*,
};
use crate::security::{authority::Authority, provider::eventually, secrets::Log, tokens::token};

const SENTINEL_USER: &str =
    "user app on >secret allchannels +subscribe +sentinel|master +sentinel|get-master-addr-by-name";

async fn sentinel(master: u16, settings: &str) -> Redis {
    Redis::with(&format!("sentinel monitor Main 127.0.0.1 {master} 2\n{SENTINEL_USER}\n{settings}"))
        .await
}

struct Group {
    master: Redis,
    standby: Redis,
    sentinels: Vec<Redis>,
}

impl Group {
    async fn start() -> Self {
        let master = Redis::with(&user("+role")).await;
        let standby =
            Redis::with(&format!("{}replicaof 127.0.0.1 {}", user("+role"), master.port)).await;
        standby.catches_up_with(&master).await;
        let settings = "sentinel failover-timeout Main 5000";
        let sentinels = join_all([(); 3].map(|()| sentinel(master.port, settings))).await;
        for sentinel in &sentinels {
            sentinel.says("INFO sentinel", "slaves=1,sentinels=3").await;
        }
        Self { master, standby, sentinels }
    }
}

fn replica<'a>(sentinels: impl IntoIterator<Item = &'a Redis>) -> Replica {
    let urls = sentinels.into_iter().map(|sentinel| as_user(&sentinel.url()));
    Replica::on(RedisStore::sentinel(urls, &as_user("redis://Main"), "app").unwrap())
}

#[tokio::test]
async fn a_killed_master_gives_503_until_its_replica_has_taken_over() {
    let mut group = Group::start().await;
    let replica = replica(&group.sentinels);
    let credentials = replica.credentials("ada").await;
    replica.judges(&credentials).await;
    group.standby.catches_up_with(&group.master).await;

    group.master.kill().await;
    replica.is_unavailable(&credentials).await;
    for sentinel in &group.sentinels {
        sentinel.ask("SENTINEL SET Main down-after-milliseconds 1500").await;
    }
    replica.recovers(&credentials).await;
    replica.judges(&replica.credentials("bob").await).await;
}

#[tokio::test]
async fn a_planned_failover_is_followed_while_the_old_master_still_answers() {
    let group = Group::start().await;
    let (one, other) = (replica(&group.sentinels), replica(&group.sentinels));
    let credentials = one.credentials("ada").await;
    other.judges(&credentials).await;
    let [written, planted] = ["written", "planted"].map(|id| token(json!({ "jti": id })));
    let claims = one.jwt.verify(&written).await.unwrap();
    group.standby.catches_up_with(&group.master).await;

    group.sentinels[0].says("SENTINEL FAILOVER Main", "OK").await;
    group.standby.says("INFO replication", "role:master").await;
    group.standby.says("SET app:v1:token:planted 1", "OK").await;
    let revoking = eventually(async || one.jwt.revoke(&claims).await.is_ok());
    let (seen, ()) = tokio::join!(answered(other.client.get("/me").bearer(&planted)), revoking);
    assert_ne!(seen.status, 200, "the old master was read");
    assert_eq!(group.standby.ask("GET app:v1:token:written").await, "1");
    for replica in [&one, &other] {
        replica.recovers(&credentials).await;
        for token in [&written, &planted] {
            replica.client.get("/me").bearer(token).await.refused(401, "revoked");
        }
    }
}

#[tokio::test]
async fn the_sentinel_of_the_highest_epoch_is_believed_also_once_it_is_gone() {
    let (old, new) = (Redis::with(&user("+role")).await, Redis::with(&user("+role")).await);
    let mut informed = sentinel(new.port, "sentinel config-epoch Main 2").await;
    let (mut behind, silent) = (sentinel(old.port, "").await, sentinel(old.port, "").await);
    silent.freeze().await;
    new.ask("SET app:v1:token:id 1").await;
    let (replica, revoked) =
        (replica([&silent, &informed, &behind]), token(json!({ "jti": "id" })));
    let status = async || answered(replica.client.get("/me").bearer(&revoked)).await.status;
    eventually(async || status().await == 401).await;
    let credentials = replica.credentials("ada").await;
    for gone in [&mut informed, &mut behind] {
        gone.kill().await;
        tokio::time::sleep(std::time::Duration::from_millis(1200)).await;
        replica.judges(&credentials).await;
    }
    assert_eq!(old.ask("DBSIZE").await, "0");
}

#[tokio::test]
async fn a_replica_is_never_read_and_a_wrong_name_is_logged() {
    let (log, master) = (Log::start(), Redis::start().await);
    let standby =
        Redis::with(&format!("{}replicaof 127.0.0.1 {}", user("+role"), master.port)).await;
    let credentials = Replica::on(master.store("app")).credentials("ada").await;
    let mistaken = sentinel(standby.port, "").await;
    replica([&mistaken]).is_unavailable(&credentials).await;
    let unknown = RedisStore::sentinel([mistaken.url()], "redis://other", "app").unwrap();
    Replica::on(unknown).is_unavailable(&credentials).await;
    let written = log.text();
    assert!(
        written.contains("is no master") && written.contains("no master of this name"),
        "{written}"
    );
}

#[tokio::test]
async fn sentinels_and_their_master_are_reached_over_tls() {
    let authority = Authority::new();
    let (_files, settings) = tls_settings(&authority, "127.0.0.1");
    let master = Redis::with(&settings).await;
    let sentinel = sentinel(master.tls_port, &(settings + "tls-replication yes")).await;
    let (url, (chain, key)) =
        (format!("rediss://127.0.0.1:{}", sentinel.tls_port), authority.issue("app.invalid"));
    let store = RedisStore::sentinel([url], "rediss://Main/3", "app")
        .and_then(|store| store.root_certificates(authority.pem())?.client_certificate(chain, key));
    let replica = Replica::on(store.unwrap());
    replica.judges(&replica.credentials("ada").await).await;
    assert!(master.ask("INFO keyspace").await.contains("db3:"));
}
