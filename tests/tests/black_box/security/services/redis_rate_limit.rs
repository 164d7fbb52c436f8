//! Replicas that count together.

use axum_mvc::{RateLimit, RedisStore, prelude::*};
use axum_mvc_tests::Client;
use futures_util::future::join_all;
use tokio::time::timeout;

use super::{PATIENCE, redis_server::Redis};

#[get_mapping("/")]
fn index() {}

fn replicas(redis: &Redis) -> [Client; 2] {
    [(); 2].map(|()| {
        let store = RedisStore::new(&format!("redis://127.0.0.1:{}", redis.port), "app").unwrap();
        let limit = RateLimit::per_hour(20).shared(store, "index");
        Client::new(App::new().routes(routes![index]).interceptor(limit))
    })
}

/// How many pass of fifty requests to each replica, all sent at once.
async fn passing(replicas: &[Client], peer: &str) -> usize {
    let calls = (0..50).flat_map(|_| replicas).map(|own| own.get("/").peer(peer).into_future());
    let replies = timeout(PATIENCE, join_all(calls)).await.unwrap();
    assert!(replies.iter().all(|reply| matches!(reply.status.as_u16(), 200 | 429)));
    replies.iter().filter(|reply| reply.status == 200).count()
}

#[tokio::test]
async fn two_replicas_share_a_limit_exactly_in_the_stored_format() {
    let redis = Redis::start().await;
    assert_eq!(passing(&replicas(&redis), "192.0.2.1").await, 20);

    let key = "app:v1:rate:index:692f1c5fd14be0df495b408220bea452";
    let number = async |command: &str| {
        let answer = redis.ask(&format!("{command} {key}")).await;
        answer.trim().trim_start_matches(':').parse::<u64>().unwrap()
    };
    let now = std::time::UNIX_EPOCH.elapsed().unwrap().as_secs();
    assert!((3000..=3600).contains(&(number("GET").await / 1_000_000 - now)));
    assert!((3000..=3600).contains(&number("TTL").await));

    let restarted = replicas(&redis)[0].get("/").peer("192.0.2.1").await;
    assert!((1..=180).contains(&restarted.is(429).header("retry-after").parse::<u8>().unwrap()));
}

#[tokio::test]
async fn with_redis_stopped_or_silent_each_replica_limits_by_itself() {
    for is_silent in [false, true] {
        let mut redis = Redis::start().await;
        let replicas = replicas(&redis);
        assert_eq!(passing(&replicas, "192.0.2.1").await, 20);
        match is_silent {
            true => redis.freeze().await,
            false => redis.kill().await,
        }
        assert_eq!(passing(&replicas, "192.0.2.2").await, 40);
        // Each remembers its own part of what came before.
        assert_eq!(passing(&replicas, "192.0.2.1").await, 20);
    }
}
