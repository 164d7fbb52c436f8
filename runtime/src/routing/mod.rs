//! From a request to a mapping.

mod accept;
mod axum_paths;
mod candidates;
mod choice;
mod conditions;
mod cors;
mod direct;
mod no_match;
mod router;
mod table;
mod trailing_slash;
mod vary;

pub(crate) use candidates::Candidates;
pub(crate) use choice::Route;
pub(crate) use conditions::Conditions;
pub(crate) use direct::Direct;
pub(crate) use no_match::answer_options;
pub(crate) use router::Paths;
pub(crate) use table::Table;
pub use trailing_slash::TrailingSlash;
