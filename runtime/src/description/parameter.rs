//! What OpenAPI is told of a parameter.

use std::fmt::Display;

use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde_json::Value;

use crate::probe::{Rank0, Rank1};

pub(crate) type SchemaFn = fn(&mut SchemaGenerator) -> Schema;

#[derive(Clone, Default)]
pub struct ParameterDoc {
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

impl ParameterDoc {
    pub fn schema(&mut self, schema: Option<SchemaFn>, description: &'static str) {
        (self.schema, self.description) = (schema, description);
    }

    pub fn length(&mut self, min: Option<usize>, max: Option<usize>) {
        self.length = (min, max);
    }

    pub fn keyword(&mut self, keyword: &'static str, value: &str) {
        self.keywords.push((keyword, value.into()));
    }

    pub(crate) fn range(&mut self, min: Option<impl Display>, max: Option<impl Display>) {
        let bounds = [
            ("minimum", min.map(|min| min.to_string())),
            ("maximum", max.map(|max| max.to_string())),
        ];
        for (keyword, bound) in bounds {
            let number = bound.and_then(|bound| bound.parse().ok());
            self.keywords.extend(number.map(|number| (keyword, Value::Number(number))));
        }
    }
}
