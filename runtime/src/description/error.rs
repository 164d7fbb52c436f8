//! What OpenAPI is told of a function's error type.

use std::{any::TypeId, convert::Infallible};

use axum::{Json, http::StatusCode, response::IntoResponse};
use schemars::JsonSchema;

use super::{PROBLEM, ResponseDoc, tuple::WithParts};
use crate::{
    error::{Exception, HttpError},
    probe::{Rank0, Rank1, Rank2, Rank3, Rank4, Rank5},
};

pub struct ErrorDoc {
    /// `None` where the type does not tell.
    pub(crate) statuses: Option<Vec<u16>>,
    /// The body that it answers with.
    pub(crate) response: ResponseDoc,
    pub(crate) of: Option<TypeId>,
}

impl ErrorDoc {
    fn answering(media: &'static str) -> Self {
        Self { statuses: None, response: ResponseDoc { media, ..ResponseDoc::default() }, of: None }
    }
}

macro_rules! known {
    ($($type:ty => $media:expr;)*) => {$(
        impl Rank0<$type> {
            pub fn error_doc(&self) -> ErrorDoc {
                ErrorDoc::answering($media)
            }
        }
    )*};
}

known! {
    Exception => PROBLEM;
    StatusCode => "";
    (StatusCode, String) => "text/plain";
    (StatusCode, &str) => "text/plain";
}

impl Rank0<Infallible> {
    pub fn error_doc(&self) -> ErrorDoc {
        ErrorDoc { statuses: Some(Vec::new()), ..ErrorDoc::answering(PROBLEM) }
    }
}

impl<E: HttpError> Rank1<E> {
    pub fn error_doc(&self) -> ErrorDoc {
        let mut statuses = Vec::new();
        let statuses = E::__statuses(&mut statuses).then_some(statuses);
        ErrorDoc { statuses, of: Some(TypeId::of::<E>()), ..ErrorDoc::answering(PROBLEM) }
    }
}

impl<T: JsonSchema, E: WithParts<Body = Json<T>>> Rank2<E> {
    pub fn error_doc(&self) -> ErrorDoc {
        ErrorDoc { statuses: None, response: ResponseDoc::json::<T>(None), of: None }
    }
}

impl<T, E: WithParts<Body = Json<T>>> Rank3<E> {
    pub fn error_doc(&self) -> ErrorDoc {
        ErrorDoc::answering("application/json")
    }
}

impl<E: IntoResponse> Rank4<E> {
    pub fn error_doc(&self) -> ErrorDoc {
        ErrorDoc::answering("*/*")
    }
}

impl<E> Rank5<E> {
    pub fn error_doc(&self) -> ErrorDoc {
        ErrorDoc::answering(PROBLEM)
    }
}
