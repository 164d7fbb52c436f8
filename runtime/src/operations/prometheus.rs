//! The process's one Prometheus recorder.

use std::{sync::OnceLock, thread, time::Duration};

use axum::{
    http::header,
    response::{IntoResponse, Response},
};
use metrics_exporter_prometheus::{Matcher, PrometheusBuilder, PrometheusHandle};

use super::metrics::DURATION;

/// OpenTelemetry's, in seconds.
const BOUNDS: [f64; 14] =
    [0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.25, 0.5, 0.75, 1.0, 2.5, 5.0, 7.5, 10.0];

/// The exporter keeps every sample of a histogram until a scrape or an upkeep.
const UPKEEP: Duration = Duration::from_secs(5);

#[derive(Clone)]
pub(crate) struct Exporter(PrometheusHandle);

impl Exporter {
    /// Installs it, unless an earlier call has.
    pub(crate) fn get() -> Result<Self, String> {
        static INSTALLED: OnceLock<Result<Exporter, String>> = OnceLock::new();
        INSTALLED.get_or_init(Self::install).clone()
    }

    fn install() -> Result<Self, String> {
        let handle = PrometheusBuilder::new()
            .with_recommended_naming(true)
            .set_buckets_for_metric(Matcher::Full(DURATION.into()), &BOUNDS)
            .and_then(PrometheusBuilder::install_recorder)
            .map_err(|_| {
                "another recorder of metrics is installed, so /metrics would be empty; \
                 remove that one, or leave out App::prometheus and export through it"
            })?;
        let kept = handle.clone();
        // A thread and not a task, since the recorder outlives any runtime.
        let upkeep = thread::Builder::new().name("metrics-upkeep".into()).spawn(move || {
            loop {
                thread::sleep(UPKEEP);
                kept.run_upkeep();
            }
        });
        upkeep.map_err(|error| format!("the upkeep of metrics cannot start: {error}"))?;
        Ok(Self(handle))
    }

    pub(crate) fn scrape(&self) -> Response {
        let headers = [
            (header::CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8"),
            (header::CACHE_CONTROL, "no-store"),
        ];
        (headers, self.0.render()).into_response()
    }
}
