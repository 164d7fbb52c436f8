//! The test client takes any `Location` and `Set-Cookie`, and stays on its host.

use std::sync::LazyLock;

use axum::http::{HeaderMap, HeaderValue};
use axum_mvc::{prelude::*, testing::Client};
use axum_mvc_fuzz::RUNTIME;

#[post_mapping("/a/b")]
fn redirect(exchange: &mut Exchange) -> (StatusCode, HeaderMap) {
    let mut headers = HeaderMap::new();
    for name in ["location", "set-cookie"] {
        headers.insert(name, exchange.headers()[format!("x-{name}")].clone());
    }
    (StatusCode::SEE_OTHER, headers)
}

#[get_mapping("/**")]
fn arrive(exchange: &mut Exchange) {
    assert!(exchange.uri().host().is_none_or(|host| host.eq_ignore_ascii_case("localhost")));
}

static ROUTER: LazyLock<axum::Router> =
    LazyLock::new(|| App::new().routes(routes![redirect, arrive]).build().unwrap());

pub fn check(location: &[u8], cookie: &[u8]) {
    if [location, cookie].iter().all(|line| HeaderValue::from_bytes(line).is_ok()) {
        let call = Client::from(ROUTER.clone()).post("/a/b").follow_redirects();
        let call = call.header("x-location", location).header("x-set-cookie", cookie);
        assert!(RUNTIME.block_on(call.into_future()).status().as_u16() < 500);
    }
}
