//! The routes for probes and for metrics, and the hook on the request's span.

use std::sync::Arc;

use tracing::Span;

use super::{App, Place, Restriction};
#[cfg(feature = "metrics")]
use crate::operations::prometheus::Exporter;
use crate::{
    exchange::Exchange,
    operations::Health,
    pipeline::{Call, SpanHook},
    security::Access,
};

impl App {
    /// Serves `GET /livez`, which is always 200, and `GET /readyz`, which is 503 if a check fails
    /// or shutdown has begun. Only early interceptors run for them.
    #[track_caller]
    pub fn health(self, health: Health, access: Access) -> Self {
        self.health_behind(health, Restriction::to(access))
    }

    /// As [`health`](Self::health), behind a [`Rule`](crate::Rule) or an address list.
    #[track_caller]
    pub fn health_behind(mut self, health: Health, restriction: impl Into<Restriction>) -> Self {
        if let Some(name) = health.repeated_name() {
            let message = format!("two health checks are named `{name}`; rename one");
            self.mistakes.add(Place::here(), message);
        }
        let (health, restriction) = (Arc::new(health), restriction.into());
        let routes: [((_, &[&str]), Call); 2] = [
            (("livez", &["/livez"]), |_, _| Box::pin(async { Ok(Health::liveness()) })),
            (("readyz", &["/readyz"]), |bound, exchange| {
                Box::pin(async {
                    let is_stopping = exchange.shutdown().has_begun();
                    Ok(bound.owner::<Health>()?.readiness(is_stopping).await)
                })
            }),
        ];
        for (route, call) in routes {
            self.add_built_in(route, restriction.clone(), health.clone(), call).only_early = true;
        }
        self
    }

    /// Serves `GET /metrics` for Prometheus: those of [`Metrics`](crate::Metrics), and all that the
    /// application reports to the `metrics` crate.
    ///
    /// It installs that crate's recorder, once for the process. If another is installed, that is a
    /// [`BuildError`](crate::BuildError).
    #[cfg(feature = "metrics")]
    #[track_caller]
    pub fn prometheus(self, access: Access) -> Self {
        self.prometheus_behind(Restriction::to(access))
    }

    /// As [`prometheus`](Self::prometheus), behind a [`Rule`](crate::Rule) or an address list.
    #[cfg(feature = "metrics")]
    #[track_caller]
    pub fn prometheus_behind(mut self, restriction: impl Into<Restriction>) -> Self {
        match Exporter::get() {
            Ok(exporter) => {
                let call: Call =
                    |bound, _| Box::pin(async { Ok(bound.owner::<Exporter>()?.scrape()) });
                let route = ("prometheus", &["/metrics"][..]);
                self.add_built_in(route, restriction.into(), Arc::new(exporter), call);
            }
            Err(message) => self.mistakes.add(Place::here(), message),
        }
        self
    }

    /// Calls this with each request's `tracing` span, before the span is first entered. That is
    /// when `tracing-opentelemetry` still takes a parent, such as an incoming `traceparent`.
    ///
    /// It is not called if no subscriber takes the span, nor for the span of a forward.
    ///
    /// ```
    /// let app = axum_mvc::App::new().on_span(|span, exchange| {
    ///     println!("{:?} continues {:?}", span.id(), exchange.header("traceparent"));
    /// });
    /// ```
    pub fn on_span(mut self, hook: impl Fn(&Span, &Exchange) + Send + Sync + 'static) -> Self {
        self.settings.parts.get_or_insert_default::<SpanHook>().0.push(Arc::new(hook));
        self
    }
}
