//! All that is known of one method of one mapping.

use axum::http::Method;

use crate::{
    app::{App, Entry, Spec},
    binding::Need,
    description::{DescribedType, Description, Position},
};

pub(super) struct Route<'a> {
    pub(super) app: &'a App,
    pub(super) entry: &'a Entry<'a>,
    pub(super) method: &'a Method,
    /// The handler, and then its model methods in the order of their source.
    pub(super) functions: Vec<&'a Spec>,
    pub(super) types: Vec<DescribedType>,
}

impl<'a> Route<'a> {
    pub(super) fn new(app: &'a App, entry: &'a Entry<'a>, method: &'a Method) -> Self {
        let mut functions: Vec<&Spec> = entry.functions().collect();
        functions[1..].sort_by_key(|function| (function.place, function.name));
        let types = entry.types_with(functions[1..].iter().copied(), Some(method));
        Self { app, entry, method, functions, types }
    }

    pub(super) fn needs(&self, test: fn(&Need) -> bool) -> bool {
        self.functions.iter().any(|function| function.needs.any(test))
    }

    /// What its interceptors and its types say, the former with no position.
    pub(super) fn descriptions(&self) -> impl Iterator<Item = (Option<Position>, &Description)> {
        let of_interceptors =
            self.entry.descriptions(Some(self.method)).map(|(_, own)| (None, own));
        of_interceptors.chain(self.types.iter().map(|own| (Some(own.position), &own.description)))
    }

    /// Each with whether a request must have what it calls required.
    pub(super) fn inputs(&self) -> impl Iterator<Item = (&Description, bool)> {
        let optional = Some(Position::Parameter { optional: true });
        self.descriptions()
            .map(move |(position, own)| (own, position != optional && !own.extracted.is_optional))
    }
}
