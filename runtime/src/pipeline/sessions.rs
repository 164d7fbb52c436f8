//! Where sessions join the pipeline. Without their feature, these do nothing.

#[cfg(not(feature = "sessions"))]
pub(crate) use absent::*;

#[cfg(feature = "sessions")]
pub(crate) use crate::session::{Sessions, as_outage, check_flash, commit, redirect_to_login};

#[cfg(not(feature = "sessions"))]
mod absent {
    use axum::response::Response;

    use crate::{
        error::{ConfigError, Exception},
        exchange::Exchange,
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
