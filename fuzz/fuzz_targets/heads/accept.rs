//! Any `Accept` gives a 200 or a 406, in either letter case, and hides no range on another line.

use std::sync::LazyLock;

use axum::{Router, http::Request};
use axum_mvc::prelude::*;
use axum_mvc_fuzz::{contains, send};

#[get_mapping("/", produces = ["text/html", "application/json;v=2", "image/png"])]
fn concrete() -> &'static str {
    "concrete"
}

#[get_mapping("/", produces = ["application/*+json", "!application/x+json"])]
fn open() -> &'static str {
    "open"
}

#[get_mapping("/", produces = "!text/csv")]
fn excluding() -> &'static str {
    "excluding"
}

#[post_mapping("/", consumes = ["text/*", "!text/csv", "application/json;v=2"])]
fn consuming() {}

static ROUTER: LazyLock<Router> = LazyLock::new(|| {
    App::new().routes(routes![concrete, open, excluding, consuming]).build().unwrap()
});

pub fn check(line: &[u8]) {
    let head = |line: &[u8]| Request::get("/").header("accept", line);
    let Some(alone) = send(&ROUTER, head(line), ()) else { return };
    let alone = alone.among(&[200, 406]);
    let upper = send(&ROUTER, head(&line.to_ascii_uppercase()), ()).unwrap();
    assert_eq!((alone.status, alone.body), (upper.status, upper.body));

    let commas = line.iter().filter(|&&byte| byte == b',').count();
    if commas < 49 && !contains(line, "image/png") {
        send(&ROUTER, head(line).header("accept", "image/png"), ()).unwrap().ok();
    }

    let posted = send(&ROUTER, Request::post("/").header("content-type", line), ()).unwrap();
    if posted.among(&[200, 415]).status == 200 {
        assert!(contains(line, "text/") || contains(line, "application/json"));
    }
}
