//! What generated code calls. None of it is a promise.

pub use std::{
    any::Any,
    borrow::ToOwned,
    boxed::Box,
    convert::From,
    default::Default,
    error::Error,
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
        Declared, Extract, Faults, Is, IsOther, Named, Needs, Resolver, Unread, attribute,
        claim_body, from_parts, from_request, hand_over, optional_attribute, optional_user,
        or_default, owned, user, validate, value, value_formatted, value_with,
    },
    link::{ByFormat, BySerde, LinkCache, LinkName, LinkRoute, LinkTarget, draft_link, no_value},
    pipeline::caught,
    probe::{probe, probe_value},
    response::not_found,
    security::{Sieve, authorize, guarded_caller, principal, require},
    view::{model, optional_model},
};

#[path = "private/editor.rs"]
pub mod editor;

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

impl<T, E> crate::probe::Rank0<Result<T, E>> {
    pub fn success<'a>(&self, result: &'a mut Result<T, E>) -> Option<&'a mut T> {
        result.as_mut().ok()
    }
}

/// [`Refusable`] reports a guarded function that returns no `Result`, once.
impl<T> crate::probe::Rank1<T> {
    pub fn success<'a>(&self, value: &'a mut T) -> Option<&'a mut T> {
        Some(value)
    }
}

/// Boxes an adapter's future. The bound is here so that its error is reported once.
#[inline(always)]
pub fn boxed<'a>(
    future: impl Future<Output = Result<Response, crate::Exception>> + Send + 'a,
) -> crate::error::BoxFuture<'a, Result<Response, crate::Exception>> {
    Box::pin(future)
}

#[diagnostic::on_unimplemented(
    message = "an access expression needs its own copy of this `{Self}`, which the function consumes",
    label = "not `Clone`",
    note = "take the parameter as `&{Self}`, or add #[derive(Clone)] to it"
)]
pub trait Copied: Clone {}

#[diagnostic::do_not_recommend]
impl<T: Clone> Copied for T {}

pub fn copy_of<T: Copied>(value: &T) -> T {
    value.clone()
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not the key of an attribute of type `{T}`",
    label = "the key's type and the parameter's differ",
    note = "give the parameter the key's type, or declare the key as `AttributeKey<{T}>`"
)]
pub trait KeyOf<T> {
    fn name(self) -> &'static str;
}

#[diagnostic::do_not_recommend]
impl<T> KeyOf<T> for crate::AttributeKey<T> {
    fn name(self) -> &'static str {
        crate::binding::key_name(self)
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot name a permission, a role or an authenticator",
    label = "not a name",
    note = "implement `AsRef<str>` for it, or write a string"
)]
pub trait Name: AsRef<str> {}

#[diagnostic::do_not_recommend]
impl<T: AsRef<str>> Name for T {}

pub fn permission(name: impl Name) -> crate::Rule {
    crate::Rule::permission(name.as_ref().to_owned())
}

pub fn role(name: impl Name) -> crate::Rule {
    crate::Rule::role(name.as_ref().to_owned())
}

pub fn via(name: impl Name) -> crate::Rule {
    crate::Rule::via(name.as_ref().to_owned())
}

#[diagnostic::on_unimplemented(
    message = "a caller's name is text, and `{Self}` is not",
    label = "not `AsRef<str>`",
    note = "mark a `String` field with #[principal(name)]"
)]
pub trait CallerName {
    fn text(&self) -> &str;
}

#[diagnostic::do_not_recommend]
impl<T: AsRef<str>> CallerName for T {
    fn text(&self) -> &str {
        self.as_ref()
    }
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

#[diagnostic::on_unimplemented(
    message = "`{Self}` has no HTTP status to pass on",
    label = "not an `HttpError`",
    note = "add #[derive(HttpError)] to it, or write a status in place of `transparent`"
)]
pub trait HasStatus: HttpError {}

#[diagnostic::do_not_recommend]
impl<E: HttpError> HasStatus for E {}

/// Both uses of a `transparent` field, behind one bound.
pub fn as_http<E: HasStatus>() -> (fn(&E) -> &dyn HttpError, Statuses) {
    (|error| error, E::__statuses)
}
