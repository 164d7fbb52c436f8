//! Choosing a request's language, and saying so in the response.

use std::sync::{Arc, atomic::Ordering::Relaxed};

use axum::{
    http::{HeaderValue, header},
    response::Response,
};
use percent_encoding::percent_decode_str;

use super::{
    Locale,
    catalog::{Catalog, DEFAULT},
    locale::Chosen,
};
use crate::{
    error::{Exception, Translator},
    exchange::Exchange,
    interceptor::{Flow, Interceptor},
};

/// The name of the query parameter and of the cookie.
const NAME: &str = "lang";
const YEAR: u32 = 365 * 24 * 60 * 60;
const MOST_RANGES: usize = 32;

/// The first interceptor of an `App` that has messages.
pub(crate) struct Language(pub(crate) Arc<Catalog>);

impl Language {
    /// The query is read apart from binding, so that its limits and faults do not apply here.
    fn switched(&self, exchange: &Exchange) -> Option<usize> {
        let pairs = exchange.uri().query()?.rsplit('&');
        let mut tags = pairs.filter_map(|pair| pair.strip_prefix(NAME)?.strip_prefix('='));
        self.0.find(&percent_decode_str(tags.next()?).decode_utf8().ok()?)
    }

    fn accepted(&self, exchange: &Exchange) -> Option<usize> {
        let lines = exchange.headers().get_all(header::ACCEPT_LANGUAGE).iter();
        let ranges = lines.flat_map(|line| line.as_bytes().split(|&byte| byte == b','));
        let weighed = ranges.take(MOST_RANGES).filter_map(|range| {
            let range = str::from_utf8(range).ok()?;
            let (tag, weight) = range.split_once(';').unwrap_or((range, "q=1"));
            let (_, weight) =
                weight.split_once('=').filter(|(q, _)| q.trim().eq_ignore_ascii_case("q"))?;
            let weight = weight.trim().parse::<f32>().ok().filter(|q| *q > 0.0 && *q <= 1.0)?;
            Some((if tag.trim() == "*" { DEFAULT } else { self.0.find(tag)? }, weight))
        });
        let best = weighed.reduce(|best, next| if next.1 > best.1 { next } else { best });
        best.map(|(language, _)| language)
    }
}

impl Interceptor for Language {
    fn runs_early(&self) -> bool {
        true
    }

    fn runs_once_per_request(&self) -> bool {
        true
    }

    async fn pre_handle(&self, exchange: &mut Exchange) -> Result<Flow, Exception> {
        let switched = self.switched(exchange);
        let kept = || self.0.find(&exchange.cookie(NAME)?);
        let language =
            switched.or_else(kept).or_else(|| self.accepted(exchange)).unwrap_or(DEFAULT);
        let (catalog, is_switched) = (self.0.clone(), switched.is_some());
        let chosen = Arc::new(Chosen { catalog, language, is_switched, is_used: false.into() });
        #[cfg(feature = "views")]
        exchange.data.locals.insert(super::templates::globals(Locale(chosen.clone())));
        exchange.data.locals.insert(Translator(chosen.clone()));
        exchange.data.locals.insert(Locale(chosen));
        Ok(Flow::Continue)
    }

    async fn on_response(
        &self,
        exchange: &mut Exchange,
        response: &mut Response,
    ) -> Result<(), Exception> {
        let Some(locale) = exchange.data.locals.get::<Locale>() else { return Ok(()) };
        let (tag, headers) = (locale.language(), response.headers_mut());
        if locale.0.is_switched {
            let secure = if exchange.origin().is_https() { "; Secure" } else { "" };
            let cookie =
                format!("{NAME}={tag}; Max-Age={YEAR}; Path=/; HttpOnly; SameSite=Lax{secure}");
            headers.append(header::SET_COOKIE, cookie.try_into()?);
        }
        if locale.0.is_used.load(Relaxed) {
            headers.entry(header::CONTENT_LANGUAGE).or_insert(tag.try_into()?);
            headers.append(header::VARY, HeaderValue::from_static("accept-language, cookie"));
        }
        Ok(())
    }
}
