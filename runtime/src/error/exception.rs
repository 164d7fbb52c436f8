use std::{
    any::{Any, type_name},
    error::Error,
    fmt, iter,
    panic::{AssertUnwindSafe, catch_unwind},
};

use axum::{
    http::StatusCode,
    response::{IntoResponse, Response},
};

use super::{
    AccessDenied, BindErrors, BoxError, HttpError, NoMapping, Panic, Problem, Unauthenticated,
};
use crate::recording::{Failed, record};

type Cause<'a> = &'a (dyn Error + 'static);
type Value = Box<dyn Any + Send + Sync>;

/// Any error, on its way to the exception handlers.
///
/// `?` converts every `std::error::Error`, `anyhow::Error`, boxed error and string into it. The
/// original stays inside, and exception handlers match on its type.
///
/// ```
/// use axum_mvc::Exception;
///
/// fn parse(text: &str) -> Result<u32, Exception> {
///     Ok(text.parse()?)
/// }
///
/// assert!(parse("x").unwrap_err().find::<std::num::ParseIntError>().is_some());
/// ```
pub struct Exception(Box<Raised>);

enum Raised {
    Error(BoxError),
    Anyhow(anyhow::Error),
    Http(Box<dyn HttpError>),
    /// A value with an answer of its own, which can be had only by giving the value up.
    Responder {
        value: Value,
        name: &'static str,
        as_error: fn(&Value) -> Option<Cause<'_>>,
        respond: fn(Value) -> Response,
        rejection: bool,
    },
}

/// What an error answers when no exception handler takes it.
pub(crate) enum OwnAnswer {
    Problem(Problem),
    Response(Response),
    /// An extractor's response, which is put in problem form if it is axum's plain text.
    Rejection(Response),
}

impl<E: Into<BoxError> + 'static> From<E> for Exception {
    fn from(error: E) -> Self {
        // Boxing an `anyhow::Error` would hide the type of its root.
        let mut slot = Some(error);
        let anyhow = (&mut slot as &mut dyn Any).downcast_mut::<Option<anyhow::Error>>();
        Self(Box::new(match anyhow.and_then(Option::take) {
            Some(error) => Raised::Anyhow(error),
            None => Raised::Error(slot.map_or_else(|| "no error".into(), Into::into)),
        }))
    }
}

impl From<Exception> for anyhow::Error {
    fn from(error: Exception) -> Self {
        error.into_anyhow()
    }
}

/// An exception inside an `anyhow::Error`. Boxed, its error could not be found by type again.
#[derive(Debug)]
struct Carried(Exception);

impl Carried {
    fn open(error: Cause<'_>) -> Cause<'_> {
        error.downcast_ref::<Self>().and_then(|carried| carried.0.chain().next()).unwrap_or(error)
    }
}

impl fmt::Display for Carried {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0)
    }
}

impl Error for Carried {
    fn source(&self) -> Option<Cause<'_>> {
        self.0.chain().next()?.source()
    }
}

impl Exception {
    /// Wraps an error together with its status. `?` keeps the status only of the library's own
    /// errors and of types named with [`App::error`](crate::App::error).
    pub fn http(error: impl HttpError) -> Self {
        Self(Box::new(Raised::Http(Box::new(error))))
    }

    /// The first error of this type: the error itself, or one in its chain of sources.
    pub fn find<E: Error + 'static>(&self) -> Option<&E> {
        self.chain().find_map(<dyn Error>::downcast_ref)
    }

    /// The error and its sources, outermost first. Empty for a value that is no `Error`.
    pub fn chain(&self) -> impl Iterator<Item = &(dyn Error + 'static)> {
        let (wrappers, innermost): (Option<&dyn HttpError>, Option<Cause<'_>>) = match &*self.0 {
            Raised::Error(error) => (None, Some(&**error)),
            Raised::Anyhow(error) => (None, Some(error.as_ref())),
            Raised::Responder { value, as_error, .. } => (None, as_error(value)),
            Raised::Http(error) => {
                (Some(&**error), transparent(Some(&**error)).last().and_then(|last| last.source()))
            }
        };
        let sources = iter::successors(innermost, |error| Error::source(*error)).map(Carried::open);
        transparent(wrappers).map(|error| error as Cause<'_>).chain(sources)
    }

    /// The error as an `anyhow::Error`, which `?` also makes of it. Its sources stay in the chain,
    /// and an `Exception` that is made of the result [finds](Self::find) the error again.
    ///
    /// ```
    /// use axum_mvc::Exception;
    ///
    /// let error = Exception::from("the key is missing").into_anyhow().context("no token");
    /// assert_eq!(format!("{error:#}"), "no token: the key is missing");
    /// ```
    pub fn into_anyhow(self) -> anyhow::Error {
        match *self.0 {
            Raised::Anyhow(error) => error,
            other => anyhow::Error::new(Carried(Self(Box::new(other)))),
        }
    }

    pub(crate) fn responder<E: IntoResponse + Send + Sync + 'static>(
        value: E,
        as_error: fn(&Value) -> Option<Cause<'_>>,
    ) -> Self {
        Self(Box::new(Raised::Responder {
            value: Box::new(value),
            name: type_name::<E>(),
            as_error,
            respond: |value| match value.downcast::<E>() {
                Ok(value) => value.into_response(),
                Err(_) => StatusCode::INTERNAL_SERVER_ERROR.into_response(),
            },
            rejection: false,
        }))
    }

    pub(crate) fn into_rejection(mut self) -> Self {
        if let Raised::Responder { rejection, .. } = &mut *self.0 {
            *rejection = true;
        }
        self
    }

    pub(crate) fn is_rejection(&self) -> bool {
        matches!(*self.0, Raised::Responder { rejection: true, .. })
    }

    /// The raised value, where it need not be an `Error`.
    pub(crate) fn value<T: 'static>(&self) -> Option<&T> {
        match &*self.0 {
            Raised::Responder { value, .. } => value.downcast_ref(),
            Raised::Anyhow(error) => (error as &dyn Any).downcast_ref(),
            Raised::Error(_) | Raised::Http(_) => None,
        }
    }

    /// Takes the error back out, if it is an `E` that came in through `From`.
    pub(crate) fn take<E: Error + 'static>(self) -> Result<E, Self> {
        match *self.0 {
            Raised::Error(error) => match error.downcast() {
                Ok(error) => Ok(*error),
                Err(error) => Err(Self(Box::new(Raised::Error(error)))),
            },
            other => Err(Self(Box::new(other))),
        }
    }

    /// The error's own answer, and what is left of the error: all of it, or just its message
    /// where answering consumed it.
    pub(crate) fn answer(self, known: &KnownErrors) -> (OwnAnswer, Self) {
        let message = matches!(*self.0, Raised::Responder { .. }).then(|| format!("{self:#}"));
        let Raised::Responder { value, respond, rejection, .. } = *self.0 else {
            return (OwnAnswer::Problem(self.problem(known)), self);
        };
        let response = respond(value);
        let answer = match response.status() {
            status if status.is_success() => {
                OwnAnswer::Problem(Problem::new(StatusCode::INTERNAL_SERVER_ERROR))
            }
            _ if rejection => OwnAnswer::Rejection(response),
            _ => OwnAnswer::Response(response),
        };
        (answer, message.into_iter().collect::<String>().into())
    }

    fn problem(&self, known: &KnownErrors) -> Problem {
        if let Raised::Http(error) = &*self.0 {
            return error.problem();
        }
        let found = self.chain().find_map(|cause| known.0.iter().find_map(|cast| cast(cause)));
        found.map_or_else(|| Problem::new(StatusCode::INTERNAL_SERVER_ERROR), HttpError::problem)
    }
}

fn transparent(error: Option<&dyn HttpError>) -> impl Iterator<Item = &dyn HttpError> {
    iter::successors(error, |error| error.__transparent())
}

/// `{}` is the error's message; `{:#}` adds those of its sources.
impl fmt::Display for Exception {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut messages: Vec<String> = self.chain().map(ToString::to_string).collect();
        // Many errors end their message with their source's.
        messages
            .dedup_by(|source, outer| outer == source || outer.ends_with(&format!(": {source}")));
        if !f.alternate() {
            messages.truncate(1);
        }
        match &*self.0 {
            Raised::Responder { value, name, .. } if messages.is_empty() => {
                let text = value.downcast_ref::<String>().map(String::as_str);
                f.write_str(text.or(value.downcast_ref::<&str>().copied()).unwrap_or(name))
            }
            _ => f.write_str(&messages.join(": ")),
        }
    }
}

impl fmt::Debug for Exception {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self:#}")
    }
}

/// The error's own answer, for handlers and extractors on a plain axum router.
impl IntoResponse for Exception {
    fn into_response(self) -> Response {
        self.own_response().0
    }
}

impl Exception {
    pub(crate) fn own_response(self) -> (Response, Self) {
        self.own_response_at(&KnownErrors::default(), None)
    }

    /// As [`own_response`](Self::own_response), for a request that is known. An error's own
    /// `into_response` or `Display` is the user's code, and may panic.
    pub(crate) fn own_response_at(
        self,
        known: &KnownErrors,
        request: Option<RequestLine<'_>>,
    ) -> (Response, Self) {
        let respond = |error: Self| {
            let (answer, cause) = error.answer(known);
            let response = match answer {
                OwnAnswer::Problem(problem) => {
                    record(|| problem.faults().to_vec());
                    request
                        .map(|request| request.path)
                        .into_iter()
                        .fold(problem, Problem::at)
                        .into_response()
                }
                OwnAnswer::Response(response) | OwnAnswer::Rejection(response) => response,
            };
            cause.log(response.status(), request);
            (response, cause)
        };
        catch_unwind(AssertUnwindSafe(|| respond(self)))
            .unwrap_or_else(|payload| respond(Panic::new(&*payload).into()))
    }

    /// The message may hold a client's text, so it is logged quoted and escaped. The method, the
    /// route and the id are in the span too, but a subscriber that takes only errors takes no span.
    pub(crate) fn log(&self, status: StatusCode, request: Option<RequestLine<'_>>) {
        if status.is_server_error() {
            record(|| Failed(format!("{self:#}")));
            tracing::error!(
                status = status.as_u16(),
                cause = ?format!("{self:#}"),
                method = request.map(|request| request.method),
                route = request.and_then(|request| request.route),
                request_id = request.and_then(|request| request.id),
                "request failed",
            );
        }
    }
}

/// What an error's answer and its log line say of the request.
#[derive(Clone, Copy)]
pub(crate) struct RequestLine<'a> {
    pub(crate) method: &'a str,
    pub(crate) path: &'a str,
    pub(crate) route: Option<&'a str>,
    pub(crate) id: Option<&'a str>,
}

type Downcast = fn(Cause<'_>) -> Option<&dyn HttpError>;

/// The types whose status counts when they turn up erased, or in a chain.
#[derive(Clone)]
pub(crate) struct KnownErrors(Vec<Downcast>);

impl KnownErrors {
    pub(crate) fn add<E: HttpError>(&mut self) {
        self.0.push(|cause| Some(cause.downcast_ref::<E>()?));
    }
}

impl Default for KnownErrors {
    fn default() -> Self {
        let mut known = Self(Vec::with_capacity(6));
        known.add::<Problem>();
        known.add::<BindErrors>();
        known.add::<Unauthenticated>();
        known.add::<AccessDenied>();
        known.add::<NoMapping>();
        known.add::<Panic>();
        known
    }
}
