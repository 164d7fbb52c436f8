//! The limits on HTTP/2, at their defaults, under a paused clock.

use axum::{
    Router,
    extract::WebSocketUpgrade,
    http::{Method, Request},
    routing::any,
};
use h2::{Ping, ext::Protocol};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt, DuplexStream, copy, duplex, split},
    time::{Instant, sleep},
};

use super::{
    site::{LARGE, site},
    support::{PREFACE, Running, hello_frame, seconds, text, took},
};

#[tokio::test(start_paused = true)]
async fn a_connection_that_sends_no_request_is_closed() {
    let server = Running::on_unix(site());
    let start = Instant::now();
    server.http1().await.send(PREFACE).await.rest().await;
    took(start, 30.0..31.0);
}

#[tokio::test(start_paused = true)]
async fn an_unfinished_head_is_closed() {
    let server = Running::on_unix(site());
    for unfinished in [&hello_frame(3, 1)[..], &hello_frame(3, 5)[..12]] {
        let mut client = server.http1().await;
        client.send(PREFACE).await;
        for byte in hello_frame(1, 5) {
            client.send([byte]).await;
            sleep(seconds(1) / 10).await;
        }
        sleep(seconds(40)).await;
        let start = Instant::now();
        assert!(client.send(unfinished).await.rest().await.contains("hello"));
        took(start, 30.0..31.0);
    }
}

#[tokio::test(start_paused = true)]
async fn an_idle_connection_is_closed_though_it_pings() {
    let server = Running::on_unix(site());
    let mut client = server.http2().await;
    assert_eq!(client.get("/hello").await, "hello");
    sleep(seconds(74)).await;
    assert_eq!(client.get("/hello").await, "hello");
    let start = Instant::now();
    for _ in 0..7 {
        sleep(seconds(10)).await;
        client.pings.ping(Ping::opaque()).await.unwrap();
    }
    client.closed().await;
    took(start, 74.9..76.0);
}

#[tokio::test(start_paused = true)]
async fn a_body_that_stops_gets_a_408_and_costs_other_streams_nothing() {
    let server = Running::on_unix(site());
    let (start, mut client) = (Instant::now(), server.http2().await);
    let [(ours, mut first), (axums, _second), (slow, mut third)] =
        ["/text", "/bytes", "/text"].map(|path| client.post(path));
    first.send_data("half".into(), false).unwrap();
    sleep(seconds(50)).await;
    third.send_data("a".into(), false).unwrap();
    assert_eq!(ours.await.unwrap().status(), 408);
    assert_eq!(axums.await.unwrap().status(), 408);
    took(start, 60.0..61.0);

    sleep(seconds(40)).await;
    third.send_data("b".into(), true).unwrap();
    assert_eq!(text(slow.await.unwrap().into_body()).await.unwrap(), "2");
}

#[tokio::test(start_paused = true)]
async fn a_response_that_is_not_taken_ends_though_other_streams_move() {
    let server = Running::on_unix(site());
    let (start, mut client) = (Instant::now(), server.http2().await);
    let stalled = client.ask("/large").await.unwrap();
    for _ in 0..5 {
        sleep(seconds(10)).await;
        assert_eq!(client.get("/hello").await, "hello");
    }
    client.closed().await;
    took(start, 60.0..61.0);
    assert!(text(stalled.into_body()).await.is_err());
}

#[tokio::test(start_paused = true)]
async fn a_slow_download_is_not_idle() {
    let server = Running::on_unix(site());
    let mut client = server.http2().await;
    let (mut body, mut length) = (client.ask("/large").await.unwrap().into_body(), 0);
    while let Some(chunk) = body.data().await.transpose().unwrap() {
        sleep(seconds(1)).await;
        body.flow_control().release_capacity(chunk.len()).unwrap();
        length += chunk.len();
    }
    assert_eq!(length, LARGE);
}

/// A link that brings the client 16 KiB a second.
async fn slow_link(server: &Running) -> DuplexStream {
    let (near, far) = duplex(16 << 10);
    let ((mut from_client, mut to_client), (mut from_server, mut to_server)) =
        (split(far), split(server.connect().await));
    tokio::spawn(async move { copy(&mut from_client, &mut to_server).await });
    tokio::spawn(async move {
        let mut space = vec![0; 16 << 10];
        while let Ok(count @ 1..) = from_server.read(&mut space).await {
            to_client.write_all(&space[..count]).await.unwrap();
            sleep(seconds(1) * count as u32 / (16 << 10)).await;
        }
        to_client.shutdown().await
    });
    near
}

/// With windows as large as a browser's, the first response takes all that may be sent.
#[tokio::test(start_paused = true)]
async fn a_download_may_wait_its_turn_behind_another() {
    let server = Running::on_unix(site());
    let mut builder = h2::client::Builder::new();
    builder.initial_window_size(LARGE as u32).initial_connection_window_size(LARGE as u32);
    let (mut requests, connection) =
        builder.handshake::<_, &[u8]>(slow_link(&server).await).await.unwrap();
    tokio::spawn(connection);
    sleep(seconds(1)).await;
    let downloads = [(); 2].map(|()| {
        let request = Request::get("http://example.com/large").body(()).unwrap();
        let (answer, _) = requests.send_request(request, true).unwrap();
        tokio::spawn(async { text(answer.await?.into_body()).await })
    });
    for download in downloads {
        assert_eq!(download.await.unwrap().unwrap().len(), LARGE);
    }
}

#[tokio::test(start_paused = true)]
async fn so_may_an_upload_until_the_other_has_ended() {
    let server = Running::on_unix(site());
    let mut client = server.http2().await;
    let [(first, mut moving), (second, mut waiting), (third, _stopped)] =
        ["/text"; 3].map(|path| client.post(path));
    for is_last in [false, false, true] {
        sleep(seconds(40)).await;
        moving.send_data(vec![b'x'; 10_000].into(), is_last).unwrap();
    }
    let start = Instant::now();
    waiting.send_data("ab".into(), true).unwrap();
    assert_eq!(text(first.await.unwrap().into_body()).await.unwrap(), "30000");
    assert_eq!(text(second.await.unwrap().into_body()).await.unwrap(), "2");
    assert_eq!(third.await.unwrap().status(), 408);
    took(start, 60.0..61.0);
}

#[tokio::test(start_paused = true)]
async fn a_slow_handler_and_a_quiet_stream_go_on() {
    let server = Running::on_unix(site());
    let mut listener = server.http2().await;
    let mut events = listener.ask("/quiet/400000").await.unwrap().into_body();
    assert_eq!(server.http2().await.get("/slow/300").await, "finished");
    assert_eq!(events.data().await.unwrap().unwrap(), "data: first\n\n");
    assert_eq!(events.data().await.unwrap().unwrap(), ": still here\n\n");
}

#[tokio::test(start_paused = true)]
async fn a_websocket_is_not_idle_and_holds_up_no_shutdown() {
    let echo = async |upgrade: WebSocketUpgrade| {
        upgrade.on_upgrade(async |mut socket| {
            while let Some(Ok(message)) = socket.recv().await {
                socket.send(message).await.unwrap();
            }
        })
    };
    let mut server = Running::on_unix(Router::new().route("/", any(echo)));
    let mut client = server.http2().await;
    client.pings.ping(Ping::opaque()).await.unwrap();
    assert!(client.requests.is_extended_connect_protocol_enabled());
    let request = Request::builder().method(Method::CONNECT).uri("http://example.com/");
    let request =
        request.extension(Protocol::from("websocket")).header("sec-websocket-version", 13);
    let (answer, mut out) = client.requests.send_request(request.body(()).unwrap(), false).unwrap();
    let mut frames = answer.await.unwrap().into_body();

    sleep(seconds(300)).await;
    out.send_data(b"\x81\x82\0\0\0\0hi"[..].into(), false).unwrap();
    assert_eq!(frames.data().await.unwrap().unwrap(), &b"\x81\x02hi"[..]);
    let start = server.stop();
    server.ended().await;
    took(start, 0.0..2.0);
}
