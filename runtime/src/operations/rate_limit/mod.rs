//! How often a client may ask.

mod client;
mod counts;
mod error;
mod shared;

use std::{fmt, sync::Arc, time::Duration};

use axum::http::{StatusCode, header};
use client::{Client, CountBy};
use counts::{Counts, Rate};
pub use error::RateLimited;
pub use shared::RateLimitStore;
use shared::Shared;

use crate::{Description, Exception, Exchange, Flow, Interceptor};

/// Limits how often each client may use the routes that it covers. One request too many raises
/// [`RateLimited`], which is a 429 with `Retry-After`.
///
/// It counts by caller, and a guest by address: for IPv6, by its /64. Requests with no address share
/// one count. It runs after the access check. Made [early](crate::Scoped::early), it also counts
/// what that refuses, and all by address.
///
/// Turns come back evenly: with five a minute, one every twelve seconds. Clones share their counts.
///
/// ```
/// use axum_mvc::{RateLimit, prelude::*};
///
/// #[post_mapping("/login")]
/// #[intercept(RateLimit::per_minute(5))]
/// async fn login() {}
/// ```
#[derive(Clone)]
#[must_use]
pub struct RateLimit {
    count: u32,
    unit: &'static str,
    rate: Rate,
    by: CountBy,
    max_clients: usize,
    counts: Arc<Counts>,
    shared: Option<Arc<Shared>>,
}

impl RateLimit {
    /// This many requests a second.
    pub fn per_second(count: u32) -> Self {
        Self::new(count, "s", 1)
    }

    /// This many requests a minute.
    pub fn per_minute(count: u32) -> Self {
        Self::new(count, "min", 60)
    }

    /// This many requests an hour.
    pub fn per_hour(count: u32) -> Self {
        Self::new(count, "h", 3600)
    }

    fn new(count: u32, unit: &'static str, seconds: u64) -> Self {
        let interval = Duration::from_secs(seconds) / count.max(1);
        Self {
            count,
            unit,
            rate: Rate { interval, burst: count },
            by: CountBy::Caller,
            max_clients: 100_000,
            counts: Arc::default(),
            shared: None,
        }
    }

    /// Sets how many requests may come at once. By default it is all of a period's.
    pub fn burst(mut self, count: u32) -> Self {
        self.rate.burst = count;
        self
    }

    /// Counts callers by their address too, as suits a login.
    pub fn by_address(self) -> Self {
        Self { by: CountBy::Address, ..self }
    }

    /// Counts by what this function gives. With `None`, it counts by caller or address.
    ///
    /// A client that can choose its key can choose a fresh count. Use a value that has been checked.
    ///
    /// ```
    /// let per_tenant = axum_mvc::RateLimit::per_second(50)
    ///     .by_key(|exchange| exchange.attribute::<String>("tenant").cloned());
    /// ```
    pub fn by_key(self, key: impl Fn(&Exchange) -> Option<String> + Send + Sync + 'static) -> Self {
        Self { by: CountBy::Key(Arc::new(key)), ..self }
    }

    /// Sets how many clients are remembered: 100,000, in about 4 MiB.
    ///
    /// When there are that many, those with the most turns left are forgotten, and never one that
    /// has none. If that makes no room, a new client gets a 429.
    pub fn max_clients(self, count: usize) -> Self {
        Self { max_clients: count, ..self }
    }

    /// Shares the counts with every replica that uses this store and name.
    ///
    /// The store has half a second to answer. If it fails, this replica counts alone for five
    /// seconds, and then one request tries it again.
    ///
    /// ```
    /// # #[cfg(feature = "redis")]
    /// fn logins(redis: axum_mvc::RedisStore) -> axum_mvc::RateLimit {
    ///     axum_mvc::RateLimit::per_minute(5).shared(redis, "login")
    /// }
    /// ```
    pub fn shared(self, store: impl RateLimitStore, name: &str) -> Self {
        Self { shared: Some(Arc::new(Shared::new(store, name))), ..self }
    }

    /// The same for the clones that would take the same turn.
    fn mark(&self, client: &Client<'_>) -> u64 {
        self.counts.key(&(client, self.rate.burst, self.shared.as_ref().map(Arc::as_ptr)))
    }

    /// The time that the client has to wait, if any.
    async fn count(&self, client: Client<'_>) -> Option<Duration> {
        let key = self.counts.key(&client);
        let take = || self.counts.take(key, self.rate, self.max_clients);
        let Some(shared) = &self.shared else { return take() };
        // All that is counted here is counted there too, so a flood need not reach the store.
        if let Some(wait) = self.counts.wait(key, self.rate) {
            return Some(wait);
        }
        match shared.count(&client, self.rate).await {
            Some(Some(wait)) => Some(wait),
            Some(None) => {
                // For the next outage.
                take();
                None
            }
            None => take(),
        }
    }
}

/// The marks of the limits that have counted a request. Each clone is an interceptor of its own, and
/// would count it again after a forward.
const COUNTED: &str = "axum_mvc::rate_limits";

impl Interceptor for RateLimit {
    async fn pre_handle(&self, exchange: &mut Exchange) -> Result<Flow, Exception> {
        // The request that follows either of these is the one to count.
        if exchange.is_preflight_or_redirect() {
            return Ok(Flow::Continue);
        }
        let client = self.by.client(exchange);
        let mark = self.mark(&client);
        let mut counted = exchange.attribute::<Vec<u64>>(COUNTED).cloned().unwrap_or_default();
        if counted.contains(&mark) {
            return Ok(Flow::Continue);
        }
        let wait = self.count(client).await;
        counted.push(mark);
        exchange.set_attribute(COUNTED, counted);
        match wait {
            Some(wait) => Err(Exception::http(RateLimited::new(wait))),
            None => Ok(Flow::Continue),
        }
    }

    fn describe_route(&self, route: &mut Description) {
        if self.count == 0 || self.rate.burst == 0 || self.max_clients == 0 {
            route.mistake("has a limit of 0, which nobody could pass; give it 1 or more");
        }
        let status = StatusCode::TOO_MANY_REQUESTS;
        route
            .label(format!("{self:?}"))
            .response(status, "Too many requests came from this client.")
            .response_header(status, header::RETRY_AFTER, "The seconds to wait.");
    }

    fn runs_once_per_request(&self) -> bool {
        true
    }
}

impl fmt::Debug for RateLimit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RateLimit({}/{}", self.count, self.unit)?;
        if self.rate.burst != self.count {
            write!(f, " in bursts of {}", self.rate.burst)?;
        }
        f.write_str(")")
    }
}
