//! No spelling of a path passes a guard, and no redirect leaves the site.

use std::sync::LazyLock;

use axum::{Router, http::Request};
use axum_mvc::{TrailingSlash, prelude::*};
use axum_mvc_fuzz::{contains, encoded, is_local, send};

#[get_mapping("/admin/**")]
#[ip_restricted("192.0.2.1")]
fn admin() {
    unreachable!("the request has no address");
}

#[get_mapping("/{first}/{*rest}")]
fn open(#[path_variable] first: String) {
    assert_ne!(first, "admin");
}

#[get_mapping("/v/{value}/", host = "{tenant}.example.test")]
fn echo(#[path_variable] value: String, #[path_variable] tenant: String) -> String {
    format!("{tenant} {value}")
}

#[get_mapping("/go")]
fn go(#[request_param] to: String) -> LocalRedirect {
    LocalRedirect::to(to)
}

static ROUTER: LazyLock<Router> = LazyLock::new(|| {
    let app = |routes| App::new().routes(routes).trailing_slash(TrailingSlash::Redirect).build();
    Router::new()
        .nest("/a", app(routes![admin, open]).unwrap())
        .nest("/{b}/b", app(routes![echo, go]).unwrap())
});

pub fn check(first: &[u8], second: &[u8]) {
    let text = format!("<{}>", String::from_utf8_lossy(first));
    let get = |target: &[u8]| send(&ROUTER, Request::get(target).header("host", second), ());
    let go = format!("/b/go?to={}", encoded(first));
    for target in [[b"/a/", first, b""], [b"/", first, b"/b/v/1"], [b"/", first, go.as_bytes()]] {
        let Some(reply) = get(&target.concat()) else { continue };
        let reply = reply.among(&[200, 303, 308, 400, 403, 404]);
        assert!(reply.header("location").is_none_or(is_local), "{reply:?}");
    }
    if let Some(reply) = get(format!("/x/b/v/{}/", encoded(&text)).as_bytes())
        && reply.status != 404
    {
        let body = reply.ok();
        let (tenant, value) = body.split_once(' ').unwrap();
        assert_eq!(value, text);
        assert!(contains(second, &format!("{tenant}.example.test")) && !tenant.contains('.'));
    }
}
