//! Values and functions that every template of one request has.

use std::sync::Arc;

use minijinja::Value;

use super::{Views, references};

/// Among the exchange's locals. It is called only if a view is rendered.
#[derive(Clone)]
pub(crate) struct RequestGlobals(
    pub(crate) Arc<dyn Fn() -> Vec<(&'static str, Value)> + Send + Sync>,
);

impl Views {
    pub(crate) fn has_global(&self, name: &str) -> bool {
        self.environment.globals().any(|(own, _)| own == name)
    }

    /// Each tag that has this word in it, with its template's name.
    #[cfg_attr(not(feature = "i18n"), allow(dead_code))]
    pub(crate) fn tags_with(&self, word: &str) -> Vec<(String, String)> {
        references::tags_with(&self.environment, word)
    }
}
