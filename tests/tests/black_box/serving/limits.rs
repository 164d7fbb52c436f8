//! The limits on HTTP/1.1, at their defaults, under a paused clock.

use std::time::Duration;

use axum_mvc::Server;
use futures_util::{SinkExt, StreamExt};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    time::{Instant, sleep, timeout},
};

use super::{
    site::{LARGE, site},
    support::{Running, seconds, took},
};

#[tokio::test(start_paused = true)]
async fn a_silent_connection_and_half_a_head_are_closed() {
    let server = Running::on_unix(site());
    for sent in ["", "GET /hel", "GET /hello HTTP/1.1\r\nhost: a\r\n", "PRI * HT", "\r\n"] {
        let (start, mut client) = (Instant::now(), server.http1().await);
        sleep(seconds(10)).await;
        assert_eq!(client.send(sent).await.rest().await, "");
        took(start, 30.0..31.0);
    }
}

#[tokio::test(start_paused = true)]
async fn a_later_head_has_the_same_time_however_it_trickles() {
    let server = Running::on_unix(site());
    let mut client = server.http1().await;
    client.get("/hello").await;
    sleep(seconds(70)).await;
    let start = Instant::now();
    client.send("GET /hello HTTP/1.1\r\n").await;
    for _ in 0..4 {
        sleep(seconds(7)).await;
        client.send("x: y\r\n").await;
    }
    assert_eq!(client.rest().await, "");
    took(start, 30.0..31.0);
}

#[tokio::test(start_paused = true)]
async fn a_connection_is_closed_once_it_has_been_idle() {
    let server = Running::on_unix(site());
    let mut client = server.http1().await;
    for _ in 0..3 {
        assert_eq!(client.get("/hello").await.body, "hello");
        sleep(seconds(74)).await;
    }
    assert_eq!(client.post("/text", 2).await.send("ab").await.answer().await.body, "2");
    let start = Instant::now();
    assert_eq!(client.rest().await, "");
    took(start, 74.9..76.0);
}

#[tokio::test(start_paused = true)]
async fn a_body_that_stops_gets_a_408_whoever_reads_it() {
    let server = Running::on_unix(site());
    for (path, wait) in [("/text", 60.0), ("/bytes", 60.0), ("/late", 260.0)] {
        let (start, mut client) = (Instant::now(), server.http1().await);
        let answer = client.post(path, 10).await.send("half").await.answer().await;
        took(start, wait..wait + 1.0);
        assert!(answer.status == 408 && answer.closes(), "{answer:?}");
        assert!(answer.body.contains("nothing of the body arrived for 60s"), "{answer:?}");
        assert_eq!(client.rest().await, "");
    }
}

#[tokio::test(start_paused = true)]
async fn a_slow_upload_that_keeps_coming_is_served() {
    let server = Running::on_unix(site());
    let mut client = server.http1().await;
    client.post("/text", 4).await;
    for _ in 0..4 {
        sleep(seconds(59)).await;
        client.send("x").await;
    }
    assert_eq!(client.answer().await.body, "4");
}

#[tokio::test(start_paused = true)]
async fn a_body_that_nobody_reads_yet_may_wait() {
    let server = Running::on_unix(site());
    let mut client = server.http1().await;
    client.post("/late", 4).await;
    sleep(seconds(230)).await;
    assert_eq!(client.send("late").await.answer().await.body, "4");
}

#[tokio::test(start_paused = true)]
async fn a_client_that_takes_nothing_is_dropped() {
    let server = Running::on_unix(site());
    for (pause, is_whole) in [(59, true), (61, false)] {
        let mut client = server.http1().await;
        client.ask("/large").await;
        sleep(seconds(pause)).await;
        assert_eq!(client.rest().await.len() > LARGE, is_whole);
    }
}

/// Megabytes in the system's buffer would hide the progress of a slow reader.
#[cfg(target_os = "linux")]
#[tokio::test]
async fn little_of_a_response_waits_in_the_system() {
    let limited = Server::new(site()).body_timeout(seconds(1) / 10).max_connections(1);
    let server = Running::on_tcp(limited).await;
    let mut client = server.http1().await;
    client.ask("/large").await;
    // This gets its turn once the first is dropped.
    server.http1().await.get("/hello").await;
    assert!(client.rest().await.len() < LARGE / 2);
}

#[tokio::test(start_paused = true)]
async fn a_slow_download_is_not_idle() {
    let server = Running::on_unix(site());
    let mut client = server.http1().await;
    client.ask("/large").await.until("\r\n\r\n").await;
    for _ in 0..8 {
        sleep(seconds(40)).await;
        client.0.read_exact(&mut vec![0; LARGE / 8]).await.unwrap();
    }
    assert_eq!(client.get("/hello").await.body, "hello");
}

#[tokio::test(start_paused = true)]
async fn a_slow_handler_a_quiet_stream_and_a_websocket_go_on() {
    let server = Running::on_unix(site());
    let mut events = server.http1().await;
    events.ask("/quiet/400000").await.until("data: first\n").await;
    let upgrade = tokio_tungstenite::client_async("ws://a/socket", server.connect().await);
    let (mut socket, _) = upgrade.await.unwrap();

    assert_eq!(server.http1().await.get("/slow/300").await.body, "finished");
    events.until(": still here\n").await;
    socket.send("again".into()).await.unwrap();
    assert_eq!(socket.next().await.unwrap().unwrap(), "again".into());
}

#[tokio::test(start_paused = true)]
async fn each_limit_can_be_set_or_turned_off() {
    let short = Server::new(site()).head_timeout(seconds(2)).idle_timeout(seconds(3));
    let server = Running::on_unix(short.body_timeout(seconds(5)));
    let start = Instant::now();
    let [mut silent, mut idle, mut stalled] =
        [server.http1().await, server.http1().await, server.http1().await];
    idle.get("/hello").await;
    stalled.post("/text", 1).await;
    for (client, limit) in [(&mut silent, 2.0), (&mut idle, 3.0), (&mut stalled, 5.0)] {
        client.rest().await;
        took(start, limit..limit + 0.5);
    }

    let never = Duration::MAX;
    let endless = Server::new(site()).head_timeout(never).idle_timeout(never).body_timeout(never);
    let mut server = Running::on_unix(endless.grace(never).max_connections(usize::MAX));
    let mut client = server.http1().await;
    sleep(seconds(100)).await;
    assert_eq!(client.get("/hello").await.body, "hello");
    server.stop();
    server.ended().await;
}

#[tokio::test(start_paused = true)]
async fn past_the_cap_a_connection_waits_also_for_an_upgraded_one() {
    let router = axum::Router::new().route(
        "/socket",
        axum::routing::get(async |upgrade: axum::extract::WebSocketUpgrade| {
            upgrade.on_upgrade(async |mut socket| drop(socket.recv().await))
        }),
    );
    let server = Running::on_unix(Server::new(router).max_connections(1));
    let upgrade = tokio_tungstenite::client_async("ws://a/socket", server.connect().await);
    let (mut socket, _) = upgrade.await.unwrap();
    let mut waiting = server.http1().await;
    assert!(timeout(seconds(100), waiting.ask("/none").await.answer()).await.is_err());

    socket.get_mut().shutdown().await.unwrap();
    assert_eq!(waiting.answer().await.status, 404);
}

#[tokio::test]
async fn a_cap_of_none_is_an_error() {
    let error = Running::on_unix(Server::new(site()).max_connections(0)).task.await.unwrap();
    assert!(error.unwrap_err().to_string().contains("max_connections is 0"));
}
