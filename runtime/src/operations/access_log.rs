//! A log line for each request.

use std::{borrow::Cow, fmt, net::IpAddr};

use crate::{Caller, Exchange, HandlerInfo, Interceptor, Outcome};

/// Logs one `tracing` event for each request, at INFO and with the target `axum_mvc::access`.
///
/// Its fields are `method`, `route`, `path`, `status`, `elapsed_us`, `client` and `caller`. What is
/// unknown is left out. The query and the headers are never logged. A request whose client left
/// before the answer has the status 499.
///
/// ```
/// use axum_mvc::{AccessLog, prelude::*};
///
/// App::new().interceptor(AccessLog::new().scoped().exclude("/livez")).build()?;
/// # Ok::<(), axum_mvc::BuildError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct AccessLog;

impl AccessLog {
    /// The interceptor.
    pub fn new() -> Self {
        Self
    }
}

impl Interceptor for AccessLog {
    async fn after_completion(&self, exchange: &Exchange, outcome: &Outcome) {
        // What a client chose is given as a string, which subscribers quote and escape.
        tracing::info!(
            target: "axum_mvc::access",
            method = exchange.method().as_str(),
            route = exchange.handler().ok().map(HandlerInfo::pattern),
            path = &*whole_path(exchange),
            status = outcome.status().as_u16(),
            elapsed_us = u64::try_from(outcome.elapsed().as_micros()).unwrap_or(u64::MAX),
            client = exchange.client_ip().map(|address| tracing::field::display(Address(address))),
            caller = exchange.caller().map(Caller::name),
        );
    }

    fn runs_early(&self) -> bool {
        true
    }

    fn runs_once_per_request(&self) -> bool {
        true
    }
}

fn whole_path(exchange: &Exchange) -> Cow<'_, str> {
    match exchange.prefix() {
        "" => exchange.uri().path().into(),
        prefix => [prefix, exchange.uri().path()].concat().into(),
    }
}

/// Displays as the address does, but in one write. IPv4's own `Display` formats each octet apart,
/// which takes as long as another field.
struct Address(IpAddr);

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let IpAddr::V4(address) = self.0 else { return self.0.fmt(f) };
        let (mut text, mut length) = ([b'.'; 16], 0);
        for octet in address.octets() {
            for place in [100, 10, 1].into_iter().filter(|&place| octet >= place || place == 1) {
                text[length] = b'0' + octet / place % 10;
                length += 1;
            }
            length += 1;
        }
        f.write_str(str::from_utf8(&text[..length - 1]).unwrap_or_default())
    }
}
