//! The scheme and host under which the client sees the application.

use std::{fmt, net::Ipv6Addr};

use super::{Exchange, ServerInfo, prefix};
use crate::error::ConfigError;

/// The scheme and host of a request as the client sees them, from [`Exchange::origin`].
///
/// It displays as `https://example.com`. Without a host it displays as nothing, so that a URL
/// built on it is a relative one.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[get_mapping("/feed")]
/// async fn feed(exchange: &mut Exchange) -> String {
///     format!("{}{}/articles/1", exchange.origin(), exchange.prefix())
/// }
/// ```
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    https: bool,
    /// The host is looked for only when it is wanted, since most callers want the scheme alone.
    exchange: &'a Exchange,
}

impl<'a> Origin<'a> {
    /// `http` or `https`.
    pub fn scheme(&self) -> &'static str {
        if self.https { "https" } else { "http" }
    }

    /// Whether the client's connection is encrypted.
    pub fn is_https(&self) -> bool {
        self.https
    }

    /// The host, with its port unless that is the scheme's default. `None` if the request names no
    /// host, or a malformed one.
    pub fn host(&self) -> Option<&'a str> {
        let proxies = &self.exchange.settings().proxies;
        let hosts = match &proxies.public_url {
            Some(url) => [Some(&*url.host), None],
            None => [proxies.host(&self.exchange.head), self.exchange.authority()],
        };
        let host = hosts.into_iter().flatten().find(|host| is_host(host))?;
        Some(host.strip_suffix(if self.https { ":443" } else { ":80" }).unwrap_or(host))
    }
}

impl fmt::Debug for Origin<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Origin").field("https", &self.https).field("host", &self.host()).finish()
    }
}

impl fmt::Display for Origin<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.host().map_or(Ok(()), |host| write!(f, "{}://{host}", self.scheme()))
    }
}

impl Exchange {
    /// The scheme and host as the client sees them: those of
    /// [`App::public_url`](crate::App::public_url), or else what a trusted proxy
    /// [reports](crate::App::forwarded_scheme), or else the request's own.
    ///
    /// A client can name any host. Set `public_url` before you put an origin in an email.
    pub fn origin(&self) -> Origin<'_> {
        let proxies = &self.settings().proxies;
        if let Some(url) = &proxies.public_url {
            return Origin { https: url.https, exchange: self };
        }
        let own_scheme = || match ServerInfo::of(&self.head) {
            Some(server) => server.tls,
            None => self.uri().scheme_str() == Some("https"),
        };
        Origin {
            https: proxies.scheme(&self.head).and_then(is_https).unwrap_or_else(own_scheme),
            exchange: self,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct PublicUrl {
    https: bool,
    host: String,
    /// Empty, or with a slash at its start and none at its end.
    pub(super) path: String,
}

impl PublicUrl {
    pub(crate) fn parse(text: &str) -> Result<Self, ConfigError> {
        let parts = || {
            let (scheme, rest) = text.split_once("://")?;
            let (host, path) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
            (scheme.starts_with(['h', 'H']) && is_host(host)).then_some(Self {
                https: is_https(scheme)?,
                host: host.to_ascii_lowercase(),
                path: prefix::checked(path)?.to_owned(),
            })
        };
        parts().ok_or_else(|| {
            ConfigError(format!(
                "`{text}` is not a public URL; write it like https://example.com or \
                 https://example.com/shop, in ASCII"
            ))
        })
    }
}

/// Some proxies report a WebSocket's handshake as `ws` or `wss`.
fn is_https(scheme: &str) -> Option<bool> {
    let schemes = [("https", true), ("http", false), ("wss", true), ("ws", false)];
    schemes.into_iter().find(|(name, _)| scheme.eq_ignore_ascii_case(name)).map(|(_, https)| https)
}

/// A name or an address, and perhaps a port: nothing that could change the rest of a URL.
fn is_host(text: &str) -> bool {
    let name = match text.rsplit_once(':') {
        Some((name, port)) if !port.starts_with('+') && port.parse::<u16>().is_ok() => name,
        _ => text,
    };
    let plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-._".contains(&byte);
    match name.strip_prefix('[').and_then(|name| name.strip_suffix(']')) {
        Some(address) => address.parse::<Ipv6Addr>().is_ok(),
        None => !name.is_empty() && name.bytes().all(plain),
    }
}
