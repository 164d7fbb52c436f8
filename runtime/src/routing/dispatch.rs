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
use tracing::Instrument;

use super::{
    Endpoint, Route,
    choice::{Choice, Path, Produced, Taken, choose},
    cors::preflight_method,
    refusal,
};
use crate::{
    binding::Matrix,
    error::{BoxFuture, Exception, HttpError, NoMapping},
    exchange::{Authentication, Exchange, MatchedSegments, Parameters, Variables, segments},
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
}

enum Selected<'a> {
    Endpoint(&'a Arc<Endpoint>),
    /// An endpoint that serves an error from matching.
    Failure(&'a Arc<Endpoint>, Exception),
    Answer(Box<Response>),
}

impl Dispatcher {
    pub(super) fn new(
        table: Arc<Table>,
        routes: Vec<Arc<Route>>,
        decoded_routes: Vec<Arc<Route>>,
    ) -> Self {
        let reads_params = decoded_routes.iter().any(|route| !route.conditions.params.is_empty());
        Self { table, routes, decoded_routes, reads_params }
    }

    pub(super) fn serve(
        self: Arc<Self>,
        request: Request,
    ) -> impl Future<Output = Result<Response, Infallible>> + Send {
        let mut flight = Flight::new(Exchange::new(request));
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
        let (endpoint, failure) = match selected {
            Selected::Endpoint(endpoint) => (endpoint, None),
            Selected::Failure(endpoint, error) => (endpoint, Some(error)),
            Selected::Answer(response) => return *response,
        };
        flight.exchange.carried.site = Some(endpoint.site.clone());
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
        if let Some(cors) = &endpoint.cors {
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
        if exchange.method() == Method::OPTIONS
            || self.reads_params && exchange.load_query().is_err()
        {
            return None;
        }
        let raw = exchange.uri().path();
        let choice =
            choose(self.routes_for(raw), &Path { raw, segments: segments(raw)? }, exchange);
        let Choice::Route(route, taken) = choice else { return None };
        taken.put_in(exchange);
        Some(&route.endpoint)
    }

    async fn select(&self, exchange: &mut Exchange) -> Selected<'_> {
        let table = &*self.table;
        exchange.carried.site = Some(table.refusal.site.clone());
        let raw = exchange.uri().path().to_owned();
        let other = raw.strip_suffix('/').map_or_else(|| format!("{raw}/"), str::to_owned);
        let Some(mut path) = segments(&raw).map(|segments| Path { raw: &raw, segments }) else {
            return self.refuse(
                exchange,
                NoMapping::new(StatusCode::BAD_REQUEST, "the path is not percent-encoded UTF-8"),
            );
        };
        let mut routes = self.routes_for(&raw);
        let is_mapped = |routes: &[Arc<Route>], path: &Path<'_>| {
            routes.iter().any(|route| route.locate(path, exchange).is_some())
        };
        if table.trailing_slash != TrailingSlash::Significant
            && !other.is_empty()
            && !is_mapped(routes, &path)
        {
            let toggled = Path { raw: &other, segments: segments(&other).unwrap_or_default() };
            if is_mapped(&self.decoded_routes, &toggled) {
                if table.trailing_slash == TrailingSlash::Redirect {
                    return Selected::Answer(Box::new(redirect(exchange, &other)));
                }
                (routes, path) = (&self.decoded_routes, toggled);
            }
        }
        if let Some(answer) = preflight(routes, &path, exchange).await {
            return Selected::Answer(Box::new(answer));
        }
        match choose_with_form(routes, &path, exchange).await {
            Ok(Some((route, taken))) => {
                taken.put_in(exchange);
                Selected::Endpoint(&route.endpoint)
            }
            Ok(None) => {
                let refusal = refusal::explain(routes, &path, exchange);
                match &table.fallback {
                    Some(fallback)
                        if refusal.status() == StatusCode::NOT_FOUND && is_plain(&path) =>
                    {
                        Selected::Endpoint(fallback)
                    }
                    _ => self.refuse(exchange, refusal),
                }
            }
            Err(error) => Selected::Failure(&table.refusal, error),
        }
    }

    fn refuse(&self, exchange: &mut Exchange, refusal: NoMapping) -> Selected<'_> {
        let asks_options = exchange.method() == Method::OPTIONS
            && refusal.status() == StatusCode::METHOD_NOT_ALLOWED;
        exchange.carried.locals.insert(refusal.clone());
        if asks_options {
            Selected::Endpoint(&self.table.options)
        } else {
            Selected::Failure(&self.table.refusal, refusal.into())
        }
    }
}

async fn choose_with_form<'r>(
    routes: &'r [Arc<Route>],
    path: &Path<'_>,
    exchange: &mut Exchange,
) -> Result<Option<(&'r Route, Taken)>, Exception> {
    if routes.iter().any(|route| !route.conditions.params.is_empty()) {
        exchange.load_query()?;
    }
    let mut choice = choose(routes, path, exchange);
    if let Choice::NeedsForm = choice {
        let keep_raw = routes
            .iter()
            .flat_map(|route| &route.endpoint.site.handler)
            .any(|handler| handler.reads_raw_body);
        exchange.load_form(keep_raw).await?;
        choice = choose(routes, path, exchange);
    }
    Ok(if let Choice::Route(route, taken) = choice { Some((route, taken)) } else { None })
}

/// A preflight has none of the real request's headers or body, so only its method and path count.
async fn preflight(
    routes: &[Arc<Route>],
    path: &Path<'_>,
    exchange: &Exchange,
) -> Option<Response> {
    let method = preflight_method(exchange)?;
    let fitting = routes.iter().filter(|route| {
        route.conditions.method(&method).is_some() && route.locate(path, exchange).is_some()
    });
    let route = fitting
        .min_by_key(|route| (!route.is_literal, route.rank, route.endpoint.cors.is_none()))?;
    Some(route.endpoint.cors.as_ref()?.headers(exchange).await.into_response())
}

/// A file service would resolve any of these to another path than the access rules were shown.
fn is_plain(path: &Path<'_>) -> bool {
    let last = path.segments.len() - 1;
    path.segments.iter().enumerate().all(|(at, segment)| {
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
