//! Errors, from the erased [`Exception`] to the [`Problem`] that a client sees.

mod bind_errors;
mod exception;
mod http_error;
mod library;
mod problem;

pub use bind_errors::{BindErrors, Fault, Source};
pub use exception::Exception;
pub(crate) use exception::{KnownErrors, OwnAnswer};
pub use http_error::HttpError;
pub use library::{AccessDenied, ConfigError, NoMapping, Panic, Unauthenticated};
pub(crate) use library::{catch_panic, unavailable};
pub use problem::Problem;

pub(crate) type BoxFuture<'a, T> = std::pin::Pin<Box<dyn Future<Output = T> + Send + 'a>>;
pub(crate) type BoxError = Box<dyn std::error::Error + Send + Sync>;
