//! What OpenAPI is told of this module's own return types.

use schemars::JsonSchema;

use super::{JsonTail, LocalRedirect};
use crate::{
    description::ResponseDoc,
    probe::{Rank0, Rank2},
};

impl Rank0<LocalRedirect> {
    pub fn response_doc(&self) -> ResponseDoc {
        ResponseDoc { status: Some(303), media: "", schema: None }
    }
}

impl<T: JsonTail<Tail: JsonSchema>> Rank2<T> {
    pub fn response_doc(&self) -> ResponseDoc {
        ResponseDoc::json::<T::Tail>(None)
    }
}
