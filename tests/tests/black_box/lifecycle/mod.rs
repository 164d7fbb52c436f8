//! The way of a request: interceptors, layers, responses, errors, views and sessions.

mod completion;
mod errors;
mod exception_handlers;
mod flash;
mod forwards;
mod interceptors;
mod layers;
mod login;
mod missing_sessions;
mod model;
mod on_response;
mod order;
mod plain_router;
mod responses;
mod sessions;
mod stores;
mod streaming;
pub mod support;
mod views;
