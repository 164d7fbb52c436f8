//! The library, used as an application would use it.

mod binding;
mod introspection;
mod lifecycle;
mod macros;
mod routing;
mod security;
mod sessions;
mod whole_request;
