//! What OpenAPI is told of a function's return type.

use std::borrow::Cow;

use axum::{
    Form, Json,
    body::Bytes,
    http::{HeaderMap, StatusCode},
    response::{Html, IntoResponse, NoContent, Sse},
};
use schemars::{JsonSchema, SchemaGenerator};

use super::{ErrorDoc, SchemaFn};
use crate::{
    error::Problem,
    probe::{Rank0, Rank1, Rank2, Rank3, Rank4},
};

pub(crate) const PROBLEM: &str = "application/problem+json";

pub(crate) struct FunctionDoc {
    pub(crate) text: &'static str,
    pub(crate) answer: AnswerDoc,
    pub(crate) error: ErrorDoc,
    pub(crate) may_be_absent: bool,
}

pub struct AnswerDoc {
    pub(crate) response: ResponseDoc,
    /// Whether the value is in a tuple that starts with a status.
    pub(crate) chooses_status: bool,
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
    pub fn chosen(self, chooses_status: bool) -> AnswerDoc {
        AnswerDoc { response: self, chooses_status }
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
    [] Cow<'_, str> => Some(200), "text/plain";
    [] Box<str> => Some(200), "text/plain";
    [] &[u8] => Some(200), "application/octet-stream";
    [] Cow<'_, [u8]> => Some(200), "application/octet-stream";
    [] Box<[u8]> => Some(200), "application/octet-stream";
    [const N: usize] [u8; N] => Some(200), "application/octet-stream";
    [const N: usize] &[u8; N] => Some(200), "application/octet-stream";
    [T] Sse<T> => Some(200), "text/event-stream";
    [T] Form<T> => Some(200), "application/x-www-form-urlencoded";
    [] HeaderMap => Some(200), "";
    [] StatusCode => None, "";
    [] Problem => None, PROBLEM;
}

impl<T: JsonSchema> Rank0<Json<T>> {
    pub fn response_doc(&self) -> ResponseDoc {
        ResponseDoc::json::<T>(Some(200))
    }
}

impl<T> Rank1<Json<T>> {
    pub fn response_doc(&self) -> ResponseDoc {
        ResponseDoc { status: Some(200), media: JSON, schema: None }
    }
}

impl<T: IntoResponse> Rank2<T> {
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
