//! Asking the types in a route's signatures what they do.

use axum::http::Method;

use super::{Entry, Mistakes, Spec};
use crate::description::{Description, Position};

/// What one type says of one method of a route.
pub(crate) struct DescribedType {
    name: &'static str,
    pub(crate) position: Position,
    pub(crate) description: Description,
}

impl Entry<'_> {
    /// What the types in this function's signature say, when it runs for this route.
    pub(crate) fn types_of(&self, function: &Spec, method: Option<&Method>) -> Vec<DescribedType> {
        let Some(handler) = &self.endpoint.info.handler else { return Vec::new() };
        let described = function.needs.describers.iter().map(|&(position, describer)| {
            let mut description = Description::new(handler.clone(), method.cloned());
            (describer.describe)(&mut description);
            DescribedType { name: describer.name, position, description }
        });
        described.collect()
    }

    /// Those of the handler and its model methods. A model method's value is no answer.
    pub(crate) fn described_types(&self, method: Option<&Method>) -> Vec<DescribedType> {
        let of_models = self
            .suppliers
            .iter()
            .flat_map(|supplier| self.types_of(supplier.spec, method))
            .filter(|own| !matches!(own.position, Position::Answer | Position::ResponsePart));
        self.types_of(self.handler, method).into_iter().chain(of_models).collect()
    }

    pub(super) fn check_types(&self, mistakes: &mut Mistakes) {
        for own in self.each_method().flat_map(|method| self.described_types(method)) {
            for mistake in &own.description.mistakes {
                let (name, by) = (self.handler.name, own.name);
                mistakes.add(self.handler.place, format!("`{name}` {mistake} (says `{by}`)"));
            }
        }
    }
}
