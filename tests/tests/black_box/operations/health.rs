use std::{io, time::Duration};

use axum_mvc::{Health, RateLimit, Restriction, Rule, Server};
use axum_mvc_tests::build_error;
use serde_json::json;
use tokio::time::{Instant, sleep};

use super::*;
use crate::lifecycle::support::{Journal, soon};

async fn takes(seconds: u64) -> io::Result<()> {
    sleep(Duration::from_secs(seconds)).await;
    Ok(())
}

#[tokio::test(start_paused = true)]
async fn the_checks_run_at_once() {
    let health = Health::new().check("a", || takes(3)).check("b", || takes(3));
    let client =
        Client::new(App::new().health(health.timeout(Duration::from_secs(4)), Access::Public));
    let began = Instant::now();
    let reply = client.get("/readyz").await;
    assert_eq!(began.elapsed().as_secs(), 3);
    assert_eq!(reply.is(200).json(), json!({ "status": "up", "checks": { "a": "up", "b": "up" } }));
    assert_eq!(reply.header("cache-control"), "no-store");
}

#[tokio::test(start_paused = true)]
async fn a_check_that_fails_hangs_or_panics_is_named_and_its_cause_only_logged() {
    let (logs, _guard) = Journal::of_logs();
    let health = Health::new()
        .check("well", || takes(0))
        .check("fails", || async { Err::<(), _>(io::Error::other("password refused")) })
        .check("hangs", || takes(100_000))
        .check("panics", || async { takes(0).await.map(|()| panic!("in the future")) })
        .check("panics first", || -> std::future::Ready<io::Result<()>> { panic!("in the call") });
    let client = Client::new(App::new().health(health, Access::Public));
    let checks = json!({
        "well": "up", "fails": "down", "hangs": "down", "panics": "down", "panics first": "down",
    });
    assert_eq!(
        client.get("/readyz").await.is(503).json(),
        json!({ "status": "down", "checks": checks })
    );
    client.get("/livez").await.is(200);
    let logs = logs.take();
    for cause in ["password refused", "within 2s", "in the future", "in the call"] {
        assert!(logs.contains(cause), "{logs}");
    }
}

#[tokio::test]
async fn the_service_is_not_ready_while_it_drains() {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let client = Client::remote(listener.local_addr().unwrap());
    let (stop, stopped) = tokio::sync::oneshot::channel::<()>();
    let server = Server::new(site().health(Health::new(), Access::Public))
        .drain_delay(Duration::from_secs(600))
        .serve_until(listener, async { drop(stopped.await) });
    let server = tokio::spawn(server);
    client.get("/readyz").await.is(200);
    drop(stop);
    soon(async { while client.get("/readyz").await.status != 503 {} }).await;
    client.get("/livez").await.is(200);
    client.get("/notes/7").await.is(200);
    server.abort();
}

#[tokio::test]
async fn no_rate_limit_fails_a_probe() {
    let app = site().interceptor(RateLimit::per_hour(1)).health(Health::new(), Access::Public);
    let client = Client::new(app);
    for path in ["/notes/7", "/livez", "/livez", "/readyz"] {
        client.get(path).await.is(200);
    }
    client.get("/notes/7").await.is(429);
}

#[tokio::test]
async fn the_librarys_routes_can_be_behind_a_rule_or_an_address_list() {
    let files = tower::service_fn(async |_| Ok("a file"));
    let app = site()
        .ip_list("cluster", ["10.0.0.0/8"])
        .health_behind(Health::new(), Restriction::ip_list("cluster"))
        .fallback_behind(files, Rule::role("ops"));
    let table = app.route_table().unwrap();
    let access =
        |pattern: &str| &*table.rows().iter().find(|row| row.pattern == pattern).unwrap().access;
    assert_eq!((access("/livez"), access("/**")), ("address in list cluster", "role ops"));

    let client = Client::new(app);
    for path in ["/livez", "/readyz"] {
        client.get(path).peer("10.0.0.1").await.is(200);
        client.get(path).peer("192.0.2.1").await.is(403);
    }
    client.get("/file").await.is(401);
    client.get("/file").bearer("ann").await.is(403);
    assert_eq!(client.get("/file").bearer("ops").await.ok(), "a file");
}

#[test]
fn mistakes_stop_the_build() {
    let twice = Health::new().check("a", || takes(0)).check("a", || takes(0));
    assert!(build_error(App::new().health(twice, Access::Public)).contains("two health checks"));
    let unknown = App::new().health_behind(Health::new(), Restriction::ip_list("cluster"));
    assert!(build_error(unknown).contains("add App::ip_list"));
    let unserved = App::new().health_behind(Health::new(), Rule::role("ops"));
    assert!(build_error(unserved).contains("no authenticator can serve"));
}
