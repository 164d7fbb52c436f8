use std::{error::Error, fmt, time::Duration};

use axum::http::{StatusCode, header};

use crate::{HttpError, Problem};

/// What a [`RateLimit`](crate::RateLimit) raises: a 429 with `Retry-After`.
///
/// ```
/// use axum_mvc::{RateLimited, prelude::*};
///
/// struct Errors;
///
/// #[controller_advice]
/// impl Errors {
///     #[exception_handler]
///     fn slow_down(error: &RateLimited) -> String {
///         format!("Try again in {} seconds.", error.retry_after().as_secs())
///     }
/// }
/// ```
#[derive(Clone, Debug)]
pub struct RateLimited {
    seconds: u64,
}

impl RateLimited {
    pub(super) fn new(wait: Duration) -> Self {
        Self { seconds: wait.as_secs().saturating_add(u64::from(wait.subsec_nanos() > 0)).max(1) }
    }

    /// The time until the client has a turn, rounded up to whole seconds.
    pub fn retry_after(&self) -> Duration {
        Duration::from_secs(self.seconds)
    }
}

impl fmt::Display for RateLimited {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "too many requests; try again in {} s", self.seconds)
    }
}

impl Error for RateLimited {}

impl HttpError for RateLimited {
    fn status(&self) -> StatusCode {
        StatusCode::TOO_MANY_REQUESTS
    }

    fn problem(&self) -> Problem {
        Problem::new(self.status()).header(header::RETRY_AFTER, self.seconds.into())
    }
}
