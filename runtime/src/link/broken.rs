//! A broken link's text holds its error, which so survives wherever the link travels as a string.

use std::{
    hash::{BuildHasher, RandomState},
    sync::LazyLock,
};

use percent_encoding::percent_decode_str;

use super::url::encoded;

/// No browser goes anywhere for it.
const START: &str = "about:invalid#broken-link:";

/// A redirect's target is often a client's text, which must not pass for an error of ours.
fn seal(error: &str) -> String {
    static KEY: LazyLock<RandomState> = LazyLock::new(RandomState::new);
    format!("{:016x}", KEY.hash_one(error))
}

pub(super) fn text_of(error: &str) -> String {
    format!("{START}{}:{}", encoded(error), seal(error))
}

/// The error, if the text starts with a broken link that this process made.
pub(crate) fn error_in(text: &str) -> Option<String> {
    let (error, rest) = text.strip_prefix(START)?.split_once(':')?;
    let error = percent_decode_str(error).decode_utf8().ok()?;
    rest.starts_with(&seal(&error)).then(|| error.into_owned())
}
