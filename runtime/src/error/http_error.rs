use std::error::Error;

use axum::http::StatusCode;

use super::Problem;

/// An error that knows its HTTP status. Usually [derived](macro@crate::HttpError).
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[derive(Debug, thiserror::Error)]
/// #[error("try again later")]
/// struct Busy;
///
/// impl HttpError for Busy {
///     fn status(&self) -> StatusCode {
///         StatusCode::TOO_MANY_REQUESTS
///     }
/// }
///
/// assert_eq!(Busy.problem().message(), "try again later");
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no HTTP status",
    note = "add #[derive(HttpError)] and #[response_status(…)] to it"
)]
pub trait HttpError: Error + Send + Sync + 'static {
    /// The status to answer with.
    fn status(&self) -> StatusCode;

    /// The whole answer. By default the error's message is the detail, except for a 5xx, whose
    /// cause is not the client's business.
    fn problem(&self) -> Problem {
        if let Some(inner) = self.__transparent() {
            return inner.problem();
        }
        let problem = Problem::new(self.status());
        if self.status().is_server_error() { problem } else { problem.detail(self.to_string()) }
    }

    /// The error behind `#[response_status(transparent)]`, which `source()` usually skips.
    #[doc(hidden)]
    fn __transparent(&self) -> Option<&dyn HttpError> {
        None
    }

    /// Lists the statuses that values of this type have, or returns false if that is unknown.
    #[doc(hidden)]
    fn __statuses(_: &mut Vec<u16>) -> bool
    where
        Self: Sized,
    {
        false
    }
}

/// A large error is often boxed, which must not cost it its status or its exception handler.
#[diagnostic::do_not_recommend]
impl<E: HttpError> HttpError for Box<E> {
    fn status(&self) -> StatusCode {
        E::status(self)
    }

    fn __transparent(&self) -> Option<&dyn HttpError> {
        Some(&**self)
    }

    fn __statuses(statuses: &mut Vec<u16>) -> bool {
        E::__statuses(statuses)
    }
}
