//! Keeping caches from storing what was answered to one caller.
//!
//! A shared cache stores no answer to a request that has `Authorization`. It knows nothing of
//! cookies, API keys and tokens in the query.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

use axum::http::{HeaderMap, HeaderValue, header};

use super::{Registered, TokenSource, source::Place};
use crate::exchange::{Exchange, RequestData};

/// In an `App`'s settings, it turns this off.
#[derive(Clone)]
pub(crate) struct NoCacheControl;

/// Marks a request with credentials that caches do not know, and tells whether they shape the answer.
#[derive(Clone)]
pub(crate) struct PrivateAnswer(Arc<AtomicBool>);

impl PrivateAnswer {
    pub(crate) fn expect(exchange: &mut Exchange, is_used: bool) {
        if exchange.settings().parts.get::<NoCacheControl>().is_none() {
            let mark = exchange.data.locals.get_or_insert_with(|| Self(Arc::default()));
            mark.0.fetch_or(is_used, Ordering::Relaxed);
        }
    }

    /// For layers and extractors, which the check in front of them knows nothing of.
    pub(super) fn confirm(request: &RequestData) {
        request.locals.get::<Self>().inspect(|mark| mark.0.store(true, Ordering::Relaxed));
    }

    #[inline]
    pub(crate) fn of(exchange: &Exchange) -> Option<&Self> {
        exchange.data.locals.get()
    }

    /// An answer that has a validator may stay in the browser, which asks again before it shows it.
    pub(crate) fn add_cache_control(&self, headers: &mut HeaderMap) {
        if self.0.load(Ordering::Relaxed) {
            let has_validator =
                headers.contains_key(header::ETAG) || headers.contains_key(header::LAST_MODIFIED);
            let value = if has_validator { "private, no-cache" } else { "no-store" };
            headers.entry(header::CACHE_CONTROL).or_insert(HeaderValue::from_static(value));
        }
    }
}

fn is_known_to_caches(source: &TokenSource) -> bool {
    source.place == Place::Scheme
        || source.place == Place::Header && source.name.eq_ignore_ascii_case("authorization")
}

impl Registered {
    /// Whether it can find a caller by something other than `Authorization`.
    pub(crate) fn may_pass_caches(&self) -> bool {
        self.sources.is_empty() || !self.sources.iter().all(is_known_to_caches)
    }

    /// Whether it did. One that names no source may have.
    pub(super) fn passed_caches(&self, exchange: &Exchange) -> bool {
        match self.sources.iter().find(|source| source.find(exchange).is_some()) {
            Some(source) => !is_known_to_caches(source),
            None => {
                !exchange.headers().contains_key(header::AUTHORIZATION)
                    || exchange.headers().contains_key(header::COOKIE)
            }
        }
    }
}
