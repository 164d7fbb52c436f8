//! Gathering the faults of all parameters into one answer.

use crate::{
    error::{BindErrors, Exception, Fault},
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
    let mut errors = error.take::<BindErrors>()?;
    let submitted = exchange.data.parameters.iter();
    errors.submitted = submitted.map(|(name, value)| (name.to_owned(), value.to_owned())).collect();
    record(|| errors.faults.clone());
    Ok(Err(errors))
}
