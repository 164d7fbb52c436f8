//! What OpenAPI is told of this module's own return types.

use axum::http::{StatusCode, header::LOCATION};
use schemars::JsonSchema;

use super::{Created, LocalRedirect};
use crate::{
    description::{Describe, Description, ResponseDoc},
    probe::Rank0,
};

impl Rank0<LocalRedirect> {
    pub fn response_doc(&self) -> ResponseDoc {
        ResponseDoc { status: Some(303), media: "", schema: None }
    }
}

impl<T: JsonSchema> Describe for Created<T> {
    fn describe_route(route: &mut Description) {
        route.response_schema::<T>(StatusCode::CREATED, "application/json").response_header(
            StatusCode::CREATED,
            LOCATION,
            "The address of what was created.",
        );
    }
}

/// For a value with no schema.
impl<T> Rank0<Created<T>> {
    pub fn response_doc(&self) -> ResponseDoc {
        ResponseDoc { status: Some(201), media: "application/json", schema: None }
    }
}
