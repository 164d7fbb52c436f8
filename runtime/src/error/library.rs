//! The errors that the library raises itself.

use std::{
    any::Any,
    borrow::Cow,
    error::Error,
    fmt,
    future::poll_fn,
    panic::{AssertUnwindSafe, catch_unwind},
    pin::Pin,
    sync::Arc,
    task::Poll,
};

use axum::http::{HeaderName, HeaderValue, StatusCode};

use super::{Exception, HttpError, Problem};

/// The caller sent no credentials, or bad ones: a 401.
///
/// ```
/// use axum_mvc::{HttpError, Unauthenticated};
///
/// assert_eq!(Unauthenticated::new("wrong name or password").status(), 401);
/// ```
#[derive(Clone, Debug)]
pub struct Unauthenticated {
    message: Cow<'static, str>,
    /// Whether the message is the library's, which a translation may replace.
    is_standard: bool,
    /// `WWW-Authenticate`.
    pub(crate) challenges: Vec<HeaderValue>,
    /// Where a browser is sent instead of getting the 401.
    #[cfg_attr(not(feature = "sessions"), allow(dead_code))]
    pub(crate) login_page: Option<Arc<str>>,
}

impl Unauthenticated {
    /// The message is shown to the client, so keep credentials out of it.
    pub fn new(message: impl Into<Cow<'static, str>>) -> Self {
        Self { is_standard: false, ..Self::standard(message) }
    }

    pub(crate) fn standard(message: impl Into<Cow<'static, str>>) -> Self {
        Self {
            message: message.into(),
            is_standard: true,
            challenges: Vec::new(),
            login_page: None,
        }
    }
}

impl fmt::Display for Unauthenticated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl Error for Unauthenticated {}

impl HttpError for Unauthenticated {
    fn status(&self) -> StatusCode {
        StatusCode::UNAUTHORIZED
    }

    fn problem(&self) -> Problem {
        let problem = worded(self.status(), &self.message, self.is_standard);
        self.challenges.iter().fold(problem, |problem, challenge| {
            problem.header(axum::http::header::WWW_AUTHENTICATE, challenge.clone())
        })
    }

    fn __statuses(statuses: &mut Vec<u16>) -> bool {
        statuses.push(401);
        true
    }
}

/// The caller may not do this: a 403.
///
/// Guards on service functions refuse with this type alone, so there it also stands for a
/// missing caller (401) and for an authenticator that is down (503).
///
/// ```
/// use axum_mvc::{AccessDenied, HttpError};
///
/// assert_eq!(AccessDenied::new("only the author may edit this").status(), 403);
/// ```
#[derive(Clone, Debug)]
pub struct AccessDenied(Box<Denial>);

#[derive(Clone, Debug)]
enum Denial {
    /// With a challenge, and whether the message is the library's.
    Forbidden(Cow<'static, str>, Option<HeaderValue>, bool),
    NoCaller(Unauthenticated),
    Unavailable(Problem),
}

impl AccessDenied {
    /// The message is shown to the client.
    pub fn new(message: impl Into<Cow<'static, str>>) -> Self {
        Self(Box::new(Denial::Forbidden(message.into(), None, false)))
    }

    pub(crate) fn standard(message: &'static str) -> Self {
        Self::challenging(message, None)
    }

    pub(crate) fn challenging(
        message: impl Into<Cow<'static, str>>,
        challenge: Option<HeaderValue>,
    ) -> Self {
        Self(Box::new(Denial::Forbidden(message.into(), challenge, true)))
    }

    pub(crate) fn no_caller(cause: Unauthenticated) -> Self {
        Self(Box::new(Denial::NoCaller(cause)))
    }

    pub(crate) fn unavailable(cause: Problem) -> Self {
        Self(Box::new(Denial::Unavailable(cause)))
    }

    /// The error that it stands for.
    pub(crate) fn raise(self) -> Exception {
        match *self.0 {
            Denial::Forbidden(..) => self.into(),
            Denial::NoCaller(cause) => cause.into(),
            Denial::Unavailable(cause) => cause.into(),
        }
    }
}

impl fmt::Display for AccessDenied {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &*self.0 {
            Denial::Forbidden(message, ..) => f.write_str(message),
            Denial::NoCaller(cause) => cause.fmt(f),
            Denial::Unavailable(cause) => cause.fmt(f),
        }
    }
}

impl Error for AccessDenied {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        match &*self.0 {
            Denial::Forbidden(..) => None,
            Denial::NoCaller(cause) => Some(cause),
            Denial::Unavailable(cause) => Some(cause),
        }
    }
}

impl HttpError for AccessDenied {
    fn status(&self) -> StatusCode {
        self.problem().status()
    }

    fn problem(&self) -> Problem {
        match &*self.0 {
            Denial::Forbidden(message, challenge, is_standard) => {
                let problem = worded(StatusCode::FORBIDDEN, message, *is_standard);
                challenge.iter().fold(problem, |problem, challenge| {
                    problem.header(axum::http::header::WWW_AUTHENTICATE, challenge.clone())
                })
            }
            Denial::NoCaller(cause) => cause.problem(),
            Denial::Unavailable(cause) => cause.clone(),
        }
    }

    fn __statuses(statuses: &mut Vec<u16>) -> bool {
        statuses.extend([401, 403]);
        true
    }
}

fn worded(status: StatusCode, message: &str, is_standard: bool) -> Problem {
    let problem = Problem::new(status);
    if is_standard { problem.standard_detail(message) } else { problem.detail(message) }
}

/// The 503 for a back end that failed. Its cause is logged and not shown.
pub(crate) fn unavailable(what: &str, cause: Exception) -> Problem {
    Problem::new(StatusCode::SERVICE_UNAVAILABLE)
        .standard_detail(format!("{what} is unavailable; try again later"))
        .caused_by(cause)
}

/// No mapping takes the request: 404, 405, 415, 406, or 400 for a `params` condition or a path
/// that cannot be decoded. [`HttpError::status`] tells which.
///
/// ```
/// use axum_mvc::{NoMapping, prelude::*};
///
/// struct Pages;
///
/// #[controller_advice]
/// impl Pages {
///     #[exception_handler]
///     fn lost(&self, error: &NoMapping) -> String {
///         format!("Nothing here ({})", error.status())
///     }
/// }
/// # App::new().advice(Pages).handle_unmatched().build().unwrap();
/// ```
#[derive(Clone, Debug)]
pub struct NoMapping(Problem);

impl NoMapping {
    pub(crate) fn new(status: StatusCode, message: impl Into<String>) -> Self {
        Self(Problem::new(status).standard_detail(message))
    }

    pub(crate) fn not_found() -> Self {
        Self::new(StatusCode::NOT_FOUND, "nothing is mapped to this path")
    }

    pub(crate) fn header(self, name: HeaderName, value: &str) -> Self {
        match HeaderValue::from_str(value) {
            Ok(value) if !value.is_empty() => Self(self.0.header(name, value)),
            _ => self,
        }
    }
}

impl fmt::Display for NoMapping {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Error for NoMapping {}

impl HttpError for NoMapping {
    fn status(&self) -> StatusCode {
        self.0.status()
    }

    fn problem(&self) -> Problem {
        self.0.clone()
    }
}

/// A handler, interceptor, authenticator or layer panicked: a 500. Its message is the panic's.
///
/// ```
/// use axum_mvc::{Panic, prelude::*};
///
/// struct Crashes;
///
/// #[controller_advice]
/// impl Crashes {
///     #[exception_handler]
///     fn apologise(&self, _: &Panic) -> &'static str {
///         "Sorry, that broke."
///     }
/// }
/// # App::new().advice(Crashes).build().unwrap();
/// ```
#[derive(Clone, Debug)]
pub struct Panic(String);

impl Panic {
    pub(crate) fn new(payload: &(dyn Any + Send)) -> Self {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        Self(text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message").to_owned())
    }
}

impl fmt::Display for Panic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "panicked: {}", self.0)
    }
}

impl Error for Panic {}

impl HttpError for Panic {
    fn status(&self) -> StatusCode {
        StatusCode::INTERNAL_SERVER_ERROR
    }
}

/// Runs a future, and turns a panic in it into a [`Panic`] error.
pub(crate) fn catch_panic<T>(
    mut future: Pin<&mut impl Future<Output = Result<T, Exception>>>,
) -> impl Future<Output = Result<T, Exception>> {
    poll_fn(move |cx| {
        catch_unwind(AssertUnwindSafe(|| future.as_mut().poll(cx)))
            .unwrap_or_else(|payload| Poll::Ready(Err(Panic::new(&*payload).into())))
    })
}

/// A key, address, rule or other setting cannot be used. The message says why.
///
/// ```
/// let error = axum_mvc::Jwt::hs256("short").unwrap_err();
/// assert!(error.to_string().contains("32 bytes"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ConfigError(pub(crate) String);

impl fmt::Display for ConfigError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Error for ConfigError {}
