//! Entity tags, made from a response's bytes.

use std::mem;

use axum::{
    body::{Body, HttpBody, to_bytes},
    http::{HeaderValue, Method, StatusCode, header},
    response::Response,
};
use sha2::{Digest, Sha256};

use super::{
    preconditions::describe_revalidation,
    revision::{Revision, lists, opaque},
};
use crate::{Description, Exception, Exchange, Interceptor};

/// Gives the 200 of a GET an `ETag`, and answers 304 if the request's `If-None-Match` names it.
///
/// The handler still runs, after the access check: this saves bytes, not work. A response's own tag
/// stays and counts. A stream gets none, nor does a body of more than 1 MiB.
///
/// ```
/// use axum_mvc::{ETags, prelude::*};
///
/// #[get_mapping("/countries")]
/// #[intercept(ETags::new())]
/// async fn countries() -> Vec<&'static str> {
///     vec!["Chile", "Ghana", "Nepal"]
/// }
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct ETags {
    largest: u64,
}

impl Default for ETags {
    fn default() -> Self {
        Self { largest: 1 << 20 }
    }
}

impl ETags {
    /// The interceptor.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the bytes of the largest body that is tagged.
    pub fn up_to(self, bytes: u64) -> Self {
        Self { largest: bytes }
    }

    /// The tag that a response with this body gets, for [`Preconditions`](crate::Preconditions) to
    /// check an edit against: the first half of its SHA-256, in hex.
    pub fn of(body: impl AsRef<[u8]>) -> Revision {
        Revision::tag(short_hash(body.as_ref()))
    }

    async fn add_tag(&self, method: &Method, response: &mut Response) -> Result<(), Exception> {
        // A handler that is mapped to HEAD has left out the body that it stands for.
        let least = u64::from(method == Method::HEAD);
        let length = response.body().size_hint().exact();
        if length.is_some_and(|length| (least..=self.largest).contains(&length)) {
            let body = to_bytes(mem::take(response.body_mut()), usize::MAX).await?;
            response.headers_mut().extend(Self::of(&body).headers());
            *response.body_mut() = body.into();
        }
        Ok(())
    }
}

pub(super) fn short_hash(bytes: &[u8]) -> String {
    let hash = Sha256::digest(bytes);
    format!("{:032x}", hash[..16].iter().fold(0, |number, &byte| number << 8 | u128::from(byte)))
}

fn is_tagged(method: &Method) -> bool {
    matches!(*method, Method::GET | Method::HEAD)
}

impl Interceptor for ETags {
    async fn on_response(
        &self,
        exchange: &mut Exchange,
        response: &mut Response,
    ) -> Result<(), Exception> {
        if !is_tagged(exchange.method()) || response.status() != StatusCode::OK {
            return Ok(());
        }
        if !response.headers().contains_key(header::ETAG) {
            self.add_tag(exchange.method(), response).await?;
        }
        let own = response.headers().get(header::ETAG).map(HeaderValue::as_bytes).map(opaque);
        if lists(exchange.headers().get_all(header::IF_NONE_MATCH), |tag| Some(opaque(tag)) == own)
        {
            (*response.status_mut(), *response.body_mut()) =
                (StatusCode::NOT_MODIFIED, Body::empty());
            for name in [header::CONTENT_TYPE, header::CONTENT_LENGTH, header::CONTENT_ENCODING] {
                response.headers_mut().remove(name);
            }
        }
        Ok(())
    }

    fn describe_route(&self, route: &mut Description) {
        if route.method().is_none_or(is_tagged) {
            describe_revalidation(route);
            for status in [StatusCode::OK, StatusCode::NOT_MODIFIED] {
                route.response_header(status, header::ETAG, "Names this state of the resource.");
            }
        }
    }
}
