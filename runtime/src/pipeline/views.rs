//! Where views join the pipeline. Without their feature, these do nothing.

#[cfg(not(feature = "views"))]
pub(crate) use absent::*;

#[cfg(feature = "views")]
pub(crate) use crate::view::{Views, has_template, render};

#[cfg(not(feature = "views"))]
mod absent {
    use axum::response::Response;

    use crate::{error::Exception, exchange::Exchange};

    /// It has no values, so no `App` has one.
    #[derive(Clone)]
    pub(crate) enum Views {}

    impl Views {
        pub(crate) fn mistakes(&self) -> Vec<String> {
            match *self {}
        }
    }

    /// A `View` in a handler is then the user's own type.
    pub(crate) fn has_template(_: Option<&Views>, name: &str) -> bool {
        !name.is_empty()
    }

    pub(crate) async fn render(_: &mut Exchange, _: &mut Response) -> Result<(), Exception> {
        Ok(())
    }
}
