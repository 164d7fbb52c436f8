//! Finding the client's address behind proxies.

use std::{
    iter,
    net::{IpAddr, SocketAddr},
};

use axum::{
    extract::{ConnectInfo, connect_info::MockConnectInfo},
    http::request::Parts,
};
use ipnet::IpNet;

use crate::error::ConfigError;

/// The header in which [trusted proxies](crate::App::trusted_proxies) report the client. Only the
/// one that is named is read: a proxy passes the other on as the client wrote it.
///
/// ```
/// use axum_mvc::{App, ForwardedHeader};
///
/// App::new().trusted_proxies(ForwardedHeader::Forwarded, ["10.0.0.0/8"]).build()?;
/// # Ok::<(), axum_mvc::BuildError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ForwardedHeader {
    /// `X-Forwarded-For`.
    XForwardedFor,
    /// `Forwarded`, of RFC 7239.
    Forwarded,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Networks(Vec<IpNet>);

impl Networks {
    pub(crate) fn parse(texts: impl IntoIterator<Item: AsRef<str>>) -> Result<Self, ConfigError> {
        let parse = |text: &str| {
            let network = text.parse().or_else(|_| text.parse::<IpAddr>().map(IpNet::from));
            network.map(unmapped).map_err(|_| {
                ConfigError(format!(
                    "`{text}` is neither an address nor a network like 192.0.2.0/24"
                ))
            })
        };
        texts
            .into_iter()
            .map(|text| parse(text.as_ref().trim()))
            .collect::<Result<_, _>>()
            .map(Self)
    }

    pub(crate) fn extend(&mut self, other: &Self) {
        self.0.extend(&other.0);
    }

    pub(crate) fn contains(&self, address: IpAddr) -> bool {
        self.0.iter().any(|network| network.contains(&address))
    }
}

/// Clients are compared in their IPv4 form, so `::ffff:192.0.2.9` in a rule must be too.
fn unmapped(network: IpNet) -> IpNet {
    match (network, network.addr().to_canonical(), network.prefix_len().checked_sub(96)) {
        (IpNet::V6(_), v4 @ IpAddr::V4(_), Some(length)) => {
            IpNet::new(v4, length).unwrap_or(network)
        }
        _ => network,
    }
}

#[derive(Clone, Debug)]
pub(crate) struct TrustedProxies {
    pub(crate) header: ForwardedHeader,
    pub(crate) networks: Networks,
}

pub(super) fn client(head: &Parts, proxies: Option<&TrustedProxies>) -> Option<IpAddr> {
    let real = head.extensions.get::<ConnectInfo<SocketAddr>>().map(|info| info.0);
    let peer = real.or_else(|| Some(head.extensions.get::<MockConnectInfo<SocketAddr>>()?.0))?;
    let mut client = peer.ip().to_canonical();
    let Some(TrustedProxies { header, networks }) = proxies else { return Some(client) };
    let name = match header {
        ForwardedHeader::XForwardedFor => "x-forwarded-for",
        ForwardedHeader::Forwarded => "forwarded",
    };
    let lines = head.headers.get_all(name).iter().rev();
    for hop in lines.flat_map(|line| from_the_right(line.as_bytes(), b',')) {
        if !networks.contains(client) {
            break;
        }
        client = match header {
            _ if hop.trim_ascii().is_empty() => continue,
            ForwardedHeader::XForwardedFor => node(hop)?,
            ForwardedHeader::Forwarded => node(forwarded_for(hop)?)?,
        };
    }
    Some(client)
}

/// Splits outside quotes, since a proxy may quote the client's `Host`, separators and all. It starts
/// at the right, so that an open quote from the client has no bearing on what the proxies appended.
fn from_the_right(text: &[u8], separator: u8) -> impl Iterator<Item = &[u8]> {
    let mut left = Some(text);
    iter::from_fn(move || {
        let (text, mut quoted) = (left.take()?, false);
        for (at, &byte) in text.iter().enumerate().rev() {
            if byte == b'"' {
                quoted = !quoted || text[..at].ends_with(b"\\");
            } else if byte == separator && !quoted {
                left = Some(&text[..at]);
                return Some(&text[at + 1..]);
            }
        }
        Some(text)
    })
}

fn forwarded_for(element: &[u8]) -> Option<&[u8]> {
    let mut values = from_the_right(element, b';').filter_map(|pair| {
        let (name, value) = pair.trim_ascii().split_at_checked(4)?;
        name.eq_ignore_ascii_case(b"for=").then_some(value)
    });
    let value = values.next()?;
    let unquoted = value.strip_prefix(b"\"").and_then(|value| value.strip_suffix(b"\""));
    values.next().is_none().then(|| unquoted.unwrap_or(value))
}

fn node(text: &[u8]) -> Option<IpAddr> {
    let text = str::from_utf8(text).ok()?.trim();
    let without_port = match text.strip_prefix('[') {
        Some(bracketed) => bracketed.split_once(']')?.0,
        None => {
            text.split_once(':').filter(|(_, port)| !port.contains(':')).map_or(text, |pair| pair.0)
        }
    };
    without_port.parse().ok().map(|address: IpAddr| address.to_canonical())
}
