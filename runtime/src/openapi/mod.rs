//! OpenAPI, from the same description that the router is built from.

mod answers;
mod components;
mod content;
mod document;
mod errors;
mod ids;
mod names;
mod operation;
mod page;
mod parameters;
mod problem;
mod refusals;
mod request_body;
mod responses;
mod route;
mod schemas;
mod security;
mod served;
mod settings;
mod template;
mod version_3_0;
mod walk;

pub use settings::OpenApi;
