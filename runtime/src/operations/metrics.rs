//! How many requests there are, and how long they take.

use std::{
    collections::BTreeMap,
    sync::{OnceLock, PoisonError, RwLock},
};

use ::metrics::{Gauge, Histogram, Label, Unit};
use axum::http::{Method, StatusCode};

use crate::{Exception, Exchange, Flow, HandlerInfo, Interceptor, Outcome};

pub(super) const DURATION: &str = "http.server.request.duration";
const ACTIVE: &str = "http.server.active_requests";

/// A client can make up any method, so all others share the last label.
const METHODS: [&str; 11] = [
    "GET", "POST", "PUT", "DELETE", "PATCH", "HEAD", "OPTIONS", "QUERY", "CONNECT", "TRACE",
    "_OTHER",
];

/// Reports requests to the `metrics` crate, under OpenTelemetry's names.
///
/// | metric | kind | labels |
/// | --- | --- | --- |
/// | `http.server.request.duration` | histogram, in seconds | `http.request.method`, `url.scheme`, `http.route`, `http.response.status_code` |
/// | `http.server.active_requests` | gauge | `http.request.method`, `url.scheme` |
///
/// The route is the mapping's pattern, and is left out where no mapping matched. An unknown method
/// is `_OTHER`. So no client can add a label's value.
///
/// [`App::prometheus`](crate::App::prometheus) installs a recorder. Install any other before the
/// first request, and do not let it expire these metrics when idle: their handles are kept.
///
/// ```
/// use axum_mvc::{Access, App, Metrics};
///
/// App::new().interceptor(Metrics::new()).prometheus(Access::Public).build()?;
/// # Ok::<(), axum_mvc::BuildError>(())
/// ```
#[derive(Debug, Default)]
pub struct Metrics {
    active: [[OnceLock<Gauge>; 2]; METHODS.len()],
    /// By route, which is empty where there is none.
    durations: RwLock<BTreeMap<String, Vec<Series>>>,
}

#[derive(Debug)]
struct Series {
    labels: (Kind, StatusCode),
    histogram: Histogram,
}

/// The labels that are known when a request begins.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Kind {
    method: usize,
    https: bool,
}

impl Kind {
    fn of(exchange: &Exchange) -> Self {
        let is = |method: &Method| METHODS.iter().position(|known| method == known);
        let method = is(exchange.method()).unwrap_or(METHODS.len() - 1);
        Self { method, https: exchange.origin().is_https() }
    }

    fn labels(self) -> Vec<Label> {
        vec![
            Label::new("http.request.method", METHODS[self.method]),
            Label::new("url.scheme", if self.https { "https" } else { "http" }),
        ]
    }
}

impl Metrics {
    /// The interceptor.
    pub fn new() -> Self {
        Self::default()
    }

    fn active(&self, kind: Kind) -> &Gauge {
        self.active[kind.method][usize::from(kind.https)].get_or_init(|| {
            ::metrics::describe_gauge!(ACTIVE, "The requests that are being served.");
            ::metrics::gauge!(ACTIVE, kind.labels())
        })
    }

    fn record(&self, route: &str, labels: (Kind, StatusCode), seconds: f64) {
        let known = self.durations.read().unwrap_or_else(PoisonError::into_inner);
        if let Some(own) = known.get(route).into_iter().flatten().find(|own| own.labels == labels) {
            return own.histogram.record(seconds);
        }
        drop(known);
        let histogram = register(route, labels);
        histogram.record(seconds);
        let mut known = self.durations.write().unwrap_or_else(PoisonError::into_inner);
        let all = known.entry(route.to_owned()).or_default();
        if all.iter().all(|own| own.labels != labels) {
            all.push(Series { labels, histogram });
        }
    }
}

#[cold]
fn register(route: &str, (kind, status): (Kind, StatusCode)) -> Histogram {
    let mut labels = kind.labels();
    labels.extend((!route.is_empty()).then(|| Label::new("http.route", route.to_owned())));
    labels.push(Label::new("http.response.status_code", status.as_str().to_owned()));
    ::metrics::describe_histogram!(DURATION, Unit::Seconds, "The time until a response begins.");
    ::metrics::histogram!(DURATION, labels)
}

/// Kept with the request, since a handler may change the head that it was read from.
const KIND: &str = "axum_mvc::metrics";

impl Interceptor for Metrics {
    async fn pre_handle(&self, exchange: &mut Exchange) -> Result<Flow, Exception> {
        let kind = Kind::of(exchange);
        self.active(kind).increment(1);
        exchange.set_attribute(KIND, kind);
        Ok(Flow::Continue)
    }

    async fn after_completion(&self, exchange: &Exchange, outcome: &Outcome) {
        let Some(&kind) = exchange.attribute::<Kind>(KIND) else { return };
        self.active(kind).decrement(1);
        let route = exchange.handler().map_or("", HandlerInfo::pattern);
        self.record(route, (kind, outcome.status()), outcome.elapsed().as_secs_f64());
    }

    fn runs_early(&self) -> bool {
        true
    }

    fn runs_once_per_request(&self) -> bool {
        true
    }
}
