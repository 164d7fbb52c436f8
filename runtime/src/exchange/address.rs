//! Finding the client's address behind proxies.

use std::net::{IpAddr, SocketAddr};

use axum::{
    extract::{ConnectInfo, connect_info::MockConnectInfo},
    http::request::Parts,
};
use ipnet::IpNet;

use crate::error::ConfigError;

/// The header in which [trusted proxies](crate::App::trusted_proxies) report the client. Only the
/// one that is named is read: a proxy passes the other on as the client wrote it.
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
    // Read from the right and split at every comma, so that nothing the client wrote, not even an
    // open quote, bears on the entries that the proxies appended.
    let lines = head.headers.get_all(name).iter().rev();
    for hop in lines.flat_map(|line| line.as_bytes().rsplit(|&byte| byte == b',')) {
        if !networks.contains(client) {
            break;
        }
        let hop = str::from_utf8(hop).ok()?.trim();
        client = match header {
            _ if hop.is_empty() => continue,
            ForwardedHeader::XForwardedFor => node(hop)?,
            ForwardedHeader::Forwarded => node(forwarded_for(hop)?)?,
        };
    }
    Some(client)
}

fn forwarded_for(element: &str) -> Option<&str> {
    let mut pairs = element.split(';').filter_map(|pair| pair.split_once('='));
    let mut values = pairs.by_ref().filter(|(name, _)| name.trim().eq_ignore_ascii_case("for"));
    let (_, value) = values.next()?;
    values.next().is_none().then(|| value.trim().trim_matches('"'))
}

fn node(text: &str) -> Option<IpAddr> {
    let without_port = match text.strip_prefix('[') {
        Some(bracketed) => bracketed.split_once(']')?.0,
        None => {
            text.split_once(':').filter(|(_, port)| !port.contains(':')).map_or(text, |pair| pair.0)
        }
    };
    without_port.parse().ok().map(|address: IpAddr| address.to_canonical())
}
