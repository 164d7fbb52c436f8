use std::{
    net::{TcpListener, TcpStream},
    process::{Child, Stdio},
    time::Duration,
};

use tokio::time::{sleep, timeout};

use super::*;

/// A program, until this is dropped.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Every write goes to disk, so the data outlives a kill.
async fn start_redis(home: &Home, port: u16) -> Running {
    let mut command = Command::new("redis-server");
    command.args(["--bind", "127.0.0.1", "--port", &port.to_string()]);
    command.args(["--appendonly", "yes", "--appendfsync", "always"]);
    let redis = Running(command.current_dir(&home.0).stdout(Stdio::null()).spawn().unwrap());
    eventually(async || TcpStream::connect(("127.0.0.1", port)).is_ok()).await;
    redis
}

pub async fn eventually(holds: impl AsyncFn() -> bool) {
    for _ in 0..1200 {
        if holds().await {
            return;
        }
        sleep(Duration::from_millis(50)).await;
    }
    panic!("it never came true");
}

#[tokio::test]
async fn two_replicas_share_sessions_and_revocations() {
    let home = Home::new();
    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let redis = start_redis(&home, port).await;
    let start =
        || Process::start(home.command().env("REDIS_URL", format!("redis://127.0.0.1:{port}")));
    let (first, second) = std::thread::scope(|threads| {
        let other = threads.spawn(start);
        (start(), other.join().unwrap())
    });
    let (one, two) = (&first.client.clone(), &second.client);
    let page = |client: &Client, cookie: &str| client.get("/employees").header("cookie", cookie);

    let (ended, revoked) = (session(one, "admin").await, token(one, "admin").await);
    page(two, &ended).await.is(200);
    two.get("/api/me").bearer(&revoked).await.is(200);
    one.post("/logout").header("cookie", &ended).await.is(303);
    one.post("/api/logout").bearer(&revoked).await.is(204);
    page(two, &ended).await.is(401);
    two.get("/api/me").bearer(&revoked).await.refused(401, "revoked");

    let (kept, valid) = (session(one, "viewer").await, token(one, "viewer").await);
    let rule = json!({ "pattern": "/api/departments", "permission": "read_audit" });
    one.post("/api/url-rules").bearer(&token(one, "admin").await).json(rule).await.is(201);
    eventually(async || two.get("/api/departments").bearer(&valid).await.status == 403).await;
    drop(first);
    page(two, &kept).await.is(200);

    drop(redis);
    for call in [page(two, &kept), two.get("/api/me").bearer(&valid)] {
        timeout(Duration::from_secs(10), call).await.expect("the request hangs").is(503);
    }
    two.get("/login").await.is(200);

    let _redis = start_redis(&home, port).await;
    eventually(async || page(two, &kept).await.status == 200).await;
    two.get("/api/me").bearer(&valid).await.is(200);
    two.get("/api/me").bearer(&revoked).await.refused(401, "revoked");
}
