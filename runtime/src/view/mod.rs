//! The model, and the views that show it.

#[cfg(feature = "views")]
mod globals;
#[cfg(feature = "views")]
mod link_calls;
mod model;
#[cfg(feature = "views")]
mod page;
#[cfg(feature = "views")]
mod references;
#[cfg(feature = "views")]
mod templates;
#[cfg(feature = "views")]
mod url_for;

#[cfg(feature = "views")]
pub(crate) use globals::RequestGlobals;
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
#[cfg(feature = "views")]
pub(crate) use url_for::{NamedRoute, NamedRoutes};
