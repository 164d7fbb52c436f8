use std::{fmt, sync::Arc};

use axum::{
    body::Body,
    http::{HeaderMap, HeaderName, HeaderValue, StatusCode, header::CONTENT_TYPE},
    response::{IntoResponse, Response},
};
use serde::{Serialize, ser::SerializeMap};
use serde_json::{Map, Value};

use super::{Exception, Fault, HttpError};

/// An error as the client sees it: an RFC 9457 `application/problem+json` answer.
///
/// Return it from a handler, as the value or as the error. An exception handler that takes
/// `&Problem` is the catch-all: it gets the answer that any error would have had.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// let problem = Problem::new(StatusCode::CONFLICT).detail("the name is taken").with("code", 17);
/// assert_eq!(
///     serde_json::to_string(&problem).unwrap(),
///     r#"{"title":"Conflict","status":409,"detail":"the name is taken","code":17}"#,
/// );
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Problem(Box<Members>);

#[derive(Clone, Debug, Default)]
struct Members {
    status: StatusCode,
    kind: Option<String>,
    title: Option<String>,
    detail: Option<String>,
    /// Whether the detail is the library's, which a translation may replace.
    has_standard_detail: bool,
    instance: Option<String>,
    faults: Vec<Fault>,
    extensions: Map<String, Value>,
    headers: HeaderMap,
    cause: Option<Arc<Exception>>,
}

impl Problem {
    /// A problem with this status, titled with the status's reason phrase.
    pub fn new(status: StatusCode) -> Self {
        Self(Box::new(Members { status, ..Members::default() }))
    }

    /// Sets `detail`: what went wrong this time. It is sent whatever the status.
    pub fn detail(mut self, detail: impl Into<String>) -> Self {
        (self.0.detail, self.0.has_standard_detail) = (Some(detail.into()), false);
        self
    }

    pub(crate) fn standard_detail(mut self, detail: impl Into<String>) -> Self {
        (self.0.detail, self.0.has_standard_detail) = (Some(detail.into()), true);
        self
    }

    pub(crate) fn is_standard(&self) -> bool {
        self.0.has_standard_detail
            || self.0.detail.is_none() && self.0.kind.is_none() && self.0.title.is_none()
    }

    pub(crate) fn has_title(&self) -> bool {
        self.0.title.is_some()
    }

    /// Sets `title`: the same words for every problem of this kind.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.0.title = Some(title.into());
        self
    }

    /// Sets `type`: a URI that names this kind of problem.
    pub fn type_uri(mut self, uri: impl Into<String>) -> Self {
        self.0.kind = Some(uri.into());
        self
    }

    /// Sets `instance`. For an error that no handler takes, it defaults to the request's path.
    pub fn instance(mut self, uri: impl Into<String>) -> Self {
        self.0.instance = Some(uri.into());
        self
    }

    /// Adds a member of your own. It cannot replace a standard member that is set.
    pub fn with(mut self, name: impl Into<String>, value: impl Into<Value>) -> Self {
        self.0.extensions.insert(name.into(), value.into());
        self
    }

    /// Adds a response header, which survives restyling by an exception handler.
    pub fn header(mut self, name: HeaderName, value: HeaderValue) -> Self {
        self.0.headers.append(name, value);
        self
    }

    /// The status.
    pub fn status(&self) -> StatusCode {
        self.0.status
    }

    /// Words that are safe to show the client: the detail, or else the title.
    pub fn message(&self) -> &str {
        self.0.detail.as_deref().unwrap_or_else(|| self.shown_title())
    }

    /// The parameters at fault, where binding or validation failed.
    pub fn faults(&self) -> &[Fault] {
        &self.0.faults
    }

    /// In a catch-all exception handler, the error that this problem stands for.
    pub fn cause(&self) -> Option<&Exception> {
        self.0.cause.as_deref()
    }

    fn shown_title(&self) -> &str {
        self.0.title.as_deref().or(self.0.status.canonical_reason()).unwrap_or("Error")
    }

    pub(crate) fn with_faults(mut self, faults: Vec<Fault>) -> Self {
        self.0.faults = faults;
        self
    }

    pub(crate) fn caused_by(mut self, cause: impl Into<Arc<Exception>>) -> Self {
        self.0.cause = Some(cause.into());
        self
    }

    pub(crate) fn at(mut self, path: &str) -> Self {
        self.0.instance.get_or_insert_with(|| path.to_owned());
        self
    }

    pub(crate) fn headers(&self) -> &HeaderMap {
        &self.0.headers
    }
}

impl Serialize for Problem {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Members { status, kind, detail, instance, faults, extensions, .. } = &*self.0;
        let standard = [
            ("type", kind.as_deref().map(Value::from)),
            ("title", Some(self.shown_title().into())),
            ("status", Some(status.as_u16().into())),
            ("detail", detail.as_deref().map(Value::from)),
            ("instance", instance.as_deref().map(Value::from)),
            ("errors", serde_json::to_value(faults).ok().filter(|_| !faults.is_empty())),
        ];
        let mut map = serializer.serialize_map(None)?;
        for (name, value) in &standard {
            if let Some(value) = value {
                map.serialize_entry(name, value)?;
            }
        }
        for (name, value) in extensions {
            if !standard.iter().any(|(taken, value)| taken == name && value.is_some()) {
                map.serialize_entry(name, value)?;
            }
        }
        map.end()
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        // A cache would put a 304's `Content-Type` on the copy that it has.
        if self.0.status == StatusCode::NOT_MODIFIED {
            return (self.0.status, self.0.headers).into_response();
        }
        let mut response = Response::new(Body::from(serde_json::to_vec(&self).unwrap_or_default()));
        *response.status_mut() = self.0.status;
        *response.headers_mut() = self.0.headers;
        let content_type = HeaderValue::from_static("application/problem+json");
        response.headers_mut().insert(CONTENT_TYPE, content_type);
        response
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message())
    }
}

impl std::error::Error for Problem {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.cause.as_ref()?.chain().next()
    }
}

impl HttpError for Problem {
    fn status(&self) -> StatusCode {
        self.0.status
    }

    fn problem(&self) -> Problem {
        self.clone()
    }
}
