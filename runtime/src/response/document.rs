//! What OpenAPI is told of this module's own return types.

use super::LocalRedirect;
use crate::{description::ResponseDoc, probe::Rank0};

impl Rank0<LocalRedirect> {
    pub fn response_doc(&self) -> ResponseDoc {
        ResponseDoc { status: Some(303), media: "", schema: None }
    }
}
