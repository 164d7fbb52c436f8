//! Any `Accept` gives a 200 or a 406, and hides no range on another line.

#![no_main]

use std::sync::LazyLock;

use axum::{Router, http::Request};
use axum_mvc::prelude::*;
use axum_mvc_fuzz::{contains, send};

#[get_mapping("/", produces = ["text/html", "application/json;v=2", "image/png"])]
fn concrete() {}

#[get_mapping("/", produces = ["application/*+json", "!application/x+json"])]
fn open() {}

#[get_mapping("/", produces = "!text/csv")]
fn excluding() {}

static ROUTER: LazyLock<Router> =
    LazyLock::new(|| App::new().routes(routes![concrete, open, excluding]).build().unwrap());

libfuzzer_sys::fuzz_target!(|line: &[u8]| {
    let head = || Request::get("/").header("accept", line);
    let Some(alone) = send(&ROUTER, head(), b"") else { return };
    assert!(matches!(alone.status().as_u16(), 200 | 406));

    let commas = line.iter().filter(|&&byte| byte == b',').count();
    if commas < 49 && !contains(line, "image/png") {
        let followed = send(&ROUTER, head().header("accept", "image/png"), b"").unwrap();
        assert_eq!(followed.status(), 200);
    }
});
