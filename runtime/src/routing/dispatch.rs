//! Taking a request from axum's router to an endpoint.

use std::{convert::Infallible, sync::Arc};

use axum::{
    extract::Request,
    http::{HeaderValue, Method, StatusCode, header},
    response::{IntoResponse, Response},
};
use axum_mvc_pattern::Segment;
use tracing::{Instrument, level_filters::LevelFilter};

use super::{
    Cors, Endpoint, Route,
    choice::{Choice, Negotiated, Path, Taken, choose, unrivalled},
    cors::{self, preflight_method},
    no_match,
};
use crate::{
    error::{Exception, HttpError, NoMapping},
    exchange::Exchange,
    interceptor::Flight,
    response::LocalRedirect,
};

/// What a path gets that differs from a mapping's only by a slash at its end.
///
/// ```
/// use axum_mvc::{App, TrailingSlash};
///
/// let app = App::new().trailing_slash(TrailingSlash::Redirect);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TrailingSlash {
    /// A 404: they are two paths.
    #[default]
    Significant,
    /// The mapping's answer.
    Ignore,
    /// A 308 to the mapping's path.
    Redirect,
}

/// All that an `App` serves.
pub(crate) struct Table {
    pub(crate) routes: Vec<Arc<Route>>,
    pub(crate) refusal: Arc<Endpoint>,
    pub(crate) options: Arc<Endpoint>,
    pub(crate) fallback: Option<Arc<Endpoint>>,
    pub(crate) trailing_slash: TrailingSlash,
    #[cfg(feature = "sessions")]
    pub(crate) sessions: Option<Arc<crate::Sessions>>,
}

/// Serves one shape of path.
pub(super) struct Dispatcher {
    pub(super) table: Arc<Table>,
    /// The routes that a path of this shape can match.
    pub(super) routes: Vec<Arc<Route>>,
    /// Those and the ones that it can match once decoded, which axum cannot tell from its bytes.
    pub(super) decoded_routes: Vec<Arc<Route>>,
    pub(super) reads_params: bool,
    /// Whether a path that starts with an empty segment can come here.
    may_start_empty: bool,
    /// The literal pattern of all the routes, if a path that spells it so needs no matching.
    verbatim: Option<String>,
}

enum Selected<'a> {
    Endpoint(&'a Arc<Endpoint>),
    /// An error from matching, and the CORS policy of the mapping that it came closest to.
    Failure(Exception, Option<&'a Cors>),
    Answer(Box<Response>),
}

impl Dispatcher {
    pub(super) fn new(
        table: Arc<Table>,
        routes: Vec<Arc<Route>>,
        decoded_routes: Vec<Arc<Route>>,
    ) -> Self {
        let reads_params = decoded_routes.iter().any(|route| !route.conditions.params.is_empty());
        let starts_with_text = |route: &Arc<Route>| matches!(route.pattern.segments(), [Segment::Literal(text), ..] if !text.is_empty());
        let may_start_empty = routes.is_empty() || !routes.iter().all(starts_with_text);
        let first = routes.first().and_then(|route| route.verbatim());
        let verbatim = first.filter(|_| routes.iter().all(|route| route.verbatim() == first));
        let verbatim = verbatim.map(str::to_owned);
        Self { table, routes, decoded_routes, reads_params, may_start_empty, verbatim }
    }

    /// axum boxes this future for each request, and allocators have a fast path up to 1 KiB. So what
    /// a route may not need is boxed apart, here and in the stages.
    pub(super) fn serve(
        self: Arc<Self>,
        request: Request,
    ) -> impl Future<Output = Result<Response, Infallible>> + Send {
        let mut flight = Flight::new(Exchange::new(request));
        async move {
            if self.may_start_empty {
                flight.exchange.restore_empty_segment();
            }
            let response = match self.select_plainly(&mut flight.exchange) {
                Some(endpoint) if self.needs_only(endpoint, &flight.exchange) => {
                    flight.exchange.data.route = Some(endpoint.route.clone());
                    endpoint.respond(&mut flight).await
                }
                selected => Box::pin(self.run(&mut flight, selected, true)).await,
            };
            Ok(if flight.owes() { Box::pin(flight.land(response)).await } else { response })
        }
    }

    /// Whether [`run`](Self::run) has nothing to put around the endpoint.
    #[inline]
    fn needs_only(&self, endpoint: &Endpoint, exchange: &Exchange) -> bool {
        #[cfg(feature = "sessions")]
        if self.table.sessions.is_some() {
            return false;
        }
        endpoint.cors.is_none()
            && exchange.data.locals.get::<Negotiated>().is_none()
            && LevelFilter::current() < LevelFilter::INFO
    }

    /// Selects, unless that is done, and serves with the session, the span, `Vary` and CORS.
    #[cfg_attr(not(feature = "sessions"), allow(unused_variables))]
    pub(super) async fn run(
        &self,
        flight: &mut Flight,
        selected: Option<&Arc<Endpoint>>,
        outermost: bool,
    ) -> Response {
        let selected = match selected {
            Some(endpoint) => Selected::Endpoint(endpoint),
            None => Box::pin(self.select(&mut flight.exchange)).await,
        };
        let (endpoint, failure, cors) = match selected {
            Selected::Endpoint(endpoint) => (endpoint, None, None),
            Selected::Failure(error, cors) => (&self.table.refusal, Some(error), cors),
            Selected::Answer(response) => return *response,
        };
        flight.exchange.data.route = Some(endpoint.route.clone());
        let negotiated = flight.exchange.data.locals.remove::<Negotiated>().is_some();
        #[cfg(feature = "sessions")]
        let sessions = self
            .table
            .sessions
            .as_ref()
            .filter(|_| outermost)
            .inspect(|sessions| sessions.open(&mut flight.exchange));
        let route = endpoint.route.handler.as_ref().map(|handler| &*handler.pattern);
        let span = tracing::info_span!("request", http.request.method = %flight.exchange.method(), http.route = route);
        let mut response = match failure {
            None => endpoint.respond(flight).instrument(span).await,
            Some(error) => Box::pin(endpoint.refuse(flight, error).instrument(span)).await,
        };
        #[cfg(feature = "sessions")]
        if sessions.is_some()
            && let Err(error) =
                Box::pin(crate::session::commit(&flight.exchange, &mut response)).await
        {
            response = Box::pin(endpoint.recover(flight, error)).await;
        }
        if negotiated {
            response.headers_mut().append(header::VARY, HeaderValue::from_static("accept"));
        }
        if let Some(cors) = cors.or(endpoint.cors.as_ref()) {
            Box::pin(Endpoint::allow_origin(cors, &flight.exchange, &mut response)).await;
        }
        response
    }

    fn routes_for(&self, path: &str) -> &[Arc<Route>] {
        if self.routes.len() < self.decoded_routes.len() && path.contains('%') {
            &self.decoded_routes
        } else {
            &self.routes
        }
    }

    /// The common case, with no waiting: a mapping matches the request as it stands.
    #[inline]
    fn select_plainly(&self, exchange: &mut Exchange) -> Option<&Arc<Endpoint>> {
        if self.reads_params {
            // The App's limits apply to the query.
            exchange.data.route = Some(self.table.refusal.route.clone());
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

    async fn select(&self, exchange: &mut Exchange) -> Selected<'_> {
        let table = &*self.table;
        exchange.data.route = Some(table.refusal.route.clone());
        let raw = exchange.uri().path().to_owned();
        let other = toggled(&raw).filter(|_| table.trailing_slash != TrailingSlash::Significant);
        let Some(mut path) = Path::new(&raw) else {
            let message = "the path is not percent-encoded UTF-8";
            return self.refuse(exchange, NoMapping::new(StatusCode::BAD_REQUEST, message), None);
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
        if let Some(answer) = preflight(|| cors::policy(routes, &path, exchange), exchange).await {
            return answer;
        }
        // Browsers would read a `Location` that starts so as another site's.
        if moved && path.raw[1..].starts_with(['/', '\\']) {
            return self.refuse(exchange, NoMapping::not_found(), None);
        }
        if moved {
            let mut response = redirect(exchange, path.raw);
            if let Some(cors) = cors::policy(routes, &path, exchange) {
                Endpoint::allow_origin(cors, exchange, &mut response).await;
            }
            return Selected::Answer(Box::new(response));
        }
        let refusal = match choose_with_form(routes, &path, exchange).await {
            Ok(Ok((route, taken))) => {
                taken.put_in(exchange);
                return Selected::Endpoint(&route.endpoint);
            }
            Ok(Err(refusal)) => refusal,
            Err(error) => return Selected::Failure(error, cors::policy(routes, &path, exchange)),
        };
        match &table.fallback {
            Some(fallback) if refusal.status() == StatusCode::NOT_FOUND && is_plain(&path) => {
                let answer = preflight(|| fallback.cors.as_ref(), exchange).await;
                answer.unwrap_or(Selected::Endpoint(fallback))
            }
            _ => {
                let cors = cors::policy(routes, &path, exchange);
                self.refuse(exchange, refusal, cors)
            }
        }
    }

    fn refuse<'a>(
        &'a self,
        exchange: &mut Exchange,
        refusal: NoMapping,
        cors: Option<&'a Cors>,
    ) -> Selected<'a> {
        let asks_options = exchange.method() == Method::OPTIONS
            && refusal.status() == StatusCode::METHOD_NOT_ALLOWED;
        exchange.data.locals.insert(refusal.clone());
        if asks_options {
            Selected::Endpoint(&self.table.options)
        } else {
            Selected::Failure(refusal.into(), cors)
        }
    }
}

/// The form is read only if a `params` condition decides the choice, or the refusal.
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
    let mut handlers = routes.iter().flat_map(|route| &route.endpoint.route.handler);
    let keep_raw = handlers.any(|handler| handler.reads_raw_body);
    exchange.load_form(keep_raw).await?;
    Ok(decide(exchange).unwrap_or_else(|| Err(NoMapping::not_found())))
}

async fn preflight<'a>(
    policy: impl FnOnce() -> Option<&'a Cors>,
    exchange: &Exchange,
) -> Option<Selected<'a>> {
    preflight_method(exchange)?;
    Some(Selected::Answer(Box::new(policy()?.headers(exchange).await.into_response())))
}

/// The path with its one trailing slash added or removed. The root has no such twin.
fn toggled(path: &str) -> Option<String> {
    let stem = path.strip_suffix('/').unwrap_or(path);
    let slash = if stem.len() == path.len() { "/" } else { "" };
    (stem.starts_with('/') && !stem.ends_with('/')).then(|| format!("{stem}{slash}"))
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

fn redirect(exchange: &Exchange, path: &str) -> Response {
    let query = exchange.uri().query().map(|query| format!("?{query}")).unwrap_or_default();
    let location: HeaderValue =
        LocalRedirect::to(format!("{path}{query}")).location(exchange.prefix());
    (StatusCode::PERMANENT_REDIRECT, [(header::LOCATION, location)]).into_response()
}
