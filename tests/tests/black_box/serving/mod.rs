//! `Server`, and an application behind a proxy.
#![cfg(unix)]

mod http2;
mod layers;
mod limits;
mod origin;
mod refusals;
#[cfg(feature = "services")]
mod services;
mod shutdown;
mod site;
mod support;
mod tls;
