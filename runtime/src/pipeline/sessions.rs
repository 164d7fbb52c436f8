//! Where sessions join the pipeline. Without their feature, these do nothing.

use std::sync::Arc;

#[cfg(not(feature = "sessions"))]
pub(crate) use absent::*;

use super::{Bound, Function};
#[cfg(feature = "sessions")]
pub(crate) use crate::session::{
    Sessions, as_outage, call_handler, check_flash, commit, keep_per_caller, redirect_to_login,
};

struct Watched {
    handler: Function,
    takes_session: bool,
}

/// The handler of an `App` that has sessions. Wrapping it here costs other `App`s nothing.
pub(crate) fn watch(handler: Function, takes_session: bool) -> Function {
    let watched = Watched { handler: handler.clone(), takes_session };
    Function {
        call: |bound, exchange| match bound.owner() {
            Ok(Watched { handler, takes_session }) => {
                call_handler(exchange, *takes_session, handler.call, &handler.bound)
            }
            Err(error) => Box::pin(async { Err(error) }),
        },
        bound: Bound { owner: Some(Arc::new(watched)), ..Bound::default() },
        ..handler
    }
}

#[cfg(not(feature = "sessions"))]
mod absent {
    use axum::response::Response;

    use crate::{
        error::{BoxFuture, ConfigError, Exception},
        exchange::Exchange,
        pipeline::{Bound, Call},
        security::TokenSource,
    };

    /// It has no values, so no `App` has one.
    pub(crate) enum Sessions {}

    impl Sessions {
        pub(crate) fn source(&self) -> Result<TokenSource, ConfigError> {
            match *self {}
        }

        pub(crate) fn open(&self, _: &mut Exchange) {}
    }

    pub(crate) async fn commit(_: &Exchange, _: &mut Response) -> Result<(), Exception> {
        Ok(())
    }

    pub(crate) fn call_handler<'a>(
        exchange: &'a mut Exchange,
        _: bool,
        handler: Call,
        bound: &'a Bound,
    ) -> BoxFuture<'a, Result<Response, Exception>> {
        handler(bound, exchange)
    }

    pub(crate) fn keep_per_caller(_: &mut Exchange, _: bool) {}

    pub(crate) fn check_flash(_: &Exchange, _: &Response) -> Result<(), Exception> {
        Ok(())
    }

    pub(crate) fn as_outage(error: Exception) -> Exception {
        error
    }

    pub(crate) fn redirect_to_login(_: &Exchange, _: &Exception) -> Option<Response> {
        None
    }
}
