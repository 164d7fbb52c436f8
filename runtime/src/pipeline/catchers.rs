//! From an error to a response.

use std::{pin::pin, sync::Arc};

use axum::{
    body::to_bytes,
    http::{HeaderMap, HeaderName, HeaderValue, StatusCode, header},
    response::{IntoResponse, Response},
};

use super::{Function, sessions};
use crate::{
    error::{Exception, OwnAnswer, Problem, Translator, catch_panic},
    exchange::Exchange,
    recording::{Failed, record},
    response::Finder,
};

/// How far down an exception's chain an error of the handler's type is.
pub(crate) type Depth = Arc<dyn Fn(&Exception) -> Option<usize> + Send + Sync>;

#[derive(Clone)]
pub(crate) struct Catcher {
    pub(crate) depth: Depth,
    pub(crate) function: Function,
}

#[derive(Clone, Default)]
pub(crate) struct Catchers {
    /// The controller's, then each advice's.
    pub(crate) typed: Vec<Vec<Catcher>>,
    pub(crate) catch_all: Option<Function>,
    /// For a 401 that has none of its own.
    pub(crate) challenges: Vec<HeaderValue>,
}

/// The error that the running exception handler was chosen for.
#[derive(Clone)]
pub struct Caught(Arc<Exception>);

pub fn caught(exchange: &Exchange) -> Result<Caught, Exception> {
    exchange.data.locals.get().cloned().ok_or_else(|| "no error is being handled".into())
}

impl Caught {
    pub fn get<E>(&self, find: Finder<E>) -> Result<&E, Exception> {
        find(&self.0)
            .map(|(_, error)| error)
            .ok_or_else(|| "the error being handled has another type".into())
    }
}

/// What an error answers by itself: a problem, and the error's own response if it has one.
struct Own {
    problem: Problem,
    response: Option<Response>,
}

impl Own {
    fn into_response(self) -> Response {
        let Some(mut response) = self.response else { return self.problem.into_response() };
        add_missing(response.headers_mut(), self.problem.headers());
        response
    }
}

impl Catchers {
    pub(crate) fn take(&self, error: &Exception) -> bool {
        let mut typed = self.typed.iter().flatten();
        self.catch_all.is_some() || typed.any(|catcher| (catcher.depth)(error).is_some())
    }

    /// Gives the answer, and the error for `after_completion`.
    pub(super) async fn resolve(
        &self,
        exchange: &mut Exchange,
        error: Exception,
    ) -> (Response, Arc<Exception>) {
        let mut error = sessions::as_outage(error);
        if let Some(translator) = exchange.data.locals.get::<Translator>() {
            error = translator.error(error);
        }
        let typed = self.typed.iter().find_map(|group| {
            let matching = group
                .iter()
                .filter_map(|catcher| Some(((catcher.depth)(&error)?, &catcher.function)));
            matching.min_by_key(|(depth, _)| *depth).map(|(_, function)| function)
        });
        let (mut handled, error) = match typed {
            Some(function) => handle(function, exchange, error).await,
            None => (None, error),
        };
        if let Some(redirect) =
            typed.is_none().then(|| sessions::redirect_to_login(exchange, &error)).flatten()
        {
            return (redirect, Arc::new(error));
        }
        let (own, error) = self.own_answer(exchange, error).await;
        let status = own.problem.status();
        let mut by = typed;
        if let Some(function) =
            self.catch_all.as_ref().filter(|_| typed.is_none() && status.as_u16() >= 400)
        {
            handled =
                handle(function, exchange, own.problem.clone().caused_by(error.clone()).into())
                    .await
                    .0;
            by = Some(function);
        }
        let response = match handled.zip(by) {
            Some((response, function)) => restyled(response, function, &own.problem),
            None => own.into_response(),
        };
        // A 5xx that a typed handler answers otherwise is no failure; the catch-all only restyles.
        error.log(
            if typed.is_some() { response.status() } else { status },
            Some(exchange.request_line()),
        );
        (response, error)
    }

    /// The answer with no exception handler, for when theirs cannot be completed.
    pub(super) async fn unhandled(
        &self,
        exchange: &Exchange,
        error: Exception,
    ) -> (Response, Arc<Exception>) {
        let (own, error) = self.own_answer(exchange, error).await;
        error.log(own.problem.status(), Some(exchange.request_line()));
        (own.into_response(), error)
    }

    async fn own_answer(&self, exchange: &Exchange, error: Exception) -> (Own, Arc<Exception>) {
        let (answer, error) = error.answer(&exchange.settings().errors);
        let error = Arc::new(error);
        let (mut problem, response) = match answer {
            OwnAnswer::Problem(problem) => (problem, None),
            OwnAnswer::Rejection(response) if is_plain_text(response.headers()) => {
                (as_problem(response).await.0, None)
            }
            OwnAnswer::Response(response) | OwnAnswer::Rejection(response) => {
                let (problem, response) = as_problem(response).await;
                (problem, Some(response))
            }
        };
        if let Some(translator) = exchange.data.locals.get::<Translator>()
            && (response.is_none() || self.catch_all.is_some())
        {
            problem = translator.problem(problem);
        }
        record(|| problem.faults().to_vec());
        if problem.status() == StatusCode::UNAUTHORIZED
            && !problem.headers().contains_key(header::WWW_AUTHENTICATE)
        {
            for challenge in &self.challenges {
                problem = problem.header(header::WWW_AUTHENTICATE, challenge.clone());
            }
        }
        (Own { problem: problem.at(exchange.original_uri().path()), response }, error)
    }
}

/// `None` if the handler fails: the error then has its own answer, and no other handler runs.
async fn handle(
    function: &Function,
    exchange: &mut Exchange,
    error: Exception,
) -> (Option<Response>, Exception) {
    let error = Arc::new(error);
    exchange.data.locals.insert(Caught(error.clone()));
    let result = catch_panic(pin!(function.invoke(exchange))).await;
    exchange.data.locals.remove::<Caught>();
    let response = result.inspect_err(|failure| {
        record(|| Failed(format!("an exception handler failed: {failure:#}")));
        tracing::error!(cause = ?format!("{failure:#}"), "an exception handler failed");
    });
    (response.ok(), Arc::try_unwrap(error).unwrap_or_else(|shared| format!("{shared:#}").into()))
}

fn restyled(mut response: Response, by: &Function, own: &Problem) -> Response {
    if response.status() == StatusCode::OK && by.status.is_none() {
        *response.status_mut() = own.status();
    }
    add_missing(response.headers_mut(), own.headers());
    response
}

/// Carries the headers of a response that was replaced over to its replacement.
pub(super) fn add_missing(headers: &mut HeaderMap, replaced: &HeaderMap) {
    for name in replaced.keys().filter(|name| !describes_body(name)) {
        if name == header::SET_COOKIE || !headers.contains_key(name) {
            for value in replaced.get_all(name) {
                if !headers.get_all(name).iter().any(|own| own == value) {
                    headers.append(name, value.clone());
                }
            }
        }
    }
}

/// A 416's `Content-Range` and a `Content-Security-Policy` hold whatever the body is.
fn describes_body(name: &HeaderName) -> bool {
    let rest = name.as_str().strip_prefix("content-");
    rest.is_some_and(|rest| rest != "range" && !rest.starts_with("security-policy"))
}

fn is_plain_text(headers: &HeaderMap) -> bool {
    headers
        .get(header::CONTENT_TYPE)
        .is_some_and(|media| media.as_bytes().starts_with(b"text/plain"))
}

/// The status and headers of a response, with a short 4xx text as the detail.
async fn as_problem(response: Response) -> (Problem, Response) {
    use axum::body::HttpBody;
    let (head, mut body) = response.into_parts();
    let kept = head.headers.iter().filter(|(name, _)| !describes_body(name));
    let mut problem = kept.fold(Problem::new(head.status), |problem, (name, value)| {
        problem.header(name.clone(), value.clone())
    });
    let is_short = body.size_hint().exact().is_some_and(|length| (1..=4096).contains(&length));
    if head.status.is_client_error() && is_plain_text(&head.headers) && is_short {
        let bytes = to_bytes(body, usize::MAX).await.unwrap_or_default();
        problem = problem.detail(String::from_utf8_lossy(&bytes));
        body = bytes.into();
    }
    (problem, Response::from_parts(head, body))
}
