//! A rate limit whose store fails. The services' tests have a real one.

use std::time::Duration;

use axum_mvc::{RateLimit, RateLimitStore};
use tokio::time::{Instant, advance};

use super::{
    rate_limits::{limited, passing},
    *,
};
use crate::lifecycle::support::Journal;

/// Lets the first request pass, hangs at the second, and refuses the rest.
struct Moody(Journal, std::sync::atomic::AtomicU8);

impl RateLimitStore for Moody {
    async fn count_request(
        &self,
        key: &str,
        interval: Duration,
        burst: u32,
    ) -> Result<Option<Duration>, Exception> {
        self.0.note(format!("{key} {interval:?} {burst}"));
        match self.1.fetch_add(1, std::sync::atomic::Ordering::Relaxed) {
            0 => Ok(None),
            1 => std::future::pending().await,
            _ => Ok(Some(Duration::from_secs(77))),
        }
    }
}

#[tokio::test(start_paused = true)]
async fn a_silent_store_delays_one_request_and_the_replica_counts_on() {
    let ((logs, _guard), asked) = (Journal::of_logs(), Journal::default());
    let client = limited(RateLimit::per_hour(4).shared(Moody(asked.clone(), 0.into()), "notes"));
    let call = || client.get("/notes/7").peer("192.0.2.1");
    call().await.is(200);
    assert_eq!(asked.take(), "notes:692f1c5fd14be0df495b408220bea452 900s 4");

    let began = Instant::now();
    call().await.is(200);
    assert_eq!(passing(9, call).await, 2);
    assert_eq!((began.elapsed().as_millis(), asked.take().matches("notes:").count()), (500, 1));
    assert_eq!(logs.take().matches("counts alone").count(), 1);

    advance(Duration::from_secs(5)).await;
    assert_eq!(client.get("/notes/7").await.is(429).header("retry-after"), "77");
    assert!(logs.take().contains("shared again"));
}
