//! An id for each request.

use std::{
    cell::Cell,
    collections::HashMap,
    hash::{BuildHasher, RandomState},
    mem,
};

use axum::{
    body::{HttpBody, to_bytes},
    http::{HeaderName, HeaderValue, header},
    response::Response,
};
use serde::de::IgnoredAny;
use tracing::Span;

use crate::{Description, Exception, Exchange, Flow, Interceptor};

const HEADER: HeaderName = HeaderName::from_static("x-request-id");
/// Of the attribute, the span's field and the problem's member.
const NAME: &str = "request_id";
const LONGEST: usize = 128;
const LARGEST_PROBLEM: u64 = 1 << 20;

/// Gives each request an id: in the response's `X-Request-Id`, and as `request_id` in the request's
/// span, in its attributes (a `String`) and in a problem.
///
/// An incoming `X-Request-Id` is kept if a [trusted proxy](crate::App::trusted_proxies) sent it, and
/// it has at most 128 letters, digits and `-_.:;=+/@`. Otherwise the id is 32 random hex digits,
/// which are unique but not secret.
///
/// ```
/// use axum_mvc::{RequestIds, prelude::*};
///
/// #[get_mapping("/support")]
/// async fn support(#[request_attribute] request_id: String) -> String {
///     format!("Please quote {request_id}")
/// }
///
/// App::new().routes(routes![support]).interceptor(RequestIds::new()).build()?;
/// # Ok::<(), axum_mvc::BuildError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RequestIds;

impl RequestIds {
    /// The interceptor. Register it first, so that the others' refusals have an id too.
    pub fn new() -> Self {
        Self
    }
}

impl Interceptor for RequestIds {
    async fn pre_handle(&self, exchange: &mut Exchange) -> Result<Flow, Exception> {
        let id = match exchange.headers().contains_key(HEADER) {
            true => keep_or_replace(exchange)?,
            false => fresh(),
        };
        // Bare, which is cheaper: no character of it needs escaping.
        Span::current().record(NAME, tracing::field::display(&id));
        exchange.set_attribute(NAME, id);
        Ok(Flow::Continue)
    }

    async fn on_response(
        &self,
        exchange: &mut Exchange,
        response: &mut Response,
    ) -> Result<(), Exception> {
        let Some(id) = exchange.attribute::<String>(NAME) else { return Ok(()) };
        response.headers_mut().insert(HEADER, HeaderValue::from_str(id)?);
        if response.status().as_u16() >= 400 && is_readable_problem(response) {
            Box::pin(add_member(response, id)).await?;
        }
        Ok(())
    }

    fn describe_route(&self, route: &mut Description) {
        route.response_header(None, HEADER, "The id under which the request is logged.");
    }

    fn runs_early(&self) -> bool {
        true
    }

    fn runs_once_per_request(&self) -> bool {
        true
    }
}

/// The request's header is replaced too, so that no handler reads an id that was not accepted.
fn keep_or_replace(exchange: &mut Exchange) -> Result<String, Exception> {
    let is_plain = |id: &&str| {
        (1..=LONGEST).contains(&id.len())
            && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.:;=+/@".contains(&byte))
    };
    // Of several, the last is the nearest proxy's.
    let sent = exchange.headers().get_all(HEADER).iter().next_back();
    let sent = sent.filter(|_| exchange.peer_is_trusted_proxy()).and_then(|id| id.to_str().ok());
    let id = sent.filter(is_plain).map_or_else(fresh, str::to_owned);
    exchange.head_mut().headers.insert(HEADER, HeaderValue::from_str(&id)?);
    Ok(id)
}

/// A counter, hashed under a key that the system chose at random for this thread.
fn fresh() -> String {
    thread_local!(static SOURCE: (RandomState, Cell<u64>) = (RandomState::new(), Cell::new(0)));
    let halves = SOURCE.with(|(key, count)| {
        [(); 2].map(|()| key.hash_one(count.replace(count.get().wrapping_add(1))))
    });
    let mut digits = vec![0; 32];
    for (pair, byte) in digits.chunks_exact_mut(2).zip(halves.map(u64::to_le_bytes).as_flattened())
    {
        pair.copy_from_slice(
            &[byte >> 4, byte & 15].map(|half| b"0123456789abcdef"[half as usize]),
        );
    }
    String::from_utf8(digits).unwrap_or_default()
}

fn is_readable_problem(response: &Response) -> bool {
    let headers = response.headers();
    let media = headers.get(header::CONTENT_TYPE).map(HeaderValue::as_bytes).unwrap_or_default();
    media.starts_with(b"application/problem+json")
        && !headers.contains_key(header::CONTENT_ENCODING)
        && response.body().size_hint().exact().is_some_and(|length| length <= LARGEST_PROBLEM)
}

/// The problem's own bytes stay as they are, and so does a `request_id` of its own.
async fn add_member(response: &mut Response, id: &str) -> Result<(), Exception> {
    let mut body = to_bytes(mem::take(response.body_mut()), usize::MAX).await?;
    if let Ok(members) = serde_json::from_slice::<HashMap<String, IgnoredAny>>(&body)
        && !members.contains_key(NAME)
        && let Some(open) = body.trim_ascii_end().strip_suffix(b"}")
    {
        let comma = if members.is_empty() { "" } else { "," };
        let end = format!(r#"{comma}"{NAME}":{}}}"#, serde_json::Value::from(id));
        body = [open, end.as_bytes()].concat().into();
        response.headers_mut().remove(header::CONTENT_LENGTH);
    }
    *response.body_mut() = body.into();
    Ok(())
}
