//! What OpenAPI is told of a parameter.

use std::fmt::Display;

use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde_json::Value;

use super::{Needs, validation::Each};
use crate::probe::{Rank0, Rank1};

pub(crate) type SchemaFn = fn(&mut SchemaGenerator) -> Schema;

#[derive(Clone, Default)]
pub(crate) struct ParameterDoc {
    pub(crate) schema: Option<SchemaFn>,
    pub(crate) description: &'static str,
    pub(crate) length: (Option<usize>, Option<usize>),
    /// Keywords for the value, or for each item of a list.
    pub(crate) keywords: Vec<(&'static str, Value)>,
}

impl<T: JsonSchema> Rank0<T> {
    pub fn schema(&self) -> Option<SchemaFn> {
        Some(SchemaGenerator::subschema_for::<T>)
    }
}

impl<T> Rank1<T> {
    pub fn schema(&self) -> Option<SchemaFn> {
        None
    }
}

/// Each of these is about the parameter that was listed last.
impl Needs {
    fn doc(&mut self) -> &mut ParameterDoc {
        self.docs.entry(self.list.len().saturating_sub(1)).or_default()
    }

    pub fn document_schema(&mut self, schema: Option<SchemaFn>, description: &'static str) {
        (self.doc().schema, self.doc().description) = (schema, description);
    }

    pub fn document_length(&mut self, min: Option<usize>, max: Option<usize>) {
        self.doc().length = (min, max);
    }

    pub fn document_keyword(&mut self, keyword: &'static str, value: &str) {
        self.doc().keywords.push((keyword, value.into()));
    }
}

impl<T: Each<Item: Display>> Rank0<T> {
    pub fn document_range(&self, needs: &mut Needs, min: Option<T::Item>, max: Option<T::Item>) {
        for (keyword, bound) in [("minimum", min), ("maximum", max)] {
            let number = bound.and_then(|bound| bound.to_string().parse().ok());
            needs.doc().keywords.extend(number.map(|number| (keyword, Value::Number(number))));
        }
    }
}

/// The rule itself reports a type that has no range, once.
impl<T> Rank1<T> {
    pub fn document_range<N>(&self, _: &mut Needs, _: Option<N>, _: Option<N>) {}
}
