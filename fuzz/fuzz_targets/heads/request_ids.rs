//! A request's id is safe in a log, and adding it to a problem changes nothing else.

use std::{net::SocketAddr, sync::LazyLock};

use axum::{
    Router,
    extract::ConnectInfo,
    http::{HeaderName, Request, header::CONTENT_TYPE},
};
use axum_mvc::{ForwardedHeader, RequestIds, prelude::*};
use axum_mvc_fuzz::send;
use serde_json::{Map, Value};

#[post_mapping("/")]
fn refuse(#[request_body] body: String) -> (StatusCode, [(HeaderName, &'static str); 1], String) {
    (StatusCode::CONFLICT, [(CONTENT_TYPE, "application/problem+json")], body)
}

static ROUTER: LazyLock<Router> = LazyLock::new(|| {
    let app = App::new().routes(routes![refuse]).interceptor(RequestIds::new());
    app.trusted_proxies(ForwardedHeader::XForwardedFor, ["10.0.0.0/8"]).build().unwrap()
});

pub fn check(sent: &[u8], problem: &[u8]) {
    let proxy = ConnectInfo(SocketAddr::from(([10, 0, 0, 1], 1)));
    let head = Request::post("/").extension(proxy).header("x-request-id", sent);
    let problem = String::from_utf8_lossy(problem).into_owned();
    let Some(reply) = send(&ROUTER, head, problem.clone()) else { return };
    let id = reply.header("x-request-id").unwrap();
    assert!(id.as_bytes() == sent || id.len() == 32);
    assert!(id.bytes().all(|byte| byte.is_ascii_graphic() && !b"\"\\<".contains(&byte)));
    if let Ok(mut members) = serde_json::from_str::<Map<_, _>>(&problem) {
        members.entry("request_id").or_insert(id.into());
        assert_eq!(reply.json(), Value::Object(members));
    }
}
