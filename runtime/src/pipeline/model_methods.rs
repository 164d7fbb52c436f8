//! Running `#[model_attribute]` methods.

use super::{Function, sessions};
use crate::{
    error::{AccessDenied, BindErrors, Exception, Unauthenticated},
    exchange::Exchange,
};

#[derive(Clone)]
pub(crate) struct ModelMethod {
    pub(crate) function: Function,
    /// A session-scoped method of another controller, which waits for a request that suits it.
    pub(crate) is_foreign: bool,
    /// A session-scoped method that takes the caller.
    pub(crate) per_caller: bool,
}

pub(super) async fn run(methods: &[ModelMethod], exchange: &mut Exchange) -> Result<(), Exception> {
    for ModelMethod { function, is_foreign, per_caller } in methods {
        sessions::keep_per_caller(exchange, *per_caller);
        match function.invoke(exchange).await {
            Err(error) if *is_foreign && is_unsuited(&error) => {}
            other => drop(other?),
        }
    }
    Ok(())
}

/// Whether a function failed because the request lacks what its parameters ask for.
fn is_unsuited(error: &Exception) -> bool {
    error.is_rejection()
        || error.find::<BindErrors>().is_some()
        || error.find::<Unauthenticated>().is_some()
        || error.find::<AccessDenied>().is_some()
}
