//! From the chosen mapping to the response. `steps.rs` has the order; each other file does one step.

mod axum_extensions;
mod catchers;
mod charset;
mod content_type;
mod cors;
mod endpoint;
mod forward;
mod function;
mod layers;
mod matcher;
mod model_methods;
mod negotiation;
pub(crate) mod sessions;
mod span;
mod steps;
pub(crate) mod views;

pub(crate) use axum_extensions::AxumExtensions;
pub use catchers::caught;
pub(crate) use catchers::{Catcher, Catchers, Depth};
pub(crate) use content_type::Produced;
pub(crate) use cors::{Cors, preflight_method};
pub(crate) use endpoint::Endpoint;
pub(crate) use forward::ForwardTargets;
pub(crate) use function::Function;
pub use function::{Bound, Call};
pub use layers::Inner;
pub(crate) use layers::{Layers, Wrap, erase, wrap};
pub(crate) use matcher::{Matched, Matcher};
pub(crate) use model_methods::ModelMethod;
pub(crate) use negotiation::Negotiated;
pub(crate) use span::SpanHook;
pub(crate) use steps::serve;
