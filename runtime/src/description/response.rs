//! What OpenAPI is told of a function's return type.

use std::convert::Infallible;

use axum::{
    Json,
    body::Bytes,
    response::{Html, IntoResponse, NoContent, Redirect},
};
use schemars::{JsonSchema, SchemaGenerator};

use super::SchemaFn;
use crate::{
    error::{HttpError, Problem},
    probe::{Rank0, Rank1, Rank2, Rank3, Rank4},
};

pub(crate) struct FunctionDoc {
    pub(crate) text: &'static str,
    pub(crate) answer: ResponseDoc,
    /// `None` where the error type does not tell.
    pub(crate) error_statuses: Option<Vec<u16>>,
    pub(crate) may_be_absent: bool,
}

#[derive(Clone, Copy, Default)]
pub struct ResponseDoc {
    /// `None` where the value chooses.
    pub(crate) status: Option<u16>,
    /// Empty for no body, and `*/*` for one of an unknown type.
    pub(crate) media: &'static str,
    pub(crate) schema: Option<SchemaFn>,
}

const JSON: &str = "application/json";

impl ResponseDoc {
    pub fn chosen(self, chooses_status: bool) -> Self {
        Self { status: self.status.filter(|_| !chooses_status), ..self }
    }

    pub(crate) fn json<T: JsonSchema>(status: Option<u16>) -> Self {
        Self { status, media: JSON, schema: Some(SchemaGenerator::subschema_for::<T>) }
    }
}

macro_rules! known {
    ($([$($generics:tt)*] $type:ty => $status:expr, $media:expr;)*) => {$(
        impl<$($generics)*> Rank0<$type> {
            pub fn response_doc(&self) -> ResponseDoc {
                ResponseDoc { status: $status, media: $media, schema: None }
            }
        }
    )*};
}

known! {
    [] () => Some(200), "";
    [] NoContent => Some(204), "";
    [] String => Some(200), "text/plain";
    [] &str => Some(200), "text/plain";
    [] Bytes => Some(200), "application/octet-stream";
    [] Vec<u8> => Some(200), "application/octet-stream";
    [T] Html<T> => Some(200), "text/html";
    [] Redirect => None, "";
    [] Problem => None, "application/problem+json";
}

impl<T: JsonSchema> Rank0<Json<T>> {
    pub fn response_doc(&self) -> ResponseDoc {
        ResponseDoc::json::<T>(Some(200))
    }
}

impl<T: IntoResponse> Rank1<T> {
    pub fn response_doc(&self) -> ResponseDoc {
        ResponseDoc { status: None, media: "*/*", schema: None }
    }
}

impl<T: JsonSchema> Rank3<T> {
    pub fn response_doc(&self) -> ResponseDoc {
        ResponseDoc::json::<T>(Some(200))
    }
}

impl<T> Rank4<T> {
    pub fn response_doc(&self) -> ResponseDoc {
        ResponseDoc { status: Some(200), media: JSON, schema: None }
    }
}

/// The statuses of an error type; `None` where they cannot be known.
impl Rank0<Infallible> {
    pub fn statuses(&self) -> Option<Vec<u16>> {
        Some(Vec::new())
    }
}

impl<E: HttpError> Rank1<E> {
    pub fn statuses(&self) -> Option<Vec<u16>> {
        let mut statuses = Vec::new();
        E::__statuses(&mut statuses).then_some(statuses)
    }
}

impl<E> Rank2<E> {
    pub fn statuses(&self) -> Option<Vec<u16>> {
        None
    }
}
