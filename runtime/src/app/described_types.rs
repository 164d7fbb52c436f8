//! Asking the types in a route's signatures what they do.

use axum::http::Method;

use super::{Entry, Mistakes, Spec};
use crate::description::{DescribedType, Description, Position};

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

    /// Those of the handler and all its model methods.
    pub(super) fn described_types(&self, method: Option<&Method>) -> Vec<DescribedType> {
        self.types_with(self.suppliers.iter().map(|supplier| supplier.spec), method)
    }

    /// Those of the handler and these model methods, whose values are no answers.
    pub(crate) fn types_with<'a>(
        &self,
        models: impl Iterator<Item = &'a Spec>,
        method: Option<&Method>,
    ) -> Vec<DescribedType> {
        let of_models = models
            .flat_map(|model| self.types_of(model, method))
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
