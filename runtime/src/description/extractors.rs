//! What OpenAPI is told of axum's own extractors.

use axum::{
    Form, Json,
    body::Bytes,
    extract::{Path, Query},
    http::Method,
};
use schemars::{JsonSchema, SchemaGenerator};

use super::{Describer, Description, SchemaFn};
use crate::probe::{Rank0, Rank1};

const JSON: &str = "application/json";
const FORM: &str = "application/x-www-form-urlencoded";

/// What only these can say of a route.
#[derive(Default)]
pub(crate) struct Extracted {
    pub(crate) query: Option<SchemaFn>,
    pub(crate) path: Option<SchemaFn>,
    /// Whether a request may lack all that is described.
    pub(crate) is_optional: bool,
    /// Whether an extractor that could read the body leaves it alone.
    pub(crate) is_bodiless: bool,
}

/// Not [`Describe`](super::Describe), since most of these are responses too.
pub trait AxumExtractor {
    fn describe(route: &mut Description);
}

impl<T: AxumExtractor> Rank0<T> {
    pub fn extractor_describer(&self) -> Option<Describer> {
        Describer::of::<T>(T::describe)
    }
}

/// The handler is given the rejection, so a request may lack the value.
impl<T: AxumExtractor, E> AxumExtractor for Result<T, E> {
    fn describe(route: &mut Description) {
        T::describe(route);
        route.extracted.is_optional = true;
    }
}

impl<T: JsonSchema> AxumExtractor for Query<T> {
    fn describe(route: &mut Description) {
        route.extracted.query = Some(SchemaGenerator::subschema_for::<T>);
    }
}

impl<T: JsonSchema> AxumExtractor for Path<T> {
    fn describe(route: &mut Description) {
        route.extracted.path = Some(SchemaGenerator::subschema_for::<T>);
    }
}

impl<T: JsonSchema> AxumExtractor for Json<T> {
    fn describe(route: &mut Description) {
        route.request_schema::<T>(JSON);
    }
}

impl<T: JsonSchema> AxumExtractor for Form<T> {
    fn describe(route: &mut Description) {
        if reads_query(route) {
            Query::<T>::describe(route);
        } else {
            route.request_schema::<T>(FORM);
        }
    }
}

/// On a GET, `Form` reads the query.
fn reads_query(route: &mut Description) -> bool {
    route.extracted.is_bodiless = matches!(route.method(), Some(&Method::GET | &Method::HEAD));
    route.extracted.is_bodiless
}

impl AxumExtractor for String {
    fn describe(route: &mut Description) {
        route.request_body("text/plain").extracted.is_optional = true;
    }
}

impl AxumExtractor for Bytes {
    fn describe(route: &mut Description) {
        route.request_body("application/octet-stream").extracted.is_optional = true;
    }
}

/// With no schema, the media type is still known.
impl<T> Rank1<Json<T>> {
    pub fn extractor_describer(&self) -> Option<Describer> {
        Describer::of::<Json<T>>(|route| _ = route.request_body(JSON))
    }
}

impl<T> Rank1<Form<T>> {
    pub fn extractor_describer(&self) -> Option<Describer> {
        Describer::of::<Form<T>>(|route| {
            if !reads_query(route) {
                route.request_body(FORM);
            }
        })
    }
}
