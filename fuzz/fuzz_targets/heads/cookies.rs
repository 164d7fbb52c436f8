//! Any `Cookie` gives a 200 or a 400, and hides no cookie that follows it.

use std::sync::LazyLock;

use axum::{Router, http::Request};
use axum_mvc::prelude::*;
use axum_mvc_fuzz::{contains, encoded, send};

#[get_mapping("/typed")]
fn typed(
    #[cookie_value("a")] _text: Option<String>,
    #[cookie_value("n")] _number: Option<u32>,
    #[cookie_value("l")] _list: Vec<i8>,
) {
}

#[get_mapping("/session")]
fn session(#[cookie_value] sid: String) -> String {
    sid
}

static ROUTER: LazyLock<Router> =
    LazyLock::new(|| App::new().routes(routes![typed, session]).build().unwrap());

pub fn check(line: &[u8]) {
    let head = |path, line: &[u8]| Request::get(path).header("cookie", line);
    let Some(alone) = send(&ROUTER, head("/typed", line), ()) else { return };
    alone.among(&[200, 400]);

    if !contains(line, "sid") {
        let value = format!("<{}>", String::from_utf8_lossy(line));
        let both = [line, b"; sid=", encoded(&value).as_bytes()].concat();
        assert_eq!(send(&ROUTER, head("/session", &both), ()).unwrap().ok(), value);
    }
}
