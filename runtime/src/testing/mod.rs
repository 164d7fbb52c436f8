//! For your tests: a [`Client`] that needs no socket, and acting as any caller without a token.
//!
//! The caller travels in the request's extensions, which no client can write to. Every access rule
//! still applies.
//!
//! ```
//! use axum_mvc::{Identity, prelude::*, testing::Client};
//!
//! #[get_mapping("/report")]
//! #[secured("read_report")]
//! async fn report() {}
//!
//! # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let client = Client::new(App::new().routes(routes![report]).authenticator(Jwt::hs256([7; 32])?))?;
//! let reader = Identity::new("reader").permissions(["read_report"]);
//! client.get("/report").act_as(reader).await.assert_status(200);
//! client.get("/report").await.assert_status(401);
//! # Ok(()) }
//! ```

// A test fails by a panic.
#![allow(clippy::panic)]

mod assertions;
mod body;
mod call;
mod client;
mod cookies;
mod redirects;
mod reply;

pub use call::Call;
pub use client::Client;
pub use reply::Reply;

pub use crate::security::testing::{ActAs, context};
