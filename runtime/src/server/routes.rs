//! What a server gives its requests to.

use std::{convert::Infallible, sync::Arc};

use axum::{
    Router,
    body::{Body, HttpBody},
    extract::Request,
    http::{Version, header, request::Parts},
    response::Response,
    routing::future::RouteFuture,
};
use futures_util::future::Either;
use tower::Service;

use crate::{error::BoxFuture, routing::Direct};

pub(super) type Routed =
    Either<BoxFuture<'static, Result<Response, Infallible>>, RouteFuture<Infallible>>;

#[derive(Clone)]
pub(super) struct Routes {
    router: Router,
    direct: Option<Arc<Direct>>,
}

impl Routes {
    pub(super) fn new(router: Router, direct: Option<Direct>) -> Self {
        // Applying the state once spares every request the making of its route.
        Self { router: router.with_state(()), direct: direct.map(Arc::new) }
    }

    #[inline(always)]
    pub(super) fn call(&self, head: Parts, body: Body) -> Routed {
        match self.direct.as_ref().and_then(|direct| direct.find(&head)) {
            Some(path) => Either::Left(path.serve(Request::from_parts(head, body))),
            None => Either::Right(self.router.clone().call(Request::from_parts(head, body))),
        }
    }
}

/// axum adds this header to each response whose length is known. hyper leaves it out only where HTTP
/// forbids it (a 204, a 304, beside `Transfer-Encoding`), and from an empty body on HTTP/2.
/// What axum left without it, such as the HEAD of a stream, has no known length.
#[inline]
pub(super) fn state_empty_length(response: &mut Response, route: &Routed, version: Version) {
    if version == Version::HTTP_2
        && matches!(route, Either::Left(_))
        && response.body().size_hint().exact() == Some(0)
    {
        response.headers_mut().entry(header::CONTENT_LENGTH).or_insert(0.into());
    }
}
