//! Stopping a server, under a paused clock.

use std::{
    io::{Read, Write},
    os::unix::net::UnixStream,
};

use axum::{Router, routing::get};
use axum_mvc::{Server, Shutdown};
use axum_mvc_tests::Client;
use futures_util::StreamExt;
use tokio::time::{sleep, timeout};

use super::{
    site::{LARGE, site},
    support::{PREFACE, Running, hello_frame, seconds, text, took},
};

const LAST_CHUNK: &str = "\r\n0\r\n\r\n";

#[tokio::test(start_paused = true)]
async fn connections_with_no_request_in_flight_are_dropped_after_a_moment() {
    let mut server = Running::on_unix(site());
    let hello = "GET /hello HTTP/1.1\r\n\r\n".as_bytes();
    let deaf_http2 = [PREFACE, &hello_frame(1, 5)].concat();
    let refused = b"POST /private HTTP/1.1\r\ncontent-length: 9000000\r\n\r\n";
    let mut clients = Vec::new();
    for sent in [b"", &hello[..9], hello, PREFACE, &deaf_http2, refused] {
        clients.push(server.http1().await);
        clients.last_mut().unwrap().send(sent).await;
    }
    let mut idle_http2 = server.http2().await;
    idle_http2.get("/hello").await;
    sleep(seconds(1)).await;

    let start = server.stop();
    server.ended().await;
    for client in &mut clients {
        client.rest().await;
    }
    idle_http2.closed().await;
    took(start, 0.0..1.5);
}

#[tokio::test(start_paused = true)]
async fn a_request_that_is_on_its_way_is_served() {
    let mut server = Running::on_unix(site());
    let (mut reused, mut begun) = (server.http1().await, server.http1().await);
    reused.get("/hello").await;
    begun.send("GET /slow/3 HT").await;
    let mut in_backlog = UnixStream::connect(server.socket()).unwrap();
    in_backlog.write_all(b"GET /hello HTTP/1.1\r\n\r\n").unwrap();

    server.stop();
    sleep(seconds(1) / 5).await;
    let answer = reused.get("/hello").await;
    assert!(answer.body == "hello" && answer.closes(), "{answer:?}");
    assert_eq!(begun.send("TP/1.1\r\n\r\n").await.answer().await.body, "finished");
    server.ended().await;
    let mut answer = String::new();
    in_backlog.read_to_string(&mut answer).unwrap();
    assert!(answer.ends_with("hello"), "{answer}");
    assert!(UnixStream::connect(server.socket()).is_err());
}

#[tokio::test(start_paused = true)]
async fn a_quiet_event_stream_ends_soon_and_cleanly() {
    for path in ["/quiet/100", "/quiet/900000"] {
        let mut server = Running::on_unix(site());
        let (mut http1, mut http2) = (server.http1().await, server.http2().await);
        http1.ask(path).await.until("data: first\n").await;
        let events = http2.ask(path).await.unwrap().into_body();

        let start = server.stop();
        assert!(text(events).await.unwrap().starts_with("data: first"));
        assert!(http1.rest().await.ends_with(LAST_CHUNK));
        server.ended().await;
        took(start, 0.5..2.0);
    }
}

#[tokio::test(start_paused = true)]
async fn a_stream_that_still_sends_and_a_paused_download_get_the_grace_period() {
    let mut server = Running::on_unix(site());
    let (mut events, mut download) = (server.http1().await, server.http1().await);
    events.ask("/busy/100").await.until("data: 1\n").await;
    download.ask("/large").await;
    let mut http2 = server.http2().await;
    let over_http2 = http2.ask("/large").await.unwrap().into_body();

    server.stop();
    let rest = events.rest().await;
    assert!(rest.contains("data: 100\n") && rest.ends_with(LAST_CHUNK), "{rest}");
    assert_eq!(download.answer().await.body.len(), LARGE);
    assert_eq!(text(over_http2).await.unwrap().len(), LARGE);
    server.ended().await;
}

#[tokio::test(start_paused = true)]
async fn what_outlasts_the_grace_period_is_dropped_and_does_not_look_whole() {
    for (server, grace) in
        [(Server::new(site()), 30.0), (Server::new(site()).grace(seconds(3)), 3.0)]
    {
        let mut server = Running::on_unix(server);
        let mut clients = Vec::new();
        for path in ["/slow/100", "/busy/9000", "/unfinished"] {
            clients.push(server.http1().await);
            clients.last_mut().unwrap().ask(path).await;
        }
        let mut http2 = server.http2().await;
        let slow = http2.ask("/slow/100");
        sleep(seconds(1)).await;

        let start = server.stop();
        for client in &mut clients {
            assert!(!client.rest().await.ends_with(LAST_CHUNK));
        }
        assert!(slow.await.is_err());
        server.ended().await;
        took(start, grace..grace + 1.0);
    }
}

#[tokio::test(start_paused = true)]
async fn a_long_poll_and_a_websocket_can_await_the_shutdown() {
    let mut server = Running::on_unix(site());
    let mut poll = server.http1().await;
    assert!(timeout(seconds(100), poll.ask("/poll").await.answer()).await.is_err());
    let upgrade = tokio_tungstenite::client_async("ws://a/socket", server.connect().await);
    let (mut socket, _) = upgrade.await.unwrap();

    let start = server.stop();
    assert_eq!(poll.answer().await.body, "ask again");
    server.ended().await;
    took(start, 0.2..0.5);
    assert_eq!(socket.next().await.unwrap().unwrap(), "goodbye".into());
}

#[tokio::test(start_paused = true)]
async fn during_the_drain_delay_the_server_goes_on_and_says_that_it_will_stop() {
    let mut server = Running::on_unix(Server::new(site()).drain_delay(seconds(10)));
    let mut poll = server.http1().await;
    assert_eq!(poll.get("/stopping").await.body, "false");
    poll.ask("/poll").await;

    let start = server.stop();
    sleep(seconds(9)).await;
    assert_eq!(server.http1().await.get("/stopping").await.body, "true");
    assert_eq!(poll.answer().await.body, "ask again");
    server.ended().await;
    took(start, 10.0..12.0);
}

#[tokio::test(start_paused = true)]
async fn a_plain_router_has_the_extractor_and_a_dropped_server_shuts_down() {
    let router = Router::new().route("/", get(async |shutdown: Shutdown| shutdown.clone().await));
    let server = Running::on_unix(router);
    let mut client = server.http1().await;
    assert!(timeout(seconds(5), client.ask("/").await.answer()).await.is_err());
    server.task.abort();
    assert!(client.answer().await.closes());
}

#[tokio::test(start_paused = true)]
async fn outside_a_server_there_is_no_shutdown() {
    let client = Client::new(site());
    assert_eq!(client.get("/stopping").await.ok(), "false");
    assert!(timeout(seconds(1000), client.get("/poll")).await.is_err());
}
