//! The model, and the views that show it.

mod model;
#[cfg(feature = "views")]
mod page;
#[cfg(feature = "views")]
mod references;
#[cfg(feature = "views")]
mod templates;

pub(crate) use model::Model;
pub use model::{model, optional_model};
#[cfg(feature = "views")]
pub use page::View;
#[cfg(feature = "views")]
pub(crate) use page::render;
#[cfg(feature = "views")]
pub use templates::Views;
#[cfg(feature = "views")]
pub(crate) use templates::has_template;
