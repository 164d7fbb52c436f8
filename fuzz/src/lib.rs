//! What the targets share: requests to a router, with no socket between.

use std::{array, env, sync::LazyLock};

use axum_mvc::{
    axum::{
        Router,
        body::{Body, to_bytes},
        http::{HeaderMap, request::Builder},
    },
    tower::ServiceExt,
};
use percent_encoding::{NON_ALPHANUMERIC, percent_encode};
use serde_json::Value;
use tokio::runtime::{self, Runtime};

/// Its clock stands still, so that an input has the same outcome on every run.
pub static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| {
    runtime::Builder::new_current_thread().enable_time().start_paused(true).build().unwrap()
});

/// Runs the part that `FUZZ_PART` names, or else all of them.
pub fn run(parts: &[(&str, &dyn Fn())]) {
    static ONLY: LazyLock<String> = LazyLock::new(|| env::var("FUZZ_PART").unwrap_or_default());
    match parts.iter().find(|(name, _)| *name == *ONLY) {
        Some((_, check)) => check(),
        None if ONLY.is_empty() => parts.iter().for_each(|(_, check)| check()),
        None => panic!("this target has no part `{}`: see fuzz/README.md", *ONLY),
    }
}

#[derive(Debug, PartialEq)]
pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: String,
}

impl Reply {
    #[track_caller]
    pub fn among(self, statuses: &[u16]) -> Self {
        assert!(statuses.contains(&self.status), "{self:?}");
        self
    }

    /// The body of what must be a 200.
    #[track_caller]
    pub fn ok(self) -> String {
        self.among(&[200]).body
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name).map(|value| value.to_str().unwrap())
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.body).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

/// `None` for a request that HTTP cannot carry. No request may end in a 5xx.
#[track_caller]
pub fn send(router: &Router, head: Builder, body: impl Into<Body>) -> Option<Reply> {
    let request = head.body(body.into()).ok()?;
    let reply = RUNTIME.block_on(async {
        let Ok(response) = router.clone().oneshot(request).await;
        let (head, body) = response.into_parts();
        let body = String::from_utf8(to_bytes(body, usize::MAX).await.unwrap().into()).unwrap();
        Reply { status: head.status.as_u16(), headers: head.headers, body }
    });
    assert!(reply.status < 500, "{reply:?}");
    Some(reply)
}

/// The input's first `N` lines, of which the last takes the rest. A shorter input's lines repeat,
/// so that every input reaches every parser.
pub fn lines<const N: usize>(input: &[u8]) -> [&[u8]; N] {
    let lines: Vec<_> = input.splitn(N, |&byte| byte == b'\n').collect();
    array::from_fn(|at| lines[at % lines.len()])
}

/// With all but letters and digits percent-encoded.
pub fn encoded(text: impl AsRef<[u8]>) -> String {
    percent_encode(text.as_ref(), NON_ALPHANUMERIC).to_string()
}

pub fn contains(bytes: &[u8], word: &str) -> bool {
    bytes.windows(word.len()).any(|window| window.eq_ignore_ascii_case(word.as_bytes()))
}

/// Whether a browser stays on the site when it follows this `Location`.
pub fn is_local(location: &str) -> bool {
    location.starts_with('/')
        && !location.starts_with("//")
        && location.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'\\')
}
