//! Which peers are proxies, and what they report of the client's request.

use std::{iter, net::IpAddr};

use axum::http::request::Parts;

use super::{Exchange, Networks, PublicUrl, ServerInfo, address};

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

/// What stands between the clients and an application.
#[derive(Clone, Debug, Default)]
pub(crate) struct Proxies {
    pub(crate) networks: Networks,
    /// The header of the proxies in `networks`.
    pub(crate) tcp: Option<ForwardedHeader>,
    /// The header of a Unix peer, if that is trusted.
    pub(crate) unix: Option<ForwardedHeader>,
    pub(crate) reads_scheme: bool,
    pub(crate) reads_host: bool,
    pub(crate) reads_prefix: bool,
    pub(crate) public_url: Option<PublicUrl>,
}

impl Proxies {
    /// The header in which the request's peer reports, if that is a trusted proxy.
    fn header_of_peer(&self, head: &Parts) -> Option<ForwardedHeader> {
        match address::peer(head) {
            Some(peer) => self.tcp.filter(|_| self.networks.contains(peer)),
            None => self.unix.filter(|_| ServerInfo::of(head).is_some_and(|server| server.unix)),
        }
    }

    /// The client's address, and the element of the header that names it.
    fn client<'a>(&self, head: &'a Parts) -> (Option<IpAddr>, Option<&'a [u8]>) {
        let (mut client, mut naming) = (address::peer(head), None);
        let Some(header) = self.header_of_peer(head) else { return (client, None) };
        let name = match header {
            ForwardedHeader::XForwardedFor => "x-forwarded-for",
            ForwardedHeader::Forwarded => "forwarded",
        };
        for element in elements(head, name) {
            naming = Some(element);
            client = match header {
                ForwardedHeader::XForwardedFor => address::node(element),
                ForwardedHeader::Forwarded => parameter(element, "for=").and_then(address::node),
            };
            if !client.is_some_and(|client| self.networks.contains(client)) {
                break;
            }
        }
        (client, naming)
    }

    /// A value from a trusted proxy: of this `X-Forwarded-` header, or this part of `Forwarded`.
    fn reported<'a>(&self, head: &'a Parts, header: &str, name: &str) -> Option<&'a str> {
        let value = match self.header_of_peer(head)? {
            ForwardedHeader::XForwardedFor => elements(head, header).next()?,
            ForwardedHeader::Forwarded => parameter(self.client(head).1?, name)?,
        };
        str::from_utf8(value).ok()
    }

    pub(super) fn scheme<'a>(&self, head: &'a Parts) -> Option<&'a str> {
        self.reads_scheme.then(|| self.reported(head, "x-forwarded-proto", "proto="))?
    }

    pub(super) fn host<'a>(&self, head: &'a Parts) -> Option<&'a str> {
        self.reads_host.then(|| self.reported(head, "x-forwarded-host", "host="))?
    }

    /// `Forwarded` has no part for a prefix, so both kinds of proxy use this header.
    pub(super) fn prefix<'a>(&self, head: &'a Parts) -> Option<&'a str> {
        self.reads_prefix.then(|| self.header_of_peer(head))??;
        str::from_utf8(elements(head, "x-forwarded-prefix").next()?).ok()
    }
}

impl Exchange {
    /// The client's address: the peer's, or the one that a
    /// [trusted proxy](crate::App::trusted_proxies) reports. `None` when it is unknown.
    pub fn client_ip(&self) -> Option<IpAddr> {
        self.settings().proxies.client(&self.head).0
    }

    /// Whether the request came from a proxy that [`App::trusted_proxies`](crate::App::trusted_proxies)
    /// or [`App::trusted_unix_proxy`](crate::App::trusted_unix_proxy) names.
    pub fn peer_is_trusted_proxy(&self) -> bool {
        self.settings().proxies.header_of_peer(&self.head).is_some()
    }
}

/// The elements of a list header, the nearest proxy's first.
fn elements<'a>(head: &'a Parts, name: &str) -> impl Iterator<Item = &'a [u8]> + use<'a> {
    let lines = head.headers.get_all(name).into_iter().rev();
    let elements = lines.flat_map(|line| from_the_right(line.as_bytes(), b','));
    elements.map(<[u8]>::trim_ascii).filter(|element| !element.is_empty())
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

/// The value in an element of `Forwarded` after a name and its `=`, unless it is given twice.
fn parameter<'a>(element: &'a [u8], name: &str) -> Option<&'a [u8]> {
    let mut values = from_the_right(element, b';').filter_map(|pair| {
        let (own, value) = pair.trim_ascii().split_at_checked(name.len())?;
        own.eq_ignore_ascii_case(name.as_bytes()).then_some(value)
    });
    let value = values.next()?;
    let unquoted = value.strip_prefix(b"\"").and_then(|value| value.strip_suffix(b"\""));
    values.next().is_none().then(|| unquoted.unwrap_or(value))
}
