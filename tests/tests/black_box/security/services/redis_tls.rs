//! `rediss://`, with certificates that each test makes.

use axum_mvc::RedisStore;
use tempfile::TempDir;

use super::{redis_server::Redis, replica::*};
use crate::security::{authority::Authority, secrets::Log};

/// The files that a server needs, and the lines of configuration that name them.
pub fn tls_settings(authority: &Authority, name: &str) -> (TempDir, String) {
    let (folder, (certificate, key)) = (tempfile::tempdir().unwrap(), authority.issue(name));
    let mut settings = "tls-port TLS_PORT\n".to_owned();
    for (setting, pem) in [("cert", certificate), ("key", key), ("ca-cert", authority.pem())] {
        let file = folder.path().join(setting);
        std::fs::write(&file, pem).unwrap();
        settings += &format!("tls-{setting}-file {file:?}\n");
    }
    (folder, settings)
}

fn store(redis: &Redis) -> RedisStore {
    RedisStore::new(&format!("rediss://127.0.0.1:{}", redis.tls_port), "app").unwrap()
}

#[tokio::test]
async fn revocations_and_sessions_work_before_and_after_an_outage() {
    let authority = Authority::new();
    let (_files, settings) = tls_settings(&authority, "127.0.0.1");
    let mut redis = Redis::with(&(settings + "tls-auth-clients no")).await;
    let replica = Replica::on(store(&redis).root_certificates(authority.pem()).unwrap());
    let credentials = replica.credentials("ada").await;
    replica.judges(&credentials).await;
    redis.stop().await;
    replica.is_unavailable(&credentials).await;
    redis.restart().await;
    replica.recovers(&credentials).await;
}

#[tokio::test]
async fn both_sides_need_a_certificate_that_the_other_trusts() {
    let (log, authority) = (Log::start(), Authority::new());
    let (_files, settings) = tls_settings(&authority, "127.0.0.1");
    let (_other_files, other_name) = tls_settings(&authority, "other.invalid");
    let (redis, misnamed) = (Redis::with(&settings).await, Redis::with(&other_name).await);
    let (chain, key) = authority.issue("app.invalid");
    let known = |redis| store(redis).client_certificate(&chain, &key).unwrap();
    let replica = Replica::on(known(&redis).root_certificates(authority.pem()).unwrap());
    let credentials = replica.credentials("ada").await;
    replica.judges(&credentials).await;
    for store in [
        known(&redis),
        known(&redis).root_certificates(Authority::new().pem()).unwrap(),
        known(&misnamed).root_certificates(authority.pem()).unwrap(),
        store(&redis).root_certificates(authority.pem()).unwrap(),
    ] {
        Replica::on(store).is_unavailable(&credentials).await;
    }
    assert!(log.text().contains("certificate"));
}

#[tokio::test]
async fn a_cluster_is_reached_over_tls() {
    let authority = Authority::new();
    let (_files, settings) = tls_settings(&authority, "127.0.0.1");
    let cluster = "cluster-enabled yes\ncluster-port BUS_PORT\ncluster-announce-ip 127.0.0.1\n";
    let node = Redis::with(&(settings + cluster + "tls-cluster yes\ntls-auth-clients no")).await;
    node.ask("CLUSTER ADDSLOTSRANGE 0 16383").await;
    node.says("CLUSTER INFO", "cluster_state:ok").await;
    let store = RedisStore::cluster([format!("rediss://127.0.0.1:{}", node.tls_port)], "app");
    let replica = Replica::on(store.unwrap().root_certificates(authority.pem()).unwrap());
    replica.judges(&replica.credentials("ada").await).await;
}
