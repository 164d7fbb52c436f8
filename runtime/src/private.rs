//! What generated code calls. None of it is a promise.

pub use std::{
    boxed::Box,
    clone::Clone,
    convert::{AsRef, From},
    default::Default,
    marker::{Send, Sync},
    mem::drop,
    option::Option::{self, None, Some},
    result::Result::{self, Err, Ok},
    string::String,
    sync::{LazyLock, OnceLock},
    vec::Vec,
};

pub use axum::{
    extract::{FromRequest, FromRequestParts, Request},
    http::{StatusCode, request::Parts},
    response::{IntoResponse, Response},
};
pub use regex::Regex;

#[cfg(feature = "sessions")]
pub use crate::session::{optional_session_attribute, session_attribute, set_session_attribute};
pub use crate::{
    Advice, Controller, Exception, Exchange, HttpError, Principal, Rule, Source,
    app::{Mapping, Spec, routes, status},
    binding::{
        Extract, Faults, Named, Needs, Resolver, Unread, attribute, claim_body, from_parts,
        from_request, hand_over, key_name, optional_attribute, optional_user, or_default, owned,
        user, validate, value, value_formatted, value_with,
    },
    probe::{probe, probe_value},
    response::not_found,
    routing::caught,
    security::{Sieve, authorize, guarded_caller, principal, require},
    view::{model, optional_model},
};

#[diagnostic::on_unimplemented(
    message = "a guarded function must be able to refuse, and `{Self}` cannot",
    label = "cannot hold an `AccessDenied`",
    note = "return `Result<_, E>` where `E: From<AccessDenied>`; if this is a handler, add its mapping attribute"
)]
pub trait Refusable {
    fn refuse(denial: crate::AccessDenied) -> Self;
}

#[diagnostic::do_not_recommend]
impl<T, E: From<crate::AccessDenied>> Refusable for Result<T, E> {
    fn refuse(denial: crate::AccessDenied) -> Self {
        Err(denial.into())
    }
}

/// Boxes an adapter's future. The bound is here so that its error is reported once.
#[inline(always)]
pub fn boxed<'a>(
    future: impl Future<Output = Result<Response, crate::Exception>> + Send + 'a,
) -> crate::error::BoxFuture<'a, Result<Response, crate::Exception>> {
    Box::pin(future)
}

pub fn permission(name: impl AsRef<str>) -> crate::Rule {
    crate::Rule::permission(name.as_ref().to_owned())
}

pub fn role(name: impl AsRef<str>) -> crate::Rule {
    crate::Rule::role(name.as_ref().to_owned())
}

pub fn via(name: impl AsRef<str>) -> crate::Rule {
    crate::Rule::via(name.as_ref().to_owned())
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a list of names",
    note = "permissions and roles are a collection, or an `Option`, of values that are `AsRef<str>`"
)]
pub trait Names {
    fn holds(self, name: &str) -> bool;
}

#[diagnostic::do_not_recommend]
impl<I: IntoIterator<Item: AsRef<str>>> Names for I {
    fn holds(self, name: &str) -> bool {
        self.into_iter().any(|own| own.as_ref() == name)
    }
}

/// A field that is one name, such as a `role`.
impl<T: AsRef<str>> crate::probe::Rank0<T> {
    pub fn holds(&self, own: &T, name: &str) -> bool {
        own.as_ref() == name
    }
}

impl<T> crate::probe::Rank1<T> {
    pub fn holds<'a>(&self, own: &'a T, name: &str) -> bool
    where
        &'a T: Names,
    {
        own.holds(name)
    }
}

/// Runs a guarded function's body, which may consume its arguments.
#[inline(always)]
pub fn call<T>(body: impl FnOnce() -> T) -> T {
    body()
}

type Statuses = fn(&mut Vec<u16>) -> bool;

/// Both uses of a `transparent` field, behind one bound.
pub fn as_http<E: HttpError>() -> (fn(&E) -> &dyn HttpError, Statuses) {
    (|error| error, E::__statuses)
}
