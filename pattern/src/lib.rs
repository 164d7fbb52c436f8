//! The grammars that the macros and the runtime of `axum-mvc` share, so that what compiles is
//! what matches.
//!
//! This crate is an implementation detail with no stable interface: depend on `axum-mvc`.

mod combine;
mod condition;
mod fill;
mod matching;
mod parse;
mod pattern;

pub use combine::combine;
pub use condition::{Condition, MediaRange};
pub use fill::{Filled, Unfit};
pub use matching::Capture;
pub use parse::whole_regex;
pub use pattern::{Pattern, Segment, Specificity};

/// Why a piece of text is not in its grammar, in words for the programmer who wrote it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError(String);

impl std::fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for SyntaxError {}

fn fail<T>(message: impl Into<String>) -> Result<T, SyntaxError> {
    Err(SyntaxError(message.into()))
}
