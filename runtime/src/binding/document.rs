//! Listing what OpenAPI is told of each parameter.

use std::fmt::Display;

use super::{Needs, validation::Each};
use crate::{
    description::ParameterDoc,
    probe::{Rank0, Rank1},
};

impl Needs {
    /// About the parameter that was listed last.
    pub fn doc(&mut self) -> &mut ParameterDoc {
        self.docs.entry(self.list.len().saturating_sub(1)).or_default()
    }
}

impl<T: Each<Item: Display>> Rank0<T> {
    pub fn document_range(&self, needs: &mut Needs, min: Option<T::Item>, max: Option<T::Item>) {
        needs.doc().range(min, max);
    }
}

/// The rule itself reports a type that has no range, once.
impl<T> Rank1<T> {
    pub fn document_range<N>(&self, _: &mut Needs, _: Option<N>, _: Option<N>) {}
}
