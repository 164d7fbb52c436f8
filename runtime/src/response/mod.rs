//! From what a handler returns to a response or an [`Exception`].

mod broken_link;
mod created;
#[cfg(feature = "openapi")]
mod document;
mod raise;
mod redirect;

use std::convert::Infallible;

use axum::{
    body::Body,
    http::{HeaderValue, StatusCode, header::CONTENT_TYPE},
    response::{IntoResponse, Response},
};
pub(crate) use broken_link::raise_broken_link;
pub use created::Created;
pub use raise::Finder;
pub(crate) use redirect::adopt;
pub use redirect::{Forward, LocalRedirect};
use serde::Serialize;

use crate::{
    error::{Exception, Problem},
    probe::{Rank0, Rank1, Rank2, Rank3, Rank4},
};

/// On a response that has a new session id in the header of this name.
#[derive(Clone)]
pub(crate) struct SessionHeader(pub(crate) axum::http::HeaderName);

/// Brings every kind of return type to the one form `Result<Option<T>, E>`.
macro_rules! normal_forms {
    ($($rank:ident [$($generic:ident),*] $type:ty => $error:ty, $optional:literal, $convert:expr;)*) => {$(
        impl<$($generic),*> $rank<$type> {
            #[inline(always)]
            pub fn normal(&self, value: $type) -> Result<Option<T>, $error> {
                $convert(value)
            }

            /// The value's type, the error's, and whether there may be no value.
            pub fn normal_types(&self) -> (Rank0<T>, Rank0<$error>, bool) {
                (crate::probe::probe(), crate::probe::probe(), $optional)
            }
        }
    )*};
}

normal_forms! {
    Rank0 [T, E] Result<Option<T>, E> => E, true, std::convert::identity;
    Rank1 [T, E] Option<Result<T, E>> => E, true, Option::transpose;
    Rank2 [T, E] Result<T, E> => E, false, |value: Result<T, E>| value.map(Some);
    Rank3 [T] Option<T> => Infallible, true, Ok;
    Rank4 [T] T => Infallible, false, |value| Ok(Some(value));
}

#[cold]
pub fn not_found() -> Exception {
    Problem::new(StatusCode::NOT_FOUND).into()
}

impl<T: IntoResponse> Rank0<T> {
    #[inline]
    pub fn respond(&self, value: T) -> Result<Response, Exception> {
        Ok(value.into_response())
    }
}

/// A tuple of response parts that ends in a value for JSON.
pub trait JsonTail {
    type Tail;

    fn respond(self) -> Result<Response, Exception>;
}

macro_rules! json_tails {
    ($([$($part:ident $value:ident),*])*) => {$(
        impl<$($part,)* T: Serialize> JsonTail for ($($part,)* T)
        where
            ($($part,)* Response): IntoResponse,
        {
            type Tail = T;

            fn respond(self) -> Result<Response, Exception> {
                let ($($value,)* tail) = self;
                Ok(($($value,)* json(&tail)?).into_response())
            }
        }
    )*};
}

json_tails!([A a] [A a, B b] [A a, B b, C c] [A a, B b, C c, D d]);

impl<T: JsonTail> Rank1<T> {
    pub fn respond(&self, value: T) -> Result<Response, Exception> {
        value.respond()
    }
}

#[diagnostic::on_unimplemented(
    message = "a handler cannot answer with `{Self}`",
    label = "neither `IntoResponse` nor `Serialize`",
    note = "add #[derive(serde::Serialize)] to send it as JSON, or implement `IntoResponse` for it"
)]
pub trait Answer: Serialize {}

#[diagnostic::do_not_recommend]
impl<T: Serialize> Answer for T {}

impl<T> Rank2<T> {
    #[inline]
    pub fn respond(&self, value: T) -> Result<Response, Exception>
    where
        T: Answer,
    {
        json(&value)
    }
}

fn json(value: &impl Serialize) -> Result<Response, Exception> {
    json_response(serde_json::to_vec(value))
}

fn json_response(bytes: serde_json::Result<Vec<u8>>) -> Result<Response, Exception> {
    let mut response = Response::new(Body::from(bytes?));
    response
        .headers_mut()
        .insert(CONTENT_TYPE, const { HeaderValue::from_static("application/json") });
    Ok(response)
}
