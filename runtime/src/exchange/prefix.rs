//! The path under which the client sees the application.

use std::sync::Arc;

use axum::{
    Router,
    extract::{NestedPath, OriginalUri, Request},
    http::{Uri, request::Parts},
};
use tower::util::MapRequestLayer;

use super::{Exchange, Proxies, decode};

/// The path and query as the client sent them, before a proxy took a prefix off.
#[derive(Clone)]
struct PublicUri {
    uri: Uri,
    /// The length of that prefix and the `nest`'s together.
    prefix: usize,
}

impl Exchange {
    /// The start of the path, as the client sees it, under which the `App` is served: the path of
    /// [`App::public_url`](crate::App::public_url) or a
    /// [proxy's prefix](crate::App::forwarded_prefix), and then that of a `nest`. Empty if there
    /// is neither.
    pub fn prefix(&self) -> &str {
        let public = self.public_uri().and_then(|public| public.uri.path().get(..public.prefix));
        public.unwrap_or_else(|| nest_prefix(&self.head))
    }

    /// What the client asked for. Its path starts with [`prefix`](Self::prefix).
    pub(crate) fn original_uri(&self) -> &Uri {
        self.public_uri().map_or_else(|| received_uri(&self.head), |public| &public.uri)
    }

    fn public_uri(&self) -> Option<&PublicUri> {
        self.settings().proxies.has_prefix().then(|| self.head.extensions.get())?
    }
}

impl Proxies {
    pub(crate) fn has_prefix(&self) -> bool {
        self.reads_prefix || self.public_url.as_ref().is_some_and(|url| !url.path.is_empty())
    }

    /// Has each request's public URI worked out, in an application that may have a public prefix.
    pub(crate) fn add_prefix(&self, router: Router) -> Router {
        if !self.has_prefix() {
            return router;
        }
        let proxies = Arc::new(self.clone());
        router.layer(MapRequestLayer::new(move |request: Request| {
            let (mut head, body) = request.into_parts();
            if let Some(public) = proxies.public_uri(&head) {
                head.extensions.insert(public);
            }
            Request::from_parts(head, body)
        }))
    }

    fn public_uri(&self, head: &Parts) -> Option<PublicUri> {
        let given = self.public_url.as_ref().map(|url| &*url.path).filter(|path| !path.is_empty());
        let prefix = given.or_else(|| checked(self.prefix(head)?))?;
        let uri = format!("{prefix}{}", received_uri(head).path_and_query()?).parse().ok()?;
        Some(PublicUri { uri, prefix: prefix.len() + nest_prefix(head).len() })
    }
}

/// The URI as it reached this server.
pub(super) fn received_uri(head: &Parts) -> &Uri {
    head.extensions.get::<OriginalUri>().map_or(&head.uri, |original| &original.0)
}

/// The start of the received path under which the `App` is nested.
pub(super) fn nest_prefix(head: &Parts) -> &str {
    let Some(nested) = head.extensions.get::<NestedPath>() else { return "" };
    let depth = nested.as_str().trim_end_matches('/').matches('/').count();
    let path = received_uri(head).path();
    &path[..path.match_indices('/').nth(depth).map_or(path.len(), |(at, _)| at)]
}

/// The prefix without a slash at its end. `None` unless it is a plain path, which can neither lead
/// to another site nor break out of a page's attribute.
pub(super) fn checked(prefix: &str) -> Option<&str> {
    let prefix = prefix.strip_suffix('/').unwrap_or(prefix);
    let plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-._~%:@+=".contains(&byte);
    let is_segment = |segment: &str| {
        segment.bytes().all(plain)
            && decode(segment).is_some_and(|text| !matches!(&*text, "" | "." | ".."))
    };
    (prefix.is_empty() || prefix.strip_prefix('/')?.split('/').all(is_segment)).then_some(prefix)
}
