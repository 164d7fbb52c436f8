//! Counts that replicas share, and doing without them.

use std::{
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use futures_util::future::BoxFuture;
use tokio::time::{Instant, timeout};

use super::{super::etags::short_hash, Client, Rate};
use crate::Exception;

const PATIENCE: Duration = Duration::from_millis(500);
const PAUSE: Duration = Duration::from_secs(5);

/// Where replicas keep a [`RateLimit`](crate::RateLimit)'s counts. `RedisStore` is one.
///
/// ```
/// use std::{collections::HashMap, sync::Mutex, time::{Duration, Instant}};
///
/// use axum_mvc::{Exception, RateLimitStore};
///
/// /// For each key, when all its turns are free again.
/// struct Table(Mutex<HashMap<String, Instant>>);
///
/// impl RateLimitStore for Table {
///     async fn count_request(
///         &self,
///         key: &str,
///         interval: Duration,
///         burst: u32,
///     ) -> Result<Option<Duration>, Exception> {
///         let (mut table, now) = (self.0.lock().unwrap(), Instant::now());
///         let free = table.get(key).map_or(now, |free| now.max(*free)) + interval;
///         if free > now + interval * burst {
///             return Ok(Some(free - now - interval * burst));
///         }
///         table.insert(key.to_owned(), free);
///         Ok(None)
///     }
/// }
/// ```
pub trait RateLimitStore: Send + Sync + 'static {
    /// Takes one of the key's turns, atomically. A key has `burst` turns, and gets one back in each
    /// `interval`. If it has none, this gives the time until it has one.
    ///
    /// The key is the limit's name, a colon and 32 hex digits.
    fn count_request(
        &self,
        key: &str,
        interval: Duration,
        burst: u32,
    ) -> impl Future<Output = Result<Option<Duration>, Exception>> + Send;
}

type Counted = BoxFuture<'static, Result<Option<Duration>, Exception>>;

pub(super) struct Shared {
    store: Box<dyn Fn(String, Rate) -> Counted + Send + Sync>,
    name: String,
    /// During an outage, when the store is next asked.
    next_try: Mutex<Option<Instant>>,
}

impl Shared {
    pub(super) fn new(store: impl RateLimitStore, name: &str) -> Self {
        let store = Arc::new(store);
        let store = move |key: String, rate: Rate| -> Counted {
            let store = store.clone();
            Box::pin(async move { store.count_request(&key, rate.interval, rate.burst).await })
        };
        Self { store: Box::new(store), name: name.to_owned(), next_try: Mutex::default() }
    }

    fn next_try(&self) -> MutexGuard<'_, Option<Instant>> {
        self.next_try.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The store's answer, or `None` during an outage.
    pub(super) async fn count(&self, client: &Client<'_>, rate: Rate) -> Option<Option<Duration>> {
        if let Some(next_try) = &mut *self.next_try() {
            if Instant::now() < *next_try {
                return None;
            }
            *next_try = Instant::now() + PAUSE;
        }
        // Hashed, so that the store holds no name or address, and no key is long.
        let key = format!("{}:{}", self.name, short_hash(client.to_string().as_bytes()));
        let answer = timeout(PATIENCE, (self.store)(key, rate)).await;
        let limit = &*self.name;
        match answer.unwrap_or_else(|_| Err("no answer came in time".into())) {
            Ok(wait) => {
                if self.next_try().take().is_some() {
                    tracing::info!(limit, "a rate limit is shared again");
                }
                Some(wait)
            }
            Err(error) => {
                if self.next_try().replace(Instant::now() + PAUSE).is_none() {
                    let cause = format!("{error:#}");
                    tracing::warn!(limit, cause, "a rate limit's store failed, so it counts alone");
                }
                None
            }
        }
    }
}
