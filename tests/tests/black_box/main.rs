//! The library, used as an application would use it.

mod binding;
mod introspection;
mod lifecycle;
mod links;
mod macros;
mod manual;
mod operations;
mod routing;
mod security;
mod serving;
mod sessions;
mod test_client;
mod whole_request;
