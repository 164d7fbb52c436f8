//! A multipart body means the same however it is cut into chunks, and a file arrives whole.

use std::convert::Infallible;

use axum::{
    body::{Body, Bytes},
    http::Request,
};
use axum_mvc_fuzz::{contains, encoded, lines, send};
use futures_util::stream;

use crate::routes::{ROUTER, assert_alike, post};

const MULTIPART: &str = "multipart/form-data; boundary=B";

fn part(disposition: &[u8], content: &[u8]) -> Vec<u8> {
    let start = b"--B\r\nContent-Disposition: form-data; ";
    [start, disposition, b"\r\n\r\n", content, b"\r\n--B--\r\n"].concat()
}

pub fn check(input: &[u8]) {
    let chunks = input.chunks(input.len() % 7 + 1).map(Bytes::copy_from_slice);
    let chunks = stream::iter(chunks.map(Ok::<_, Infallible>).collect::<Vec<_>>());
    let whole = post("/upload", MULTIPART, input.to_vec());
    assert_alike(&whole, &post("/upload", MULTIPART, Body::from_stream(chunks)));

    let [first, rest] = lines(input);
    let body = part(first, rest);
    post("/upload", MULTIPART, body.clone());
    let head = Request::post("/upload");
    let head = head.header("content-type", [b"multipart/form-data; ", first].concat());
    send(&ROUTER, head, body).map(|reply| reply.among(&[200, 400, 415]));

    let name = String::from_utf8_lossy(first).replace(|c: char| c.is_control(), "");
    let name = format!("<{}", name.replace(['/', '\\'], ""));
    if !contains(input, "--B") {
        let disposition = format!("name=f; filename*=UTF-8''{}", encoded(&name));
        let file = (name, Bytes::copy_from_slice(input));
        let reply = post("/upload", MULTIPART, part(disposition.as_bytes(), input));
        assert_eq!(reply.ok(), format!("{:?} None []", [file]));
    }
}
