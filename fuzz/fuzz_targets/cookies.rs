//! Any `Cookie` gives a 200 or a 400, and hides no cookie that follows it.

#![no_main]

use std::sync::LazyLock;

use axum::{Router, http::Request};
use axum_mvc::prelude::*;
use axum_mvc_fuzz::{contains, send};

#[get_mapping("/typed")]
fn typed(
    #[cookie_value("a")] _text: Option<String>,
    #[cookie_value("n")] _number: Option<u32>,
    #[cookie_value("l")] _list: Vec<i8>,
) {
}

#[get_mapping("/session")]
fn session(#[cookie_value] sid: String) {
    assert_eq!(sid, "k1");
}

static ROUTER: LazyLock<Router> =
    LazyLock::new(|| App::new().routes(routes![typed, session]).build().unwrap());

libfuzzer_sys::fuzz_target!(|line: &[u8]| {
    let head = |path, line: &[u8]| Request::get(path).header("cookie", line);
    let Some(alone) = send(&ROUTER, head("/typed", line), b"") else { return };
    assert!(matches!(alone.status().as_u16(), 200 | 400));

    if !contains(line, "sid") {
        let followed = head("/session", &[line, b"; sid=k1"].concat());
        assert_eq!(send(&ROUTER, followed, b"").unwrap().status(), 200);
    }
});
