//! Errors, from the erased [`Exception`] to the [`Problem`] that a client sees.

mod bind_errors;
mod exception;
mod fault;
mod http_error;
mod library;
mod problem;
mod reason;
mod translator;

pub use bind_errors::BindErrors;
pub use exception::Exception;
pub(crate) use exception::{KnownErrors, OwnAnswer, RequestLine};
pub use fault::{Fault, Source};
pub use http_error::HttpError;
pub use library::{AccessDenied, ConfigError, NoMapping, Panic, Unauthenticated};
pub(crate) use library::{catch_panic, unavailable};
pub use problem::Problem;
pub(crate) use reason::Reason;
#[cfg(feature = "i18n")]
pub(crate) use translator::Translate;
pub(crate) use translator::Translator;

pub(crate) type BoxFuture<'a, T> = std::pin::Pin<Box<dyn Future<Output = T> + Send + 'a>>;
pub(crate) type BoxError = Box<dyn std::error::Error + Send + Sync>;
