//! Putting the library's words into the request's language.

use std::sync::Arc;

use super::{BindErrors, Exception, Fault, Problem};

pub(crate) trait Translate: Send + Sync {
    fn fault(&self, fault: &mut Fault);

    fn text(&self, key: &str) -> Option<String>;
}

/// Among the exchange's locals, where the `App` has messages.
#[derive(Clone)]
pub(crate) struct Translator(pub(crate) Arc<dyn Translate>);

impl Translator {
    pub(crate) fn faults(&self, faults: &mut [Fault]) {
        faults.iter_mut().for_each(|fault| self.0.fault(fault));
    }

    /// For an exception handler that takes `&BindErrors`.
    pub(crate) fn error(&self, error: Exception) -> Exception {
        let translated = error.take::<BindErrors>().map(|mut errors| {
            self.faults(&mut errors.faults);
            errors.into()
        });
        translated.unwrap_or_else(|other| other)
    }

    /// A title or a detail that the application wrote stays as it is.
    pub(crate) fn problem(&self, mut problem: Problem) -> Problem {
        let key = format!("problem-{}", problem.status().as_u16());
        let is_standard = problem.is_standard();
        if let Some(title) = self.0.text(&format!("{key}.title")).filter(|_| !problem.has_title()) {
            problem = problem.title(title);
        }
        if !problem.faults().is_empty() {
            let mut errors = BindErrors::from_faults(problem.faults().to_vec());
            let lists_them = problem.message() == errors.to_string();
            self.faults(&mut errors.faults);
            problem = if lists_them { problem.detail(errors.to_string()) } else { problem };
            return problem.with_faults(errors.faults);
        }
        match self.0.text(&key).filter(|_| is_standard) {
            Some(detail) => problem.detail(detail),
            None => problem,
        }
    }
}
