//! Whose request it is.

use std::{
    fmt,
    net::{IpAddr, Ipv6Addr},
    sync::Arc,
};

use crate::Exchange;

type KeyOf = dyn Fn(&Exchange) -> Option<String> + Send + Sync;

#[derive(Clone)]
pub(super) enum CountBy {
    Caller,
    Address,
    Key(Arc<KeyOf>),
}

#[derive(Hash)]
pub(super) enum Client<'a> {
    Key(String),
    Caller { via: &'a str, name: &'a str },
    Address(Option<IpAddr>),
}

impl CountBy {
    pub(super) fn client<'a>(&self, exchange: &'a Exchange) -> Client<'a> {
        if let Self::Key(of) = self
            && let Some(key) = of(exchange)
        {
            return Client::Key(key);
        }
        match exchange.caller().filter(|_| !matches!(self, Self::Address)) {
            Some(caller) => {
                Client::Caller { via: caller.via().unwrap_or_default(), name: caller.name() }
            }
            None => Client::Address(exchange.client_ip().map(network)),
        }
    }
}

/// Whoever has one IPv6 address has all of its /64.
fn network(address: IpAddr) -> IpAddr {
    match address.to_canonical() {
        IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
        address => address,
    }
}

/// A stored format: a shared count's key is a hash of this.
impl fmt::Display for Client<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Key(key) => write!(f, "key:{key}"),
            Self::Caller { via, name } => write!(f, "caller:{via}\n{name}"),
            Self::Address(Some(address)) => write!(f, "address:{address}"),
            Self::Address(None) => f.write_str("address:"),
        }
    }
}
