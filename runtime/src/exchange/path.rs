use std::borrow::Cow;

use percent_encoding::percent_decode_str;
use smallvec::SmallVec;

use super::Exchange;

pub(crate) type Segments<'a> = SmallVec<[Cow<'a, str>; 6]>;

/// The decoded segments as the chosen mapping saw them, kept for scopes and URL rules.
#[derive(Clone)]
pub(crate) struct MatchedSegments(pub(crate) Vec<String>);

/// Splits, then decodes, so that `%2F` stays in its segment. `None` for a malformed escape.
#[inline]
pub(crate) fn segments(path: &str) -> Option<Segments<'_>> {
    let mut decoded = Segments::new();
    let escaped = path.as_bytes().contains(&b'%');
    let (mut start, end) = (usize::from(path.starts_with('/')), path.len());
    for at in start..=end {
        if at == end || path.as_bytes()[at] == b'/' {
            decoded.push(if escaped { decode(&path[start..at])? } else { path[start..at].into() });
            start = at + 1;
        }
    }
    Some(decoded)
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
    /// The segments that scopes and URL rules are matched against.
    pub(crate) fn matched_segments(&self) -> Cow<'_, [String]> {
        match self.carried.locals.get::<MatchedSegments>() {
            Some(matched) => Cow::Borrowed(&matched.0),
            None => {
                let raw = self.uri().path().split('/').skip(1);
                raw.map(|segment| percent_decode_str(segment).decode_utf8_lossy().into_owned())
                    .collect()
            }
        }
    }
}
