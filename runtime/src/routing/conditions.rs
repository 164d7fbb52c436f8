//! What a mapping asks of a request beside its path.

use std::{cell::OnceCell, cmp::Reverse};

use axum::http::{Method, header};
use axum_mvc_pattern::{Condition, MediaRange};
use mime::Mime;

use super::accept::{self, Accepted, includes, specificity};
use crate::exchange::Exchange;

#[derive(Clone, Default)]
pub(crate) struct Conditions {
    /// None stands for all but OPTIONS.
    pub(crate) methods: Vec<Method>,
    pub(crate) params: Vec<Condition>,
    pub(crate) headers: Vec<Condition>,
    pub(crate) consumes: Vec<MediaRange>,
    pub(crate) produces: Vec<MediaRange>,
    /// Then `consumes` does not apply to a request with no body.
    pub(crate) body_is_optional: bool,
}

/// A request, with the headers that several mappings may ask about parsed once.
pub(super) struct Asked<'a> {
    pub(super) exchange: &'a Exchange,
    content_type: OnceCell<Option<Mime>>,
    accepted: OnceCell<Vec<Accepted>>,
}

impl<'a> Asked<'a> {
    #[inline]
    pub(super) fn new(exchange: &'a Exchange) -> Self {
        Self { exchange, content_type: OnceCell::new(), accepted: OnceCell::new() }
    }

    fn accepted(&self) -> &[Accepted] {
        self.accepted.get_or_init(|| accept::parse(self.exchange.headers()))
    }

    fn content_type(&self) -> Option<&Mime> {
        let parse = || match self.exchange.headers().contains_key(header::CONTENT_TYPE) {
            true => self.exchange.content_type(),
            false => Some(mime::APPLICATION_OCTET_STREAM),
        };
        self.content_type.get_or_init(parse).as_ref()
    }

    fn has_body(&self) -> bool {
        let headers = self.exchange.headers();
        headers.get(header::CONTENT_LENGTH).map_or_else(
            || {
                headers.contains_key(header::TRANSFER_ENCODING)
                    || headers.contains_key(header::CONTENT_TYPE)
            },
            |length| length != "0",
        )
    }
}

/// How well `produces` suits `Accept`; the smaller the better. It is the place of the accepted
/// range, how the type fits it, and the type's name to break a tie.
pub(super) type Offer<'a> = (usize, Fit, Option<&'a Mime>);

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    #[default]
    Equal,
    /// The same type, without a parameter that the range has.
    Variant,
    /// One type of a range with a wildcard.
    Included,
    /// The mapping names no one type.
    Open,
}

impl Fit {
    fn of(offered: &Mime, range: &Mime) -> Self {
        match offered.essence_str() == range.essence_str() {
            true if accept::is_variant(range, offered) => Self::Variant,
            true => Self::Equal,
            false if offered.subtype() == mime::STAR => Self::Open,
            false => Self::Included,
        }
    }
}

impl Conditions {
    /// 0 for a declared method, 1 for HEAD by way of GET, 2 where none is declared.
    #[inline]
    pub(super) fn method(&self, method: &Method) -> Option<u8> {
        match &*self.methods {
            [] => (method != Method::OPTIONS).then_some(2),
            declared if declared.contains(method) => Some(0),
            declared => (method == Method::HEAD && declared.contains(&Method::GET)).then_some(1),
        }
    }

    /// As [`method`](Self::method), where a WebSocket over HTTP/2 goes by way of GET too.
    #[inline]
    pub(super) fn method_of(&self, exchange: &Exchange) -> Option<u8> {
        self.method(exchange.method()).or_else(|| {
            (exchange.stands_for_get() && self.methods.contains(&Method::GET)).then_some(1)
        })
    }

    pub(super) fn are_trivial(&self) -> bool {
        self.params.is_empty()
            && self.headers.is_empty()
            && self.consumes.is_empty()
            && self.produces.is_empty()
    }

    pub(super) fn consumes(&self, asked: &Asked<'_>) -> Option<Reverse<usize>> {
        if self.consumes.is_empty() || self.body_is_optional && !asked.has_body() {
            return Some(Reverse(0));
        }
        let sent = asked.content_type()?;
        if self.consumes.iter().any(|range| range.negated && includes(&range.mime, sent)) {
            return None;
        }
        let mut wanted = self.consumes.iter().filter(|range| !range.negated).peekable();
        if wanted.peek().is_none() {
            return Some(Reverse(1));
        }
        wanted
            .filter(|range| includes(&range.mime, sent))
            .map(|range| Reverse(1 + specificity(&range.mime)))
            .min()
    }

    pub(super) fn produces(&self, asked: &Asked<'_>) -> Option<Offer<'_>> {
        let accepted = asked.accepted();
        let wanted = || accepted.iter().enumerate().filter(|(_, entry)| entry.quality > 0);
        if self.produces.is_empty() {
            let anything = wanted().find(|(_, entry)| entry.range.type_() == mime::STAR);
            return Some((anything.map_or(usize::MAX, |(place, _)| place), Fit::Equal, None));
        }
        let banned = |media: &Mime| {
            self.produces.iter().any(|range| range.negated && includes(&range.mime, media))
        };
        if self.produces.iter().all(|range| range.negated) {
            return wanted()
                .find(|(_, entry)| !banned(&entry.range))
                .map(|(place, _)| (place, Fit::Open, None));
        }
        let offers = self.produces.iter().filter(|range| !range.negated).flat_map(
            |MediaRange { mime: offered, .. }| {
                let around =
                    accept::nearest(accepted, offered).filter(|(_, entry)| entry.quality > 0);
                let inside = wanted().find(|(_, entry)| {
                    offered.subtype() == mime::STAR
                        && includes(offered, &entry.range)
                        && !banned(&entry.range)
                });
                let ranges = around.into_iter().chain(inside);
                ranges.map(move |(place, entry)| {
                    (place, Fit::of(offered, &entry.range), Some(offered))
                })
            },
        );
        offers.min()
    }

    pub(super) fn headers_hold(&self, exchange: &Exchange) -> bool {
        self.headers.iter().all(|Condition { name, value, negated }| {
            let first = exchange.headers().get(name);
            first.is_some_and(|first| {
                value.as_ref().is_none_or(|value| first.as_bytes() == value.as_bytes())
            }) != *negated
        })
    }

    /// Whether each header that must be there is in this request, or announced by this preflight.
    pub(super) fn headers_are_announced(&self, exchange: &Exchange) -> bool {
        let headers = exchange.headers();
        let is_announced = |name: &str| {
            let lines = headers.get_all(header::ACCESS_CONTROL_REQUEST_HEADERS).iter();
            lines
                .flat_map(|line| line.as_bytes().split(|&byte| byte == b','))
                .any(|own| own.trim_ascii().eq_ignore_ascii_case(name.as_bytes()))
        };
        self.headers.iter().all(|Condition { name, negated, .. }| {
            *negated || headers.contains_key(name) || is_announced(name)
        })
    }

    pub(super) fn params_hold(&self, exchange: &Exchange) -> bool {
        let parameters = &exchange.data.parameters;
        self.params.iter().all(|Condition { name, value, negated }| {
            // An image button named `save` is sent as `save.x` and `save.y`.
            let is_named =
                |own: &str| matches!(own.strip_prefix(&**name), Some("" | ".x" | ".y" | "[]"));
            let holds = match value {
                Some(value) => parameters
                    .iter()
                    .find(|(own, _)| matches!(own.strip_prefix(&**name), Some("" | "[]")))
                    .is_some_and(|(_, first)| first == value),
                None => parameters.iter().any(|(own, _)| is_named(own)),
            };
            holds != *negated
        })
    }

    /// The part of the rank that no request changes; the smaller the better.
    pub(crate) fn weight(&self) -> impl Ord + use<> {
        let of = |list: &[Condition]| {
            Reverse((
                list.len(),
                list.iter()
                    .filter(|condition| condition.value.is_some() && !condition.negated)
                    .count(),
            ))
        };
        (of(&self.params), of(&self.headers))
    }
}
