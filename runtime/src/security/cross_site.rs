//! Refusing requests that another site makes a browser send.

use axum::http::{Method, Uri, header};

use crate::{
    error::{AccessDenied, ConfigError},
    exchange::Exchange,
};

#[derive(Clone, Default)]
pub(crate) struct TrustedOrigins(Vec<String>);

impl TrustedOrigins {
    pub(crate) fn add(&mut self, origin: &str) -> Result<(), ConfigError> {
        let uri = origin.parse::<Uri>().ok();
        let parts = uri.as_ref().and_then(|uri| Some((uri.scheme_str()?, uri.authority()?)));
        // A browser sends no default port, so an origin that has one would never match.
        let parts = parts.filter(|(scheme, authority)| {
            !matches!((*scheme, authority.port_u16()), ("http", Some(80)) | ("https", Some(443)))
        });
        match parts.map(|(scheme, authority)| format!("{scheme}://{authority}")) {
            Some(plain) if plain == origin && !origin.contains(['*', '@']) => self.0.push(plain),
            _ => {
                return Err(ConfigError(format!(
                    "`{origin}` is not an origin; write it like https://app.example.com"
                )));
            }
        }
        Ok(())
    }

    /// A WebSocket handshake is a GET, but it opens a channel that can do anything.
    #[inline]
    pub(crate) fn concerns(exchange: &Exchange) -> bool {
        !matches!(*exchange.method(), Method::GET | Method::HEAD | Method::OPTIONS | Method::TRACE)
            || exchange.headers().contains_key(header::UPGRADE)
    }

    /// A client that sends neither header is no browser, and chose its credentials itself.
    pub(crate) fn check(&self, exchange: &Exchange) -> Result<(), AccessDenied> {
        let origin =
            exchange.headers().get(header::ORIGIN).map(|origin| origin.to_str().unwrap_or("null"));
        let same_host = |origin: &str| {
            let host = origin.split_once("://").map(|(_, host)| host);
            host.zip(exchange.authority())
                .is_some_and(|(theirs, ours)| theirs.eq_ignore_ascii_case(ours))
        };
        let trusted =
            origin.is_some_and(|origin| self.0.iter().any(|own| own.eq_ignore_ascii_case(origin)));
        let own = match exchange.headers().get("sec-fetch-site") {
            Some(site) => site == "same-origin" || site == "none",
            None => origin.is_none_or(same_host),
        };
        if own || trusted {
            Ok(())
        } else {
            Err(AccessDenied::new("a request from another site is refused"))
        }
    }
}
