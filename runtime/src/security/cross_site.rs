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
        let is_safe = match *exchange.method() {
            Method::GET | Method::HEAD | Method::OPTIONS | Method::TRACE => true,
            // A handler that takes any method may write on this one.
            ref other => {
                other == "QUERY" && exchange.handler_info().is_some_and(|own| own.declares_query)
            }
        };
        !is_safe || exchange.headers().contains_key(header::UPGRADE)
    }

    /// A client that sends neither header is no browser, and chose its credentials itself.
    pub(crate) fn check(&self, exchange: &Exchange) -> Result<(), AccessDenied> {
        let origin =
            exchange.headers().get(header::ORIGIN).map(|origin| origin.to_str().unwrap_or("null"));
        let parts = origin.and_then(|origin| origin.split_once("://"));
        let parts = parts.map(|(scheme, host)| (scheme, without_default_port(scheme, host)));
        let is_trusted = || {
            let origin = parts.map(|(scheme, host)| format!("{scheme}://{host}"));
            origin.is_some_and(|origin| self.0.iter().any(|own| own.eq_ignore_ascii_case(&origin)))
        };
        let own = match exchange.headers().get("sec-fetch-site") {
            Some(site) => site == "same-origin" || site == "none",
            None => origin.is_none() || parts.is_some_and(|parts| is_own(parts, exchange)),
        };
        if own || is_trusted() { Ok(()) } else { Err(Self::refusal()) }
    }

    /// The check with the `App`'s origins, of a request that it concerns.
    #[cfg(feature = "sessions")]
    pub(crate) fn check_in_app(exchange: &Exchange) -> Result<(), AccessDenied> {
        match Self::concerns(exchange) {
            true => exchange.settings().parts.get().unwrap_or(&Self::default()).check(exchange),
            false => Ok(()),
        }
    }

    pub(crate) fn refusal() -> AccessDenied {
        AccessDenied::standard("a request from another site is refused")
    }
}

/// A proxy may put its upstream's name into `Host`, and may have ended TLS without saying so.
fn is_own((scheme, host): (&str, &str), exchange: &Exchange) -> bool {
    let public = exchange.origin();
    if public.host().is_some_and(|ours| host.eq_ignore_ascii_case(ours)) {
        if scheme.eq_ignore_ascii_case(public.scheme()) {
            return true;
        }
        // Anyone on the visitor's network can write a page that comes over plain HTTP.
        if public.is_https() && scheme.eq_ignore_ascii_case("http") {
            return false;
        }
    }
    let received = exchange.authority();
    received.is_some_and(|ours| host.eq_ignore_ascii_case(without_default_port(scheme, ours)))
}

/// A browser leaves it out of `Origin`, and a proxy may write it into `Host`.
fn without_default_port<'a>(scheme: &str, authority: &'a str) -> &'a str {
    match authority.rsplit_once(':') {
        Some((host, "80")) if scheme.eq_ignore_ascii_case("http") => host,
        Some((host, "443")) if scheme.eq_ignore_ascii_case("https") => host,
        _ => authority,
    }
}
