//! Conditional requests, by RFC 9110, section 13.

use std::{convert::Infallible, ops::Deref, time::SystemTime};

use axum::{
    extract::FromRequestParts,
    http::{
        HeaderMap, HeaderName, Method, StatusCode,
        header::{IF_MATCH, IF_MODIFIED_SINCE, IF_NONE_MATCH, IF_UNMODIFIED_SINCE},
        request::Parts,
    },
};

use super::revision::{Revision, lists, opaque};
use crate::{Describe, Description, Problem, Source};

/// A request's `If-Match`, `If-Unmodified-Since`, `If-None-Match` and `If-Modified-Since`, as a
/// handler's parameter.
///
/// ```
/// use std::sync::{Arc, Mutex};
///
/// use axum_mvc::{Preconditions, Revision, prelude::*};
///
/// #[put_mapping("/motto")]
/// fn edit(
///     State(motto): State<Arc<Mutex<(u64, String)>>>,
///     preconditions: Preconditions,
///     #[request_body] text: String,
/// ) -> Result<(Revision, ()), Problem> {
///     // The check and the change are under one lock, or in one transaction.
///     let mut motto = motto.lock().unwrap();
///     preconditions.check(motto.0.to_string())?;
///     *motto = (motto.0 + 1, text);
///     Ok((Revision::tag(motto.0.to_string()), ()))
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Preconditions {
    reads: bool,
    is_required: bool,
    headers: HeaderMap,
}

/// [`Preconditions`] that a write must have. Without one that can be judged, `check` raises a 428.
///
/// ```
/// use axum_mvc::{RequiredPreconditions, prelude::*};
///
/// #[delete_mapping("/motto")]
/// fn delete(preconditions: RequiredPreconditions) -> Result<(), Problem> {
///     preconditions.check("7")
/// }
/// ```
#[derive(Clone, Debug)]
pub struct RequiredPreconditions(Preconditions);

pub(super) fn is_read(method: &Method) -> bool {
    matches!(method.as_str(), "GET" | "HEAD" | "QUERY")
}

impl Preconditions {
    fn of(head: &Parts, is_required: bool) -> Self {
        let applies = !matches!(head.method, Method::OPTIONS | Method::TRACE | Method::CONNECT);
        let mut headers = HeaderMap::new();
        for name in [IF_MATCH, IF_UNMODIFIED_SINCE, IF_NONE_MATCH, IF_MODIFIED_SINCE] {
            for value in head.headers.get_all(&name).iter().filter(|_| applies) {
                headers.append(&name, value.clone());
            }
        }
        let reads = is_read(&head.method);
        Self { reads, is_required: is_required && applies && !reads, headers }
    }

    /// Holds the request's conditions against the resource's current tag (a string), its time of
    /// change (a `SystemTime`), or a [`Revision`].
    ///
    /// A tag that is malformed matches nothing, and a date that is malformed is ignored.
    ///
    /// # Errors
    /// A 304 if the client has the current state of what it reads, and otherwise a 412 if a
    /// condition fails. Return it with `?`.
    pub fn check(&self, current: impl Into<Revision>) -> Result<(), Problem> {
        self.judge(&current.into())
    }

    fn judge(&self, current: &Revision) -> Result<(), Problem> {
        let own = current.tag.as_ref().map(String::as_bytes);
        let names = |name: HeaderName, is_current: &dyn Fn(&[u8]) -> bool| {
            let is_sent = self.headers.contains_key(&name);
            is_sent.then(|| current.exists && lists(self.headers.get_all(name), is_current))
        };
        let is_unchanged_since = |name| Some(current.modified? <= self.date(name)?);

        let strongly = |tag: &[u8]| Some(tag) == own && opaque(tag) == tag;
        let is_expected = match names(IF_MATCH, &strongly) {
            Some(false) => return Err(failed("If-Match does not name the current tag")),
            Some(true) => Some(true),
            None => is_unchanged_since(IF_UNMODIFIED_SINCE),
        };
        if is_expected == Some(false) {
            return Err(failed("it has changed after the date in If-Unmodified-Since"));
        }
        let is_known = names(IF_NONE_MATCH, &|tag| Some(opaque(tag)) == own.map(opaque))
            .or_else(|| is_unchanged_since(IF_MODIFIED_SINCE).filter(|_| self.reads));
        match is_known {
            Some(true) if self.reads => Err(current
                .headers()
                .fold(Problem::new(StatusCode::NOT_MODIFIED), |problem, (name, value)| {
                    problem.header(name, value)
                })),
            Some(true) => Err(failed("If-None-Match names what is there")),
            _ if self.is_required && is_expected.is_none() && !self.only_creates() => {
                Err(Problem::new(StatusCode::PRECONDITION_REQUIRED).detail(
                    "send If-Match with the ETag that you last read, or If-None-Match: * to create",
                ))
            }
            _ => Ok(()),
        }
    }

    fn only_creates(&self) -> bool {
        lists(self.headers.get_all(IF_NONE_MATCH), |_| false)
    }

    /// A list of dates is no date.
    fn date(&self, name: HeaderName) -> Option<SystemTime> {
        let mut lines = self.headers.get_all(name).iter();
        let only = lines.next().filter(|_| lines.next().is_none())?;
        httpdate::parse_http_date(only.to_str().ok()?).ok()
    }
}

fn failed(detail: &str) -> Problem {
    Problem::new(StatusCode::PRECONDITION_FAILED).detail(detail)
}

impl Deref for RequiredPreconditions {
    type Target = Preconditions;

    fn deref(&self) -> &Preconditions {
        &self.0
    }
}

impl<S: Sync> FromRequestParts<S> for Preconditions {
    type Rejection = Infallible;

    async fn from_request_parts(head: &mut Parts, _: &S) -> Result<Self, Infallible> {
        Ok(Self::of(head, false))
    }
}

impl<S: Sync> FromRequestParts<S> for RequiredPreconditions {
    type Rejection = Infallible;

    async fn from_request_parts(head: &mut Parts, _: &S) -> Result<Self, Infallible> {
        Ok(Self(Preconditions::of(head, true)))
    }
}

/// What [`ETags`](crate::ETags) says too, in the same words.
pub(super) fn describe_revalidation(route: &mut Description) {
    route
        .parameter(Source::Header, "If-None-Match", "The ETag of the copy that the client has.")
        .response(StatusCode::NOT_MODIFIED, "The client's copy is current.");
}

impl Describe for Preconditions {
    fn describe_route(route: &mut Description) {
        if route.method().is_none_or(is_read) {
            describe_revalidation(route);
        }
        if !route.method().is_some_and(is_read) {
            route.parameter(Source::Header, "If-Match", "The ETag that the client last read.");
        }
        route
            .label("Preconditions")
            .response(StatusCode::PRECONDITION_FAILED, "A condition of the request does not hold.");
    }
}

impl Describe for RequiredPreconditions {
    fn describe_route(route: &mut Description) {
        Preconditions::describe_route(route);
        route.label("Preconditions(required)");
        if !route.method().is_some_and(is_read) {
            route.response(StatusCode::PRECONDITION_REQUIRED, "The request has no If-Match.");
        }
    }
}
