use std::borrow::Cow;

use axum::http::Uri;
use percent_encoding::percent_decode_str;
use smallvec::SmallVec;

use super::{
    Exchange,
    prefix::{nest_prefix, received_uri},
};

pub(crate) type Segments<'a> = SmallVec<[Cow<'a, str>; 6]>;

/// The decoded segments as the chosen mapping saw them, kept for scopes and URL rules.
#[derive(Clone)]
pub(crate) struct MatchedSegments(pub(crate) Vec<String>);

/// Splits, then decodes, so that `%2F` stays in its segment. `None` for a malformed escape.
#[inline]
pub(crate) fn segments(path: &str) -> Option<Segments<'_>> {
    let mut decoded = Segments::new();
    let escaped = path.as_bytes().contains(&b'%');
    let mut rest = path.strip_prefix('/').unwrap_or(path);
    loop {
        // On segments this short, `str::split` costs several times as much.
        let end = rest.bytes().position(|byte| byte == b'/').unwrap_or(rest.len());
        decoded.push(if escaped { decode(&rest[..end])? } else { rest[..end].into() });
        let Some(after) = rest.get(end + 1..) else { return Some(decoded) };
        rest = after;
    }
}

pub(crate) fn decode(segment: &str) -> Option<Cow<'_, str>> {
    let is_escape = |after: &str| {
        after.as_bytes().get(..2).is_some_and(|hex| hex.iter().all(u8::is_ascii_hexdigit))
    };
    segment
        .split('%')
        .skip(1)
        .all(is_escape)
        .then(|| percent_decode_str(segment).decode_utf8().ok())?
}

impl Exchange {
    /// Under `nest("/api", …)`, axum routes `/api//admin` as `//admin` and then hands it on as
    /// `/admin`. A wildcard would serve that path in place of the mapping that guards it.
    pub(crate) fn restore_empty_segment(&mut self) {
        let (prefix, original) = (nest_prefix(&self.head), received_uri(&self.head).path());
        if prefix.is_empty()
            || original[prefix.len()..].strip_prefix('/') != Some(self.uri().path())
        {
            return;
        }
        let mut parts = self.uri().clone().into_parts();
        parts.path_and_query =
            parts.path_and_query.and_then(|rest| format!("/{rest}").parse().ok());
        if let Ok(uri) = Uri::from_parts(parts) {
            self.head.uri = uri;
        }
    }

    /// The segments that scopes and URL rules are matched against.
    pub(crate) fn matched_segments(&self) -> Cow<'_, [String]> {
        match self.data.locals.get::<MatchedSegments>() {
            Some(matched) => Cow::Borrowed(&matched.0),
            None => {
                let raw = self.uri().path().split('/').skip(1);
                raw.map(|segment| percent_decode_str(segment).decode_utf8_lossy().into_owned())
                    .collect()
            }
        }
    }
}
