//! Choosing a mapping, and taking a request through its stages.

mod accept;
mod axum_paths;
mod catchers;
mod choice;
mod conditions;
mod cors;
mod dispatch;
mod endpoint;
mod forward;
mod function;
mod layers;
mod no_match;

pub(crate) use axum_paths::router;
pub use catchers::caught;
pub(crate) use catchers::{Catcher, Catchers, Depth};
pub(crate) use choice::Route;
pub(crate) use conditions::Conditions;
pub(crate) use cors::Cors;
pub(crate) use dispatch::Table;
pub use dispatch::TrailingSlash;
pub(crate) use endpoint::{Endpoint, ModelMethod};
pub(crate) use forward::TableHandle;
pub(crate) use function::Function;
pub use function::{Bound, Call};
pub use layers::Inner;
pub(crate) use layers::{Layers, Wrap, wrap};
pub(crate) use no_match::answer_options;
