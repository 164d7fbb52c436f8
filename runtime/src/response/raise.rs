//! Erasing an error without losing its type, and finding the type again.

use std::error::Error;

use axum::response::{IntoResponse, Response};
use sync_wrapper::SyncWrapper;

use crate::{
    error::{BoxError, Exception, HttpError},
    probe::{Rank0, Rank1, Rank2, Rank3, Rank4, Rank5, Rank6},
};

impl Rank0<Exception> {
    pub fn raise(&self, error: Exception) -> Exception {
        error
    }
}

impl<E: HttpError> Rank1<E> {
    pub fn raise(&self, error: E) -> Exception {
        Exception::http(error)
    }
}

impl<E: Error + IntoResponse + Send + Sync + 'static> Rank2<E> {
    pub fn raise(&self, error: E) -> Exception {
        Exception::responder(error, |value| Some(value.downcast_ref::<E>()?))
    }
}

impl<E: IntoResponse + Send + Sync + 'static> Rank3<E> {
    pub fn raise(&self, error: E) -> Exception {
        Exception::responder(error, |_| None)
    }
}

impl<E: Into<BoxError> + 'static> Rank4<E> {
    pub fn raise(&self, error: E) -> Exception {
        Exception::from(error)
    }
}

/// A value that cannot be shared between threads is made a response at once.
impl<E: IntoResponse> Rank5<E> {
    pub fn raise(&self, error: E) -> Exception {
        Exception::responder(Answered(SyncWrapper::new(error.into_response())), |_| None)
    }
}

struct Answered(SyncWrapper<Response>);

impl IntoResponse for Answered {
    fn into_response(self) -> Response {
        self.0.into_inner()
    }
}

#[diagnostic::on_unimplemented(
    message = "a handler cannot fail with `{Self}`",
    label = "not an error type",
    note = "use a type that implements `std::error::Error + Send + Sync` or `IntoResponse`, or else `anyhow::Error` or `Exception`"
)]
pub trait Raise {
    fn raise(self) -> Exception;
}

impl<E> Rank6<E> {
    pub fn raise(&self, error: E) -> Exception
    where
        E: Raise,
    {
        error.raise()
    }
}

/// Looks for an `E` in an exception, and says how far down the chain it is.
pub type Finder<E> = fn(&Exception) -> Option<(usize, &E)>;

impl<E: Error + 'static> Rank0<E> {
    pub fn finder(&self) -> Finder<E> {
        |exception| {
            exception
                .chain()
                .enumerate()
                .find_map(|(depth, link)| Some((depth, link.downcast_ref()?)))
        }
    }
}

#[diagnostic::on_unimplemented(
    message = "no handler can fail with `{Self}`",
    note = "an exception handler takes a reference to an error type; `&Problem` catches all"
)]
pub trait Catchable {}

impl<E: IntoResponse + 'static> Rank1<E> {
    pub fn finder(&self) -> Finder<E> {
        |exception| Some((0, exception.value()?))
    }
}

#[diagnostic::do_not_recommend]
impl Catchable for anyhow::Error {}

impl<E> Rank2<E> {
    pub fn finder(&self) -> Finder<E>
    where
        E: Catchable + 'static,
    {
        // Any handler for a type in the chain is nearer.
        |exception| Some((usize::MAX, exception.value()?))
    }
}
