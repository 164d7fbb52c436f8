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
/// range, whether the type is only included in it, and the type's name to break a tie.
pub(super) type Offer<'a> = (usize, bool, Option<&'a Mime>);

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
            return Some((anything.map_or(usize::MAX, |(place, _)| place), false, None));
        }
        let banned = |media: &Mime| {
            self.produces.iter().any(|range| range.negated && includes(&range.mime, media))
        };
        if self.produces.iter().all(|range| range.negated) {
            return wanted()
                .find(|(_, entry)| !banned(&entry.range))
                .map(|(place, _)| (place, true, None));
        }
        let offers = self.produces.iter().filter(|range| !range.negated).filter_map(
            |MediaRange { mime: offered, .. }| {
                // The most specific range that holds a type gives its quality, which may be zero.
                let holding = accepted
                    .iter()
                    .enumerate()
                    .filter(|(_, entry)| includes(&entry.range, offered));
                let nearest = holding.min_by_key(|(_, entry)| Reverse(specificity(&entry.range)));
                let inside = wanted()
                    .find(|(_, entry)| includes(offered, &entry.range) && !banned(&entry.range));
                let (place, entry) = nearest.filter(|(_, entry)| entry.quality > 0).or(inside)?;
                Some((place, entry.range.essence_str() != offered.essence_str(), Some(offered)))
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

    pub(super) fn params_hold(&self, exchange: &Exchange) -> bool {
        let parameters = &exchange.carried.parameters;
        self.params.iter().all(|Condition { name, value, negated }| {
            // An image button named `save` is sent as `save.x` and `save.y`.
            let is_named =
                |own: &str| matches!(own.strip_prefix(&**name), Some("" | ".x" | ".y" | "[]"));
            let holds = match value {
                Some(value) => parameters.get(name) == Some(value),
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
