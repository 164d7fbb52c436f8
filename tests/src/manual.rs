//! The manual's code, run as doc tests. That of the guide and the recipes runs in
//! `black_box/manual` instead.

#[doc = include_str!("../../README.md")]
mod readme {}

#[doc = include_str!("../../docs/errors.md")]
mod errors {}

#[doc = include_str!("../../docs/from-axum.md")]
mod from_axum {}

#[doc = include_str!("../../docs/interceptors.md")]
mod interceptors {}

#[doc = include_str!("../../docs/introspection.md")]
mod introspection {}

#[doc = include_str!("../../docs/languages.md")]
mod languages {}

#[doc = include_str!("../../docs/openapi.md")]
mod openapi {}

#[doc = include_str!("../../docs/links.md")]
mod links {}

#[doc = include_str!("../../docs/operations.md")]
mod operations {}

#[doc = include_str!("../../docs/parameters.md")]
mod parameters {}

#[doc = include_str!("../../docs/redis.md")]
mod redis {}

#[doc = include_str!("../../docs/routing.md")]
mod routing {}

#[doc = include_str!("../../docs/security.md")]
mod security {}

#[doc = include_str!("../../docs/serving.md")]
mod serving {}

#[doc = include_str!("../../docs/testing.md")]
mod testing {}

#[doc = include_str!("../../docs/tokens.md")]
mod tokens {}

#[doc = include_str!("../../docs/views-and-sessions.md")]
mod views_and_sessions {}
