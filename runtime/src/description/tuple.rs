//! Finding the body in a returned tuple.

use axum::response::{IntoResponse, IntoResponseParts, Response};

use crate::probe::{Rank0, Rank1, Rank2, probe};

/// A tuple of response parts and a body.
pub trait WithParts {
    type First;
    type Body;
}

macro_rules! with_parts {
    ($([$($part:ident)*])*) => {$(
        impl<A, $($part,)* T> WithParts for (A, $($part,)* T)
        where
            (A, $($part,)* Response): IntoResponse,
        {
            type First = A;
            type Body = T;
        }
    )*};
}

with_parts!([] [B] [B C] [B C D] [B C D E] [B C D E F] [B C D E F G]);

/// Each gives the body's type, and whether the value also chooses the status.
impl<T: WithParts<First: IntoResponseParts>> Rank0<T> {
    pub fn body_type(&self) -> (Rank0<T::Body>, bool) {
        (probe(), false)
    }
}

impl<T: WithParts> Rank1<T> {
    pub fn body_type(&self) -> (Rank0<T::Body>, bool) {
        (probe(), true)
    }
}

impl<T> Rank2<T> {
    pub fn body_type(&self) -> (Rank0<T>, bool) {
        (probe(), false)
    }
}
