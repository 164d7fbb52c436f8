//! What a client writes in a forwarding header changes nothing that a proxy reports, and an origin
//! and a prefix are always safe to build a URL from.

use std::{net::SocketAddr, sync::LazyLock};

use axum::{
    Json, Router,
    extract::ConnectInfo,
    http::{Request, Uri, request::Builder},
};
use axum_mvc::{ForwardedHeader, prelude::*};
use axum_mvc_fuzz::{is_local, send};
use serde_json::{Value, json};

const PROXY: [u8; 4] = [10, 0, 0, 1];
const CLIENT: [u8; 4] = [203, 0, 113, 9];

#[get_mapping("/")]
fn seen(exchange: &mut Exchange) -> Json<Value> {
    let (origin, prefix) = (exchange.origin(), exchange.prefix());
    let url = format!("{origin}{prefix}/end");
    assert!(is_local(&format!("{prefix}/end")) && !prefix.split('/').any(|own| own == ".."));
    assert!(!url.contains(['"', '\'', '<', '>', '?', '#']), "{url}");
    let parsed: Uri = url.parse().unwrap();
    assert_eq!(parsed.authority().map(|authority| authority.as_str()), origin.host());
    assert_eq!(parsed.path().strip_suffix("/end"), Some(prefix));
    Json(json!({"client": exchange.client_ip(), "https": origin.is_https(), "prefix": prefix}))
}

static ROUTERS: LazyLock<[Router; 2]> = LazyLock::new(|| {
    [ForwardedHeader::XForwardedFor, ForwardedHeader::Forwarded].map(|header| {
        let app = App::new().routes(routes![seen]).trusted_proxies(header, ["10.0.0.0/8"]);
        app.forwarded_scheme().forwarded_host().forwarded_prefix().build().unwrap()
    })
});

fn from(peer: [u8; 4]) -> Builder {
    Request::get("/").extension(ConnectInfo(SocketAddr::from((peer, 1))))
}

pub fn check(first: &[u8], second: &[u8]) {
    settings(&String::from_utf8_lossy(first));

    let head = |peer, after_for: &[u8], after_forwarded: &[u8]| {
        let head = ["host", "x-forwarded-host", "x-forwarded-proto", "x-forwarded-prefix"]
            .into_iter()
            .fold(from(peer), |head, name| head.header(name, second));
        head.header("x-forwarded-for", [first, after_for].concat())
            .header("forwarded", [first, after_forwarded].concat())
    };
    let host = String::from_utf8_lossy(second).replace('\\', "\\\\").replace('"', "\\\"");
    let element = format!(", for=203.0.113.9;host=\"{host}\";proto=https, for=10.0.0.2");
    for router in &*ROUTERS {
        let Some(reply) = send(router, head(PROXY, b"", b""), ()) else { return };
        reply.ok();
        let direct = send(router, head(CLIENT, b"", b""), ()).unwrap();
        assert_eq!(direct.json(), json!({"client": "203.0.113.9", "https": false, "prefix": ""}));
        let proxied = head(PROXY, b", 203.0.113.9, 10.0.0.2", element.as_bytes());
        assert_eq!(send(router, proxied, ()).unwrap().json()["client"], "203.0.113.9");
    }
}

/// A network, an origin and a public URL are each refused at build, or work.
fn settings(text: &str) {
    let _ = App::new().ip_list("office", [text]).trusted_origins([text]);
    let app = App::new().public_url(text);
    if text.contains("://")
        && let Ok(router) = app.routes(routes![seen]).build()
    {
        let seen = send(&router, from(CLIENT), ()).unwrap().json();
        assert!(text.trim_end_matches('/').ends_with(seen["prefix"].as_str().unwrap()));
    }
}
