//! From a request to a mapping.

mod accept;
mod axum_paths;
mod candidates;
mod choice;
mod conditions;
mod cors;
mod no_match;
mod table;
mod trailing_slash;
mod vary;

pub(crate) use axum_paths::router;
pub(crate) use candidates::Candidates;
pub(crate) use choice::Route;
pub(crate) use conditions::Conditions;
pub(crate) use no_match::answer_options;
pub(crate) use table::Table;
pub use trailing_slash::TrailingSlash;
