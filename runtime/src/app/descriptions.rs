//! Asking a route's interceptors what they do.

use std::{slice, sync::Arc};

use axum::http::Method;

use super::{Entry, Mistakes};
use crate::{description::Description, interceptor::Registration};

/// What one interceptor says of one method of a route.
pub(crate) struct Described {
    registration: Arc<Registration>,
    description: Description,
}

impl Entry<'_> {
    /// Each declared method, or else `None`, which stands for all.
    pub(super) fn each_method(&self) -> impl Iterator<Item = Option<&Method>> {
        self.methods().iter().map(Some).chain(self.methods().is_empty().then_some(None))
    }

    pub(super) fn describe(&mut self, mistakes: &mut Mistakes) {
        let Some(handler) = &self.endpoint.info.handler else { return };
        let mut all = Vec::new();
        for method in self.each_method() {
            for registration in self
                .endpoint
                .chain
                .list
                .iter()
                .filter(|registration| self.may_run(registration, method))
            {
                let mut description = Description::new(handler.clone(), method.cloned());
                registration.interceptor.describe(&mut description);
                for mistake in &description.mistakes {
                    let (name, by) = (self.handler.name, registration.short_name());
                    mistakes.add(self.handler.place, format!("`{name}` {mistake} (says `{by}`)"));
                }
                all.push(Described { registration: registration.clone(), description });
            }
        }
        self.described = all;
        self.check_types(mistakes);
    }

    fn may_run(&self, registration: &Registration, method: Option<&Method>) -> bool {
        registration.may_cover(&self.pattern, method.map(slice::from_ref).unwrap_or_default())
    }

    /// The interceptors that may run for this method, in order, with what each says.
    pub(crate) fn descriptions(
        &self,
        method: Option<&Method>,
    ) -> impl Iterator<Item = (&Registration, &Description)> {
        let all = self
            .described
            .iter()
            .map(|described| (&*described.registration, &described.description));
        all.filter(move |(registration, description)| match description.method() {
            Some(own) => Some(own) == method,
            None => self.may_run(registration, method),
        })
    }
}
