use std::fmt;

use axum::{
    body::{Bytes, to_bytes},
    http::{HeaderMap, Request, StatusCode, Uri, header::AsHeaderName, response::Parts},
    response::Response,
};
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::{
    error::Fault,
    recording::{Events, Failed, Flashed, Rendered},
};

/// The bytes of a body that a failure prints.
const SHOWN: usize = 8 << 10;

/// The answer to a [`Call`](super::Call), with what the application did to make it.
///
/// A failed assertion prints the request, the answer and the cause of a 5xx, as `Debug` does.
///
/// ```
/// use axum_mvc::{prelude::*, testing::Client};
///
/// #[get_mapping("/report")]
/// async fn report() -> Result<(), Exception> {
///     Err("the disk is full".into())
/// }
///
/// # #[tokio::main] async fn main() -> Result<(), axum_mvc::BuildError> {
/// let reply = Client::new(App::new().routes(routes![report]))?.get("/report").await;
/// assert_eq!(reply.assert_status(500).cause(), Some("the disk is full"));
/// # Ok(()) }
/// ```
pub struct Reply {
    pub(super) request: Request<Bytes>,
    head: Parts,
    body: Bytes,
    faults: Vec<Fault>,
    view: Option<String>,
    model: Value,
    flash: Value,
    cause: Option<String>,
}

impl Reply {
    pub(super) async fn read(
        request: Request<Bytes>,
        answer: Response,
        mut events: Events,
    ) -> Self {
        let (head, body) = answer.into_parts();
        let mut faults = Vec::new();
        for fault in events.take::<Vec<Fault>>().flatten() {
            faults.extend((!faults.contains(&fault)).then_some(fault));
        }
        let rendered = events.take().last().map(|Rendered(view, model)| (view, model));
        let (view, model) = rendered.unzip();
        let flash = events.take().flat_map(|Flashed(values)| values).collect();
        let causes = events.take().map(|Failed(cause)| cause);
        let cause = causes.reduce(|first, next| format!("{first}; also: {next}"));
        let (model, body_read) =
            (model.unwrap_or_default().into(), to_bytes(body, usize::MAX).await);
        let reply = Self { request, head, body: Bytes::new(), faults, view, model, flash, cause };
        match body_read {
            Ok(body) => Self { body, ..reply },
            Err(error) => reply.fail(format_args!("the answer's body broke off: {error}")),
        }
    }

    /// Keeps the flash of the redirect that led here, unless this answer has its own.
    pub(super) fn after(mut self, redirect: Self) -> Self {
        if self.flash.as_object().is_some_and(serde_json::Map::is_empty) {
            self.flash = redirect.flash;
        }
        self
    }

    /// The status.
    pub fn status(&self) -> StatusCode {
        self.head.status
    }

    /// The URI that gave this answer: after redirects, the last.
    pub fn uri(&self) -> &Uri {
        self.request.uri()
    }

    /// The headers.
    pub fn headers(&self) -> &HeaderMap {
        &self.head.headers
    }

    /// The first header of this name, if it is text.
    pub fn header(&self, name: impl AsHeaderName) -> Option<&str> {
        str::from_utf8(self.headers().get(name)?.as_bytes()).ok()
    }

    /// The body.
    pub fn bytes(&self) -> &Bytes {
        &self.body
    }

    /// The body as text.
    ///
    /// # Panics
    /// If it is not UTF-8.
    #[track_caller]
    pub fn text(&self) -> &str {
        match str::from_utf8(&self.body) {
            Ok(text) => text,
            Err(error) => self.fail(format_args!("the body is no text: {error}")),
        }
    }

    /// The body, read as JSON.
    ///
    /// # Panics
    /// If it is no `T`.
    #[track_caller]
    pub fn json<T: DeserializeOwned>(&self) -> T {
        match serde_json::from_slice(&self.body) {
            Ok(value) => value,
            Err(error) => self.fail(format_args!("the body is not the JSON expected: {error}")),
        }
    }

    /// What was wrong with the request's values, whether that made a 400, was handed to the handler,
    /// or was put in a view.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    /// The name of the view that was rendered, as the handler gave it.
    pub fn view(&self) -> Option<&str> {
        self.view.as_deref()
    }

    /// All that the view's template was given, as a JSON object: `reply.model()["user"]["name"]`.
    pub fn model(&self) -> &Value {
        &self.model
    }

    /// The flash that this answer, or a redirect on the way to it, left for the next request, as a
    /// JSON object.
    pub fn flash(&self) -> &Value {
        &self.flash
    }

    /// The error behind a 5xx, with its sources, as it was logged.
    pub fn cause(&self) -> Option<&str> {
        self.cause.as_deref()
    }
}

impl fmt::Debug for Reply {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "request: {} {}", self.request.method(), self.uri())?;
        message(f, self.request.headers(), self.request.body())?;
        write!(f, "\nanswer: {}", self.status())?;
        message(f, self.headers(), &self.body)?;
        self.view.iter().try_for_each(|view| write!(f, "\nview: {view}"))?;
        self.faults.iter().try_for_each(|fault| write!(f, "\nfault: {fault}"))?;
        self.cause.iter().try_for_each(|cause| write!(f, "\ncause: {cause}"))
    }
}

fn message(f: &mut fmt::Formatter<'_>, headers: &HeaderMap, body: &[u8]) -> fmt::Result {
    for (name, value) in headers {
        write!(f, "\n  {name}: {}", String::from_utf8_lossy(value.as_bytes()))?;
    }
    let (shown, rest) = body.split_at(body.len().min(SHOWN));
    for line in String::from_utf8_lossy(shown).lines() {
        write!(f, "\n  | {}", line.replace(|c: char| c.is_control() && c != '\t', "\u{fffd}"))?;
    }
    if rest.is_empty() { Ok(()) } else { write!(f, "\n  and {} bytes more", rest.len()) }
}
