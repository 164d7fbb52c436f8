//! Matching a request against the mappings that could take it.

use std::sync::Arc;

use axum::{
    http::{Method, StatusCode},
    response::Response,
};

use super::{
    Route, Table, TrailingSlash,
    choice::{Choice, Path, Taken, choose, unrivalled},
    cors, no_match,
    trailing_slash::{redirect, toggled},
    vary,
};
use crate::{
    error::{Exception, HttpError, NoMapping},
    exchange::{Automatic, Exchange},
    pipeline::{Cors, Endpoint, Matched, Negotiated, preflight_method},
};

pub(crate) struct Candidates {
    /// The routes that a path can match as it was sent.
    pub(super) routes: Vec<Arc<Route>>,
    /// Those and the ones that it can match once decoded, which axum cannot tell from its bytes.
    pub(super) decoded_routes: Vec<Arc<Route>>,
    reads_params: bool,
    /// The literal pattern of all the routes, if a path that spells it so needs no matching.
    verbatim: Option<String>,
}

impl Candidates {
    pub(crate) fn new(routes: Vec<Arc<Route>>, decoded_routes: Vec<Arc<Route>>) -> Self {
        let reads_params = decoded_routes.iter().any(|route| !route.conditions.params.is_empty());
        let first = routes.first().and_then(|route| route.verbatim());
        let verbatim = first.filter(|_| routes.iter().all(|route| route.verbatim() == first));
        let verbatim = verbatim.map(str::to_owned);
        Self { routes, decoded_routes, reads_params, verbatim }
    }

    fn routes_for(&self, path: &str) -> &[Arc<Route>] {
        if self.routes.len() < self.decoded_routes.len() && path.contains('%') {
            &self.decoded_routes
        } else {
            &self.routes
        }
    }

    #[inline]
    pub(super) fn match_at_once(
        &self,
        table: &Table,
        exchange: &mut Exchange,
    ) -> Option<&Arc<Endpoint>> {
        if self.reads_params {
            // The App's limits apply to the query.
            exchange.data.route = Some(table.unmatched.info.clone());
            exchange.load_query().ok()?;
        }
        if exchange.method() == Method::OPTIONS {
            return None;
        }
        let raw = exchange.uri().path();
        if self.verbatim.as_deref() == Some(raw)
            && let Some(route) = unrivalled(&self.routes, exchange)
        {
            return Some(&route.endpoint);
        }
        let choice = choose(self.routes_for(raw), &Path::new(raw)?, exchange);
        let Choice::Route(route, taken) = choice else { return None };
        taken.put_in(exchange);
        Some(&route.endpoint)
    }

    pub(super) async fn match_fully<'a>(
        &'a self,
        table: &'a Table,
        exchange: &mut Exchange,
    ) -> Matched<'a> {
        exchange.data.route = Some(table.unmatched.info.clone());
        let raw = exchange.uri().path().to_owned();
        let other = toggled(&raw).filter(|_| table.trailing_slash != TrailingSlash::Significant);
        let Some(mut path) = Path::new(&raw) else {
            let message = "the path is not percent-encoded UTF-8";
            return table.no_mapping(
                exchange,
                NoMapping::new(StatusCode::BAD_REQUEST, message),
                None,
            );
        };
        let (mut routes, mut moved) = (self.routes_for(&raw), false);
        let is_mapped = |routes: &[Arc<Route>], path: &Path<'_>| {
            routes.iter().any(|route| route.locate(path, exchange).is_some())
        };
        if let Some(other) = other.as_deref().and_then(Path::new)
            && !is_mapped(routes, &path)
            && is_mapped(&self.decoded_routes, &other)
        {
            (routes, path) = (&self.decoded_routes, other);
            moved = table.trailing_slash == TrailingSlash::Redirect;
        }
        let policy = |exchange: &Exchange| cors::policy(routes, &path, exchange);
        let is_preflight = preflight_method(exchange).is_some();
        if is_preflight && let Some(cors) = policy(exchange) {
            return table.automatic(exchange, Response::default(), Some(cors));
        }
        // Browsers would read a `Location` that starts so as another site's.
        if moved && path.raw[1..].starts_with(['/', '\\']) {
            return table.no_mapping(exchange, NoMapping::not_found(), None);
        }
        if moved {
            let (answer, cors) = (redirect(exchange, path.raw), policy(exchange));
            return table.automatic(exchange, answer, cors);
        }
        let error = match choose_with_form(routes, &path, exchange).await {
            Ok(Ok((route, taken))) => {
                taken.put_in(exchange);
                return (&route.endpoint).into();
            }
            Ok(Err(error)) => error,
            Err(error) => return table.failure(error, policy(exchange)),
        };
        let vary = vary::by_conditions(routes, &path, exchange);
        if !vary.is_empty() {
            exchange.data.locals.insert(Negotiated { vary });
        }
        match &table.fallback {
            Some(fallback) if error.status() == StatusCode::NOT_FOUND && is_plain(&path) => {
                match &fallback.cors {
                    Some(cors) if is_preflight => {
                        table.automatic(exchange, Response::default(), Some(cors))
                    }
                    _ => fallback.into(),
                }
            }
            _ => {
                let cors = policy(exchange);
                table.no_mapping(exchange, error, cors)
            }
        }
    }
}

impl Table {
    fn automatic<'a>(
        &'a self,
        exchange: &mut Exchange,
        answer: Response,
        cors: Option<&'a Cors>,
    ) -> Matched<'a> {
        exchange.data.locals.insert(Automatic);
        Matched { endpoint: &self.automatic, cors, unmapped: Some(Box::new(Ok(answer))) }
    }

    fn failure<'a>(&'a self, error: Exception, cors: Option<&'a Cors>) -> Matched<'a> {
        let cors = cors.or(self.unmatched.cors.as_ref());
        Matched { endpoint: &self.unmatched, cors, unmapped: Some(Box::new(Err(error))) }
    }

    fn no_mapping<'a>(
        &'a self,
        exchange: &mut Exchange,
        error: NoMapping,
        cors: Option<&'a Cors>,
    ) -> Matched<'a> {
        let asks_options = exchange.method() == Method::OPTIONS
            && error.status() == StatusCode::METHOD_NOT_ALLOWED;
        exchange.data.locals.insert(error.clone());
        if asks_options { (&self.options).into() } else { self.failure(error.into(), cors) }
    }
}

/// The form is read only if a `params` condition decides the choice, or the error.
async fn choose_with_form<'r>(
    routes: &'r [Arc<Route>],
    path: &Path<'_>,
    exchange: &mut Exchange,
) -> Result<Result<(&'r Route, Taken), NoMapping>, Exception> {
    if routes.iter().any(|route| !route.conditions.params.is_empty()) {
        exchange.load_query()?;
    }
    let decide = |exchange: &Exchange| match choose(routes, path, exchange) {
        Choice::Route(route, taken) => Some(Ok((route, taken))),
        Choice::NeedsForm => None,
        Choice::None => no_match::explain(routes, path, exchange).map(Err),
    };
    if let Some(decision) = decide(exchange) {
        return Ok(decision);
    }
    let mut handlers = routes.iter().flat_map(|route| &route.endpoint.info.handler);
    let keep_raw = handlers.any(|handler| handler.reads_raw_body);
    exchange.load_form(keep_raw).await?;
    Ok(decide(exchange).unwrap_or_else(|| Err(NoMapping::not_found())))
}

/// A file service would resolve any of these to another path than the access rules were shown.
fn is_plain(path: &Path<'_>) -> bool {
    let last = path.segments.len() - 1;
    path.raw.starts_with('/')
        && path.segments.iter().enumerate().all(|(at, segment)| {
            !matches!(&**segment, "." | "..")
                && !segment.contains(['/', '\\', '\0'])
                && (at == last || !segment.is_empty())
        })
}
