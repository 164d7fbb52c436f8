//! Addresses and networks.

use std::net::{IpAddr, SocketAddr};

use axum::{
    extract::{ConnectInfo, connect_info::MockConnectInfo},
    http::request::Parts,
};
use ipnet::IpNet;

use crate::error::ConfigError;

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

/// The address of the connection's other end. A Unix peer has none.
pub(super) fn peer(head: &Parts) -> Option<IpAddr> {
    let real = head.extensions.get::<ConnectInfo<SocketAddr>>().map(|info| info.0);
    let peer = real.or_else(|| Some(head.extensions.get::<MockConnectInfo<SocketAddr>>()?.0))?;
    Some(peer.ip().to_canonical())
}

/// An address as a proxy writes it, perhaps with brackets and a port.
pub(super) fn node(text: &[u8]) -> Option<IpAddr> {
    let text = str::from_utf8(text).ok()?.trim();
    let without_port = match text.strip_prefix('[') {
        Some(bracketed) => bracketed.split_once(']')?.0,
        None => {
            text.split_once(':').filter(|(_, port)| !port.contains(':')).map_or(text, |pair| pair.0)
        }
    };
    without_port.parse().ok().map(|address: IpAddr| address.to_canonical())
}
