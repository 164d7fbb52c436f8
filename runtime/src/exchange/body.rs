//! Reading the body, within its limit.

use std::{
    convert::Infallible,
    error::Error,
    iter, mem,
    pin::Pin,
    task::{Context, Poll},
};

use axum::{
    RequestExt,
    body::{Body, Bytes, HttpBody},
    extract::{DefaultBodyLimit, Request},
    http::{StatusCode, header},
};
use futures_util::StreamExt;
use http_body::Frame;
use sync_wrapper::SyncWrapper;

use super::Exchange;
use crate::error::{Exception, Problem};

/// What axum's extractors apply when no `DefaultBodyLimit` says otherwise.
const AXUM_DEFAULT_LIMIT: u64 = 2 << 20;

pub(crate) enum Payload {
    Unread(SyncWrapper<Body>),
    Buffered(Bytes),
    /// Reading failed. Whoever asks next gets the same error, never a truncated body.
    Failed(Problem),
    Taken,
}

impl Payload {
    #[inline]
    pub(crate) fn new(body: Body) -> Self {
        Self::Unread(SyncWrapper::new(body))
    }

    pub(crate) fn fork(&mut self) -> Self {
        match self {
            Self::Buffered(bytes) => Self::Buffered(bytes.clone()),
            Self::Failed(problem) => Self::Failed(problem.clone()),
            other => mem::replace(other, Self::Taken),
        }
    }

    pub(crate) fn take(&mut self) -> Body {
        let failing =
            |problem| Body::from_stream(futures_util::stream::iter([Err::<Bytes, _>(problem)]));
        match self.fork() {
            Self::Unread(body) => body.into_inner(),
            Self::Buffered(bytes) => bytes.into(),
            Self::Failed(problem) => failing(problem),
            Self::Taken => failing(already_read()),
        }
    }
}

impl Exchange {
    /// The whole body, which stays available to the handler.
    ///
    /// # Errors
    /// A 413 past the body limit, and a 400 if the client breaks off.
    pub async fn body(&mut self) -> Result<Bytes, Exception> {
        if let Payload::Unread(_) = self.body {
            let limit = self.body_limit(self.settings().limits.body);
            self.body = match collect(self.body.take(), limit).await {
                Ok(bytes) => Payload::Buffered(bytes),
                Err(problem) => Payload::Failed(problem),
            };
        }
        match &self.body {
            Payload::Buffered(bytes) => Ok(bytes.clone()),
            Payload::Failed(problem) => Err(problem.clone().into()),
            Payload::Unread(_) | Payload::Taken => Err(already_read().into()),
        }
    }

    /// The limit of a `DefaultBodyLimit` layer, or else ours. axum keeps that limit private, so the
    /// extensions are lent to a request whose body axum then limits.
    pub(crate) fn body_limit(&mut self, ours: usize) -> usize {
        let mut probe = Request::new(Body::new(Endless));
        *probe.extensions_mut() = mem::take(&mut self.head.extensions);
        let mut probe = probe.with_limited_body();
        let limit = match probe.body().size_hint().upper() {
            Some(AXUM_DEFAULT_LIMIT) if ours as u64 == AXUM_DEFAULT_LIMIT => ours,
            Some(AXUM_DEFAULT_LIMIT) if has_no_limit_layer(&mut probe) => ours,
            theirs => theirs.and_then(|limit| limit.try_into().ok()).unwrap_or(usize::MAX),
        };
        self.head.extensions = probe.into_parts().0.extensions;
        limit
    }

    /// The request for an axum extractor that reads the body.
    pub(crate) fn request_for_extractor(&mut self) -> Request {
        let ours = self.settings().limits.body;
        let limit = (ours as u64 != AXUM_DEFAULT_LIMIT).then(|| self.body_limit(ours));
        let mut request = self.fork().into_request();
        if let Some(limit) = limit {
            DefaultBodyLimit::max(limit).apply(&mut request);
        }
        request
    }

    /// A compressed body would be misread as malformed.
    pub(crate) fn refuse_content_encoding(&self) -> Result<(), Problem> {
        match self.head.headers.get(header::CONTENT_ENCODING) {
            Some(coding)
                if !coding.is_empty() && !coding.as_bytes().eq_ignore_ascii_case(b"identity") =>
            {
                Err(Problem::new(StatusCode::UNSUPPORTED_MEDIA_TYPE)
                    .standard_detail("the body has a Content-Encoding; send it uncompressed")
                    .header(header::ACCEPT_ENCODING, header::HeaderValue::from_static("identity")))
            }
            _ => Ok(()),
        }
    }
}

/// Tells axum's default from a layer that sets the same limit, by whether setting it adds an
/// extension. That one cannot be removed again, so the finding is kept beside it. It then also
/// hides a `#[layer]` of exactly 2 MiB, where an early interceptor has read the body before that.
fn has_no_limit_layer(request: &mut Request) -> bool {
    #[derive(Clone)]
    struct NoLayer;

    let before = request.extensions().len();
    DefaultBodyLimit::max(AXUM_DEFAULT_LIMIT as usize).apply(request);
    if request.extensions().len() > before {
        request.extensions_mut().insert(NoLayer);
    }
    request.extensions().get::<NoLayer>().is_some()
}

async fn collect(body: Body, limit: usize) -> Result<Bytes, Problem> {
    if body.size_hint().lower() > limit as u64 {
        return Err(too_large("the body", limit));
    }
    let mut stream = body.into_data_stream();
    let (mut first, mut joined) = (Bytes::new(), Vec::new());
    while let Some(chunk) = stream.next().await {
        let chunk = chunk.map_err(|error| unreadable(&error))?;
        if first.len() + joined.len() + chunk.len() > limit {
            return Err(too_large("the body", limit));
        }
        if first.is_empty() && joined.is_empty() {
            first = chunk;
        } else {
            joined.extend_from_slice(&mem::take(&mut first));
            joined.extend_from_slice(&chunk);
        }
    }
    Ok(if joined.is_empty() { first } else { joined.into() })
}

pub(crate) fn too_large(what: &str, limit: usize) -> Problem {
    Problem::new(StatusCode::PAYLOAD_TOO_LARGE)
        .standard_detail(format!("{what} is larger than the limit of {limit} bytes"))
}

pub(crate) fn unreadable(error: &(dyn Error + 'static)) -> Problem {
    for cause in iter::successors(Some(error), |error| Error::source(*error)) {
        if let Some(problem) = cause.downcast_ref::<Problem>() {
            return problem.clone();
        }
        if cause.is::<http_body_util::LengthLimitError>() {
            return Problem::new(StatusCode::PAYLOAD_TOO_LARGE)
                .standard_detail("the body is larger than the server's limit");
        }
    }
    Problem::new(StatusCode::BAD_REQUEST).standard_detail("the body broke off before its end")
}

fn already_read() -> Problem {
    Problem::new(StatusCode::INTERNAL_SERVER_ERROR)
        .caused_by(Exception::from("the request's body was already consumed"))
}

/// A body of unknown length, so that its size hint, once limited, is the limit.
struct Endless;

impl HttpBody for Endless {
    type Data = Bytes;
    type Error = Infallible;

    fn poll_frame(
        self: Pin<&mut Self>,
        _: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, Infallible>>> {
        Poll::Ready(None)
    }
}
