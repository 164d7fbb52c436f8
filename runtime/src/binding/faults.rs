//! Gathering the faults of all parameters into one answer.

use super::de::Error;
use crate::{
    error::{BindErrors, Exception, Fault, Reason, Translator},
    exchange::Exchange,
    recording::record,
};

#[derive(Default)]
pub struct Faults(Vec<Fault>);

impl Faults {
    /// `None` for a value that was at fault. Any other error ends the binding.
    #[inline]
    pub fn keep<T>(&mut self, bound: Result<T, Exception>) -> Result<Option<T>, Exception> {
        match bound {
            Ok(value) => Ok(Some(value)),
            Err(error) => self.add(error).map(|()| None),
        }
    }

    #[cold]
    fn add(&mut self, error: Exception) -> Result<(), Exception> {
        self.0.extend(error.take::<BindErrors>()?.faults);
        Ok(())
    }

    #[cold]
    pub fn raise(self) -> Exception {
        BindErrors::from_faults(self.0).into()
    }
}

/// Hands the faults to a parameter of type `Result<T, BindErrors>`.
pub fn hand_over<T>(
    exchange: &Exchange,
    bound: Result<T, Exception>,
) -> Result<Result<T, BindErrors>, Exception> {
    let error = match bound {
        Ok(value) => return Ok(Ok(value)),
        Err(error) => error,
    };
    Ok(Err(for_handler(exchange, error.take::<BindErrors>()?.faults)))
}

/// The faults in the request's language, with all that was typed.
pub(super) fn for_handler(exchange: &Exchange, faults: Vec<Fault>) -> BindErrors {
    let mut errors = BindErrors::from_faults(faults);
    if let Some(translator) = exchange.data.locals.get::<Translator>() {
        translator.faults(&mut errors.faults);
    }
    for (name, value) in exchange.data.parameters.iter() {
        errors.submitted.entry(name.to_owned()).or_default().push(value.to_owned());
    }
    record(|| errors.faults.clone());
    errors
}

/// The faults in one parameter's value. `fault` gets the path of each, and whether it is in the form.
#[cold]
pub(super) fn listed(
    error: Error,
    fault: &dyn Fn(&str, Option<bool>, Reason) -> Fault,
) -> Exception {
    let more = error.0.is_cut.then(|| fault("", error.0.from_form, Reason::too_many_faults()));
    let faults =
        error.split().map(|one| *one.0).map(|one| fault(&one.path, one.from_form, one.reason));
    BindErrors::from_faults(faults.chain(more).collect()).into()
}
