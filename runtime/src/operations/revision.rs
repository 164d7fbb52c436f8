//! What tells one state of a resource from another.

use std::{
    convert::Infallible,
    time::{Duration, SystemTime, UNIX_EPOCH},
};

use axum::{
    http::{HeaderName, HeaderValue, header},
    response::{IntoResponseParts, ResponseParts},
};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use crate::{Describe, Description};

/// A resource's current entity tag, its time of change, or both, for
/// [`Preconditions::check`](crate::Preconditions::check).
///
/// In a returned tuple it sets `ETag` and `Last-Modified`.
///
/// ```
/// use std::time::SystemTime;
///
/// use axum_mvc::{Revision, prelude::*};
///
/// let response = (Revision::tag("7").and_modified(SystemTime::now()), "text").into_response();
/// assert_eq!(response.headers()["etag"], r#""7""#);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Revision {
    pub(super) exists: bool,
    /// As in the header, with its quotes.
    pub(super) tag: Option<String>,
    /// In whole seconds, as in the header.
    pub(super) modified: Option<SystemTime>,
}

impl Revision {
    /// A resource with this tag, such as a version number or a hash. It is put in quotes, and
    /// escaped, unless it is written as in a header already: `"7"`, or `W/"7"` for a weak one.
    pub fn tag(tag: impl AsRef<str>) -> Self {
        const ESCAPED: &AsciiSet = &CONTROLS.add(b' ').add(b'"').add(b'%');
        let tag = match split_tag(tag.as_ref().as_bytes()) {
            Some((_, [])) => tag.as_ref().to_owned(),
            _ => format!("\"{}\"", utf8_percent_encode(tag.as_ref(), ESCAPED)),
        };
        Self { exists: true, tag: Some(tag), modified: None }
    }

    /// A resource that last changed at this time. HTTP's dates have whole seconds, so only a tag
    /// tells two changes within a second apart.
    pub fn modified(time: SystemTime) -> Self {
        Self { exists: true, ..Self::absent() }.and_modified(time)
    }

    /// Adds the time of the last change. One in the future counts as now.
    pub fn and_modified(self, time: SystemTime) -> Self {
        let since = time.min(SystemTime::now()).duration_since(UNIX_EPOCH).unwrap_or_default();
        Self { modified: Some(UNIX_EPOCH + Duration::from_secs(since.as_secs())), ..self }
    }

    /// A resource that does not exist yet. It passes `If-None-Match: *`, and no `If-Match`.
    pub fn absent() -> Self {
        Self { exists: false, tag: None, modified: None }
    }

    pub(super) fn headers(&self) -> impl Iterator<Item = (HeaderName, HeaderValue)> {
        let tag = self.tag.clone().map(|tag| (header::ETAG, tag));
        let time = self.modified.map(|time| (header::LAST_MODIFIED, httpdate::fmt_http_date(time)));
        let headers = tag.into_iter().chain(time);
        headers.filter_map(|(name, text)| Some((name, text.into_bytes().try_into().ok()?)))
    }
}

impl From<&str> for Revision {
    fn from(tag: &str) -> Self {
        Self::tag(tag)
    }
}

impl From<String> for Revision {
    fn from(tag: String) -> Self {
        Self::tag(tag)
    }
}

impl From<SystemTime> for Revision {
    fn from(time: SystemTime) -> Self {
        Self::modified(time)
    }
}

impl From<&Self> for Revision {
    fn from(revision: &Self) -> Self {
        revision.clone()
    }
}

impl IntoResponseParts for Revision {
    type Error = Infallible;

    fn into_response_parts(self, mut parts: ResponseParts) -> Result<ResponseParts, Infallible> {
        parts.headers_mut().extend(self.headers());
        Ok(parts)
    }
}

/// Which of the two it has is known only at run time.
impl Describe for Revision {
    fn describe_route(route: &mut Description) {
        route
            .response_header(None, header::ETAG, "Names this state of the resource.")
            .response_header(
                None,
                header::LAST_MODIFIED,
                "When it last changed, if that is known.",
            );
    }
}

/// The entity tag that a text starts with, and the rest.
fn split_tag(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let inside = opaque(text).strip_prefix(b"\"")?;
    let length = inside.iter().position(|&byte| matches!(byte, b'"' | ..=b' ' | 0x7f))?;
    let rest = inside[length..].strip_prefix(b"\"")?;
    Some(text.split_at(text.len() - rest.len()))
}

/// A tag without its mark of weakness.
pub(super) fn opaque(tag: &[u8]) -> &[u8] {
    tag.strip_prefix(b"W/").unwrap_or(tag)
}

/// Whether an `If-Match` or `If-None-Match` is `*`, or lists a tag that passes the test. A tag may
/// hold commas. A member that is no tag matches nothing.
pub(super) fn lists<'a>(
    lines: impl IntoIterator<Item = &'a HeaderValue>,
    is_current: impl Fn(&[u8]) -> bool,
) -> bool {
    lines.into_iter().any(|line| {
        let mut rest = line.as_bytes().trim_ascii();
        if rest == b"*" {
            return true;
        }
        loop {
            if let Some((tag, after)) = split_tag(rest) {
                rest = after.trim_ascii_start();
                if matches!(rest, [] | [b',', ..]) && is_current(tag) {
                    return true;
                }
            }
            let Some(comma) = rest.iter().position(|&byte| byte == b',') else { return false };
            rest = rest[comma + 1..].trim_ascii_start();
        }
    })
}
