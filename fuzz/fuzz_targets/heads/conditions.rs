//! A condition holds only for the tag that it names, and any tag that is sent can be named.

use std::{
    sync::LazyLock,
    time::{Duration, UNIX_EPOCH},
};

use axum::{Router, http::Request};
use axum_mvc::{ETags, Preconditions, Revision, prelude::*};
use axum_mvc_fuzz::{contains, encoded, send};

#[request_mapping("/", method = [GET, PUT])]
fn resource(
    preconditions: Preconditions,
    #[request_param] tag: String,
) -> Result<(Revision, ()), Problem> {
    let current = Revision::tag(tag).and_modified(UNIX_EPOCH + Duration::from_secs(1 << 30));
    preconditions.check(&current)?;
    Ok((current, ()))
}

#[get_mapping("/tagged")]
#[intercept(ETags::new())]
fn tagged() -> (Revision, ()) {
    (Revision::tag("a,b"), ())
}

static ROUTER: LazyLock<Router> =
    LazyLock::new(|| App::new().routes(routes![resource, tagged]).build().unwrap());

pub fn check(first: &[u8], second: &[u8]) {
    let status = |method: &str, target: &str, name: &str, line: &[u8]| {
        let head = Request::builder().method(method).uri(target).header(name, line);
        send(&ROUTER, head, ()).map(|reply| reply.status)
    };
    let Some(read) = status("GET", "/tagged", "if-none-match", first) else { return };
    assert!(read == 200 || contains(first, "\"a,b\"") || first.trim_ascii() == b"*");
    let written = status("PUT", "/?tag=a,b", "if-match", first).unwrap();
    assert!(written == 412 || (written, read) == (200, 304));

    let since = status("GET", "/?tag=a", "if-modified-since", first).unwrap();
    let until = status("PUT", "/?tag=a", "if-unmodified-since", first).unwrap();
    assert!(matches!((since, until), (304, 200) | (200, 412 | 200)));

    let target = format!("/?tag={}", encoded(&*String::from_utf8_lossy(second)));
    let reply = send(&ROUTER, Request::get(&target), ()).unwrap().among(&[200]);
    let before: &[u8] = if first.contains(&b'"') { b"" } else { first };
    let list = [before, b", ", reply.headers["etag"].as_bytes()].concat();
    assert_eq!(status("GET", &target, "if-none-match", &list), Some(304));
}
