//! Taking a request from axum's router to an endpoint.

use std::{
    convert::Infallible,
    sync::{Arc, OnceLock, Weak},
};

use axum::{
    extract::Request,
    http::{HeaderValue, Method, StatusCode, Uri, header},
    response::{IntoResponse, Response},
};
use axum_mvc_pattern::Segment;
use tracing::Instrument;

use super::{
    Cors, Endpoint, Route,
    choice::{Choice, Negotiated, Path, Produced, Taken, choose},
    cors::{self, preflight_method},
    refusal,
};
use crate::{
    binding::Matrix,
    error::{BoxFuture, Exception, HttpError, NoMapping},
    exchange::{Authentication, Exchange, MatchedSegments, Parameters, Variables},
    interceptor::Flight,
    response::{Forward, LocalRedirect},
    view::Model,
};

const MOST_FORWARDS: u8 = 8;

/// What a path gets that differs from a mapping's only by a slash at its end.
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

/// How a forward finds the table, which owns the endpoint that it starts from.
#[derive(Clone, Default)]
pub(crate) struct TableHandle(pub(crate) Arc<OnceLock<Weak<Table>>>);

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
        Self { table, routes, decoded_routes, reads_params, may_start_empty }
    }

    pub(super) fn serve(
        self: Arc<Self>,
        request: Request,
    ) -> impl Future<Output = Result<Response, Infallible>> + Send {
        let mut flight = Flight::new(Exchange::new(request));
        if self.may_start_empty {
            flight.exchange.restore_empty_segment();
        }
        async move {
            let response = self.run(&mut flight, true).await;
            if flight.owes() {
                flight.land(response.status()).await;
            }
            Ok(response)
        }
    }

    #[cfg_attr(not(feature = "sessions"), allow(unused_variables))]
    async fn run(&self, flight: &mut Flight, outermost: bool) -> Response {
        let selected = match self.select_plainly(&mut flight.exchange) {
            Some(endpoint) => Selected::Endpoint(endpoint),
            None => Box::pin(self.select(&mut flight.exchange)).await,
        };
        let (endpoint, failure, cors) = match selected {
            Selected::Endpoint(endpoint) => (endpoint, None, None),
            Selected::Failure(error, cors) => (&self.table.refusal, Some(error), cors),
            Selected::Answer(response) => return *response,
        };
        flight.exchange.carried.site = Some(endpoint.site.clone());
        let negotiated = flight.exchange.carried.locals.remove::<Negotiated>().is_some();
        #[cfg(feature = "sessions")]
        let sessions = self
            .table
            .sessions
            .as_ref()
            .filter(|_| outermost)
            .inspect(|sessions| sessions.open(&mut flight.exchange));
        let route = endpoint.site.handler.as_ref().map(|handler| &*handler.pattern);
        let span = tracing::info_span!("request", http.request.method = %flight.exchange.method(), http.route = route);
        let mut response = match failure {
            None if span.is_none() => endpoint.respond(flight).await,
            None => Box::pin(endpoint.respond(flight).instrument(span)).await,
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
            exchange.carried.site = Some(self.table.refusal.site.clone());
            exchange.load_query().ok()?;
        }
        if exchange.method() == Method::OPTIONS {
            return None;
        }
        let raw = exchange.uri().path();
        let choice = choose(self.routes_for(raw), &Path::new(raw)?, exchange);
        let Choice::Route(route, taken) = choice else { return None };
        taken.put_in(exchange);
        Some(&route.endpoint)
    }

    async fn select(&self, exchange: &mut Exchange) -> Selected<'_> {
        let table = &*self.table;
        exchange.carried.site = Some(table.refusal.site.clone());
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
        exchange.carried.locals.insert(refusal.clone());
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
        Choice::None => refusal::explain(routes, path, exchange).map(Err),
    };
    if let Some(decision) = decide(exchange) {
        return Ok(decision);
    }
    let mut handlers = routes.iter().flat_map(|route| &route.endpoint.site.handler);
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

#[derive(Clone, Copy)]
struct Forwards(u8);

/// Runs steps 2 to 11 for another path, on a copy of the exchange.
pub(super) fn forward(
    from: &mut Exchange,
    to: Forward,
) -> BoxFuture<'_, Result<Response, Exception>> {
    Box::pin(async move {
        let table =
            from.settings().parts.get::<TableHandle>().and_then(|handle| handle.0.get()?.upgrade());
        let table = table.ok_or("a forward needs an App")?;
        let depth = from.carried.locals.get().map_or(1, |Forwards(depth)| depth + 1);
        if depth > MOST_FORWARDS {
            return Err(format!(
                "a request was forwarded more than {MOST_FORWARDS} times; is there a loop?"
            )
            .into());
        }
        let mut exchange = from.fork();
        retarget(&mut exchange, &to.0)?;
        exchange.carried.locals.insert(Forwards(depth));
        let routes = table.routes.clone();
        let (dispatcher, mut flight) =
            (Dispatcher::new(table, routes.clone(), routes), Flight::new(exchange));
        let response = dispatcher.run(&mut flight, false).await;
        flight.land(response.status()).await;
        Ok(response)
    })
}

fn retarget(exchange: &mut Exchange, target: &str) -> Result<(), Exception> {
    if !target.starts_with('/') {
        return Err("a forward needs a path that starts with `/`".into());
    }
    let encoded = LocalRedirect::to(target).location("");
    let mut target = String::from_utf8_lossy(encoded.as_bytes()).into_owned();
    exchange.load_query()?;
    if let Some((_, query)) = target.split_once('?') {
        let mut added = Parameters::default();
        added.parse(query.as_bytes(), None, &exchange.settings().limits)?;
        added.iter().for_each(|(name, _)| exchange.carried.parameters.remove(name));
        added
            .marked()
            .for_each(|(name, value, marks)| exchange.carried.parameters.push(name, value, marks));
    } else if let Some(query) = exchange.uri().query() {
        target = format!("{target}?{query}");
    }
    let mut uri = exchange.uri().clone().into_parts();
    uri.path_and_query = Some(target.parse()?);
    exchange.head.uri = Uri::from_parts(uri)?;
    let carried = &mut exchange.carried;
    (carried.variables, carried.authentication) = (Variables::default(), Authentication::Skipped);
    carried.locals.remove::<Matrix>();
    carried.locals.remove::<MatchedSegments>();
    carried.locals.remove::<Model>();
    carried.locals.remove::<NoMapping>();
    carried.locals.remove::<Produced>();
    Ok(())
}
