//! What parameters, responses and interceptors say of themselves, for the route table and OpenAPI.

mod body;
#[cfg(feature = "openapi")]
mod error;
#[cfg(feature = "openapi")]
mod extractors;
#[cfg(feature = "openapi")]
mod parameter;
#[cfg(feature = "openapi")]
mod response;
mod route;
mod tuple;
mod types;

#[cfg(feature = "openapi")]
pub(crate) use error::ErrorDoc;
#[cfg(feature = "openapi")]
pub(crate) use parameter::{ParameterDoc, SchemaFn};
#[cfg(feature = "openapi")]
pub(crate) use response::{AnswerDoc, FunctionDoc, PROBLEM, ResponseDoc};
pub use route::Description;
pub use types::Describe;
pub(crate) use types::{DescribedType, Describer, Position};
