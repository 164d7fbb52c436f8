//! What the targets share: requests to a router, with no socket between.

use std::sync::LazyLock;

use axum_mvc::{
    axum::{Router, body::Body, http::request::Builder, response::Response},
    tower::ServiceExt,
};
use tokio::runtime::{self, Runtime};

static RUNTIME: LazyLock<Runtime> =
    LazyLock::new(|| runtime::Builder::new_current_thread().build().unwrap());

/// `None` for a request that HTTP cannot carry. No request may end in a 5xx.
pub fn send(router: &Router, head: Builder, body: &[u8]) -> Option<Response> {
    let request = head.body(Body::from(body.to_vec())).ok()?;
    let Ok(response) = RUNTIME.block_on(router.clone().oneshot(request));
    assert!(!response.status().is_server_error(), "{response:?}");
    Some(response)
}

pub fn contains(bytes: &[u8], word: &str) -> bool {
    bytes.windows(word.len()).any(|window| window.eq_ignore_ascii_case(word.as_bytes()))
}
