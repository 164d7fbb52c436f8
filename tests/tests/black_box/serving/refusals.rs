//! A response that is sent before the request's body was read.

use std::future::poll_fn;

use tokio::{
    io::AsyncWriteExt,
    time::{Instant, sleep},
};

use super::{
    site::{LARGE, site, token},
    support::{Running, seconds, text, took},
};

const UPLOAD: usize = 12_000_000;

#[tokio::test]
async fn a_client_that_sends_all_before_it_reads_gets_the_answer() {
    let server = Running::on_tcp(site()).await;
    for (path, status) in
        [("/private", 401), ("/text", 413), ("/bytes", 413), ("/none", 404), ("/large", 200)]
    {
        let mut client = server.http1().await;
        let answer = client.post(path, UPLOAD).await.send(vec![b'x'; UPLOAD]).await.answer().await;
        assert!(answer.status == status && answer.closes(), "{}", answer.head);
        assert_eq!(client.rest().await, "");
    }
}

#[tokio::test]
async fn so_does_one_that_sends_chunks() {
    let server = Running::on_tcp(site()).await;
    for (path, status) in [("/private", 401), ("/text", 413)] {
        let mut client = server.http1().await;
        let headers = "content-type: text/plain\r\ntransfer-encoding: chunked";
        client.send(format!("POST {path} HTTP/1.1\r\n{headers}\r\n\r\n")).await;
        client.send(format!("10000\r\n{}\r\n", "x".repeat(0x10000)).repeat(180)).await;
        let answer = client.send("0\r\n\r\n").await.answer().await;
        assert!(answer.status == status && answer.closes(), "{answer:?}");
    }
}

#[tokio::test]
async fn so_does_one_whose_head_is_refused() {
    let server = Running::on_tcp(site()).await;
    let mut client = server.http1().await;
    client.send(format!("GET / HTTP/1.1\r\nx: {}\r\n\r\n", "x".repeat(UPLOAD))).await;
    assert_eq!(client.answer().await.status, 431);
}

#[tokio::test(start_paused = true)]
async fn a_small_remainder_is_read_and_the_retry_has_the_same_connection() {
    let server = Running::on_unix(site());
    let mut client = server.http1().await;
    for length in [1, 100_000] {
        let (body, token) = ("x".repeat(length), token());
        let answer = client.post("/private", length).await.answer().await;
        assert!(answer.status == 401 && !answer.closes(), "{answer:?}");
        sleep(seconds(2)).await;
        client.send(&body).await;
        assert_eq!(
            client.post("/private", length).await.send(&body).await.answer().await.status,
            401
        );

        let headers = format!("authorization: Bearer {token}\r\ncontent-length: {length}");
        client.send(format!("POST /private HTTP/1.1\r\n{headers}\r\n\r\n{body}")).await;
        assert_eq!(client.answer().await.body, length.to_string());
    }
    sleep(seconds(70)).await;
    assert_eq!(client.get("/hello").await.body, "hello");
}

#[tokio::test(start_paused = true)]
async fn a_chunked_remainder_keeps_the_connection_if_it_ends_at_once() {
    let server = Running::on_unix(site());
    let (start, mut client) = (Instant::now(), server.http1().await);
    let begun = "POST /private HTTP/1.1\r\ntransfer-encoding: chunked\r\n\r\n1\r\na\r\n1\r\nb\r\n";
    let answer = client.send(format!("{begun}0\r\n\r\n")).await.answer().await;
    assert!(answer.status == 401 && !answer.closes(), "{answer:?}");
    let answer = client.send(begun).await.answer().await;
    assert!(answer.status == 401 && answer.closes(), "{answer:?}");
    took(start, 0.0..0.5);
}

#[tokio::test(start_paused = true)]
async fn a_remainder_that_never_comes_is_not_taken_from_the_next_request() {
    let server = Running::on_unix(site());
    let (start, mut client) = (Instant::now(), server.http1().await);
    assert_eq!(client.post("/private", 100).await.answer().await.status, 401);
    assert_eq!(client.rest().await, "");
    took(start, 5.0..6.0);
}

#[tokio::test(start_paused = true)]
async fn a_client_that_asks_first_is_told_to_continue_only_if_the_body_is_read() {
    let server = Running::on_unix(site());
    let headers = "content-type: text/plain\r\nexpect: 100-continue\r\ncontent-length: 2\r\n\r\n";
    let mut client = server.http1().await;
    client.send(format!("POST /text HTTP/1.1\r\n{headers}")).await;
    assert_eq!(client.answer().await.status, 100);
    assert_eq!(client.send("ab").await.answer().await.body, "2");

    let answer = client.send(format!("POST /private HTTP/1.1\r\n{headers}")).await.answer().await;
    assert!(answer.status == 401 && answer.closes(), "{answer:?}");
}

#[tokio::test(start_paused = true)]
async fn an_endless_upload_is_discarded_for_a_bounded_time() {
    let server = Running::on_unix(site());
    let (start, mut client) = (Instant::now(), server.http1().await);
    assert_eq!(client.post("/private", usize::MAX / 4).await.answer().await.status, 401);
    while client.0.write_all(b"more").await.is_ok() {
        took(start, 0.0..32.0);
        sleep(seconds(1)).await;
    }
    took(start, 30.0..32.0);

    let (start, mut client) = (Instant::now(), server.http2().await);
    let (answer, mut body) = client.post("/private");
    assert_eq!(answer.await.unwrap().status(), 401);
    while body.send_data("more".into(), false).is_ok() {
        took(start, 0.0..32.0);
        sleep(seconds(1)).await;
    }
    took(start, 30.0..32.0);
    assert_eq!(client.get("/hello").await, "hello");
}

#[tokio::test(start_paused = true)]
async fn a_body_can_still_be_read_after_the_response_has_begun() {
    let server = Running::on_unix(site());
    let mut client = server.http1().await;
    let head = client.post("/echo", LARGE).await.until("\r\n\r\n").await;
    assert!(!head.contains("connection: close"), "{head}");
    assert_eq!(client.send("ping\n").await.until("\n").await, "ping\n");
}

#[tokio::test]
async fn an_http2_stream_is_read_to_its_end_and_not_reset() {
    let server = Running::on_tcp(site()).await;
    let mut client = server.http2().await;
    for (path, status) in [("/private", 401), ("/text", 413)] {
        let ((answer, mut body), mut left) = (client.post(path), UPLOAD);
        while left > 0 {
            body.reserve_capacity(left);
            let room = poll_fn(|cx| body.poll_capacity(cx)).await.expect("reset").unwrap();
            left -= room;
            body.send_data(vec![b'x'; room].into(), left == 0).unwrap();
        }
        let answer = answer.await.unwrap();
        assert_eq!(answer.status(), status);
        assert!(text(answer.into_body()).await.unwrap().contains(&status.to_string()));
    }
}
