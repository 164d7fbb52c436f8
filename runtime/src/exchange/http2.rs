//! Making a request over HTTP/2 look as it would over HTTP/1.1.

use axum::http::{HeaderValue, Method, header, request::Parts};
use hyper::ext::Protocol;

use super::Exchange;

/// HTTP/2 has pseudo-headers in place of `Host` and `Upgrade`, and they win over those.
pub(super) fn add_implied_headers(head: &mut Parts) {
    let host = head.uri.authority().and_then(|authority| authority.as_str().rsplit('@').next());
    if let Some(host) = host.and_then(|host| HeaderValue::from_str(host).ok()) {
        head.headers.insert(header::HOST, host);
    }
    if opens_websocket(head) {
        head.headers.insert(header::UPGRADE, HeaderValue::from_static("websocket"));
    }
}

#[inline]
fn opens_websocket(head: &Parts) -> bool {
    let is_websocket = |protocol: &Protocol| protocol.as_str().eq_ignore_ascii_case("websocket");
    head.method == Method::CONNECT && head.extensions.get().is_some_and(is_websocket)
}

impl Exchange {
    /// Whether it is the extended CONNECT of RFC 8441, which on HTTP/1.1 would be a GET. Its method
    /// stays, since axum's `WebSocketUpgrade` asks for it.
    #[inline]
    pub(crate) fn stands_for_get(&self) -> bool {
        opens_websocket(&self.head)
    }
}
