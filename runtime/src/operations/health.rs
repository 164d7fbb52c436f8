//! The answers to an orchestrator's probes.

use std::{fmt, sync::Arc, time::Duration};

use axum::{
    Json,
    http::{StatusCode, header},
    response::{IntoResponse, Response},
};
use futures_util::future::{BoxFuture, join_all};
use serde_json::{Map, Value, json};
use tokio::{task::JoinSet, time::timeout};
use tracing::Instrument;

use crate::Exception;

type Check = Arc<dyn Fn() -> BoxFuture<'static, Result<(), Exception>> + Send + Sync>;

/// What must work for the service to be ready. [`App::health`](crate::App::health) serves it.
///
/// ```
/// use axum_mvc::{Access, App, Health};
///
/// let health = Health::new().check("uploads", || async { std::fs::metadata("/tmp") });
/// App::new().health(health, Access::Public).build()?;
/// # Ok::<(), axum_mvc::BuildError>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Health {
    checks: Vec<(String, Check)>,
    timeout: Duration,
}

impl Default for Health {
    fn default() -> Self {
        Self { checks: Vec::new(), timeout: Duration::from_secs(2) }
    }
}

impl Health {
    /// With no check, the service is ready until its shutdown begins.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a check, which runs for each request to `/readyz`. It fails by an error, by a panic, or
    /// by taking too long. The answer then has its name, and the log the cause.
    ///
    /// The time limit cannot end a check that blocks its thread. Give such work to
    /// `tokio::task::spawn_blocking`.
    pub fn check<F, T, E>(
        mut self,
        name: impl Into<String>,
        check: impl Fn() -> F + Send + Sync + 'static,
    ) -> Self
    where
        F: Future<Output = Result<T, E>> + Send + 'static,
        E: Into<Exception>,
    {
        let check: Check = Arc::new(move || {
            let result = check();
            Box::pin(async move { result.await.map(drop).map_err(Into::into) })
        });
        self.checks.push((name.into(), check));
        self
    }

    /// Sets how long each check may take: two seconds.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    pub(crate) fn repeated_name(&self) -> Option<&str> {
        let names = || self.checks.iter().map(|(name, _)| &**name);
        names().find(|name| names().filter(|other| other == name).count() > 1)
    }

    pub(crate) fn liveness() -> Response {
        answer(true, json!({ "status": "up" }))
    }

    pub(crate) async fn readiness(&self, is_stopping: bool) -> Response {
        if is_stopping {
            return answer(false, json!({ "status": "stopping" }));
        }
        let passed = join_all(self.checks.iter().map(|(name, check)| self.run(name, check))).await;
        let word = |passed: bool| Value::from(if passed { "up" } else { "down" });
        let names = self.checks.iter().map(|(name, _)| name.clone());
        let checks: Map<_, _> = names.zip(passed.iter().copied().map(word)).collect();
        let is_ready = !passed.contains(&false);
        answer(is_ready, json!({ "status": word(is_ready), "checks": checks }))
    }

    /// In a task, which holds a panic and is aborted with the set.
    async fn run(&self, name: &str, check: &Check) -> bool {
        let (mut task, check) = (JoinSet::new(), check.clone());
        task.spawn(async move { check().await }.in_current_span());
        let cause = match timeout(self.timeout, task.join_next()).await {
            Ok(Some(Ok(Ok(())))) => return true,
            Ok(Some(Ok(Err(error)))) => format!("{error:#}"),
            Ok(Some(Err(panic))) => panic.to_string(),
            Ok(None) | Err(_) => format!("it did not end within {:?}", self.timeout),
        };
        tracing::warn!(check = name, cause, "a health check failed");
        false
    }
}

fn answer(is_up: bool, body: Value) -> Response {
    let status = if is_up { StatusCode::OK } else { StatusCode::SERVICE_UNAVAILABLE };
    (status, [(header::CACHE_CONTROL, "no-store")], Json(body)).into_response()
}

impl fmt::Debug for Health {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.checks.iter().map(|(name, _)| name).collect();
        f.debug_struct("Health").field("checks", &names).field("timeout", &self.timeout).finish()
    }
}
