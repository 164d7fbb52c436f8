//! Sessions and revocations in Redis.

#[cfg(feature = "jwt")]
mod revocations;
#[cfg(feature = "sessions")]
mod sessions;

use std::{fmt, sync::Arc, time::Duration};

use arc_swap::ArcSwap;
use redis::{
    Client, Cmd, FromRedisValue, RedisResult,
    aio::{ConnectionManager, ConnectionManagerConfig},
};

use crate::error::ConfigError;

const TIMEOUT: Duration = Duration::from_secs(1);

/// Keeps sessions and revocations in Redis, for replicas to share.
///
/// It connects when first used, and again after an outage. A command that takes more than a second
/// fails, which is a 503.
///
/// ```
/// use axum_mvc::{Jwt, RedisStore, Sessions};
///
/// # #[tokio::main] async fn main() -> Result<(), axum_mvc::ConfigError> {
/// let redis = RedisStore::new("redis://127.0.0.1", "staff")?;
/// let jwt = Jwt::hs256([7; 32])?.revocations(redis.clone());
/// let sessions = Sessions::new(redis);
/// # Ok(()) }
/// ```
#[derive(Clone)]
#[cfg_attr(not(any(feature = "jwt", feature = "sessions")), allow(dead_code))]
pub struct RedisStore {
    client: Client,
    connection: Arc<ArcSwap<ConnectionManager>>,
    namespace: String,
}

impl RedisStore {
    /// A store at this URL, whose keys all start with the namespace.
    ///
    /// # Errors
    /// If the URL is malformed, or no tokio runtime is running.
    pub fn new(url: &str, namespace: &str) -> Result<Self, ConfigError> {
        tokio::runtime::Handle::try_current()
            .map_err(|_| ConfigError("a RedisStore is made inside a tokio runtime".into()))?;
        let opened = Client::open(url).and_then(|client| Ok((connect_lazily(&client)?, client)));
        // The URL may hold a password, so it is not repeated.
        let (connection, client) = opened.map_err(|_| {
            ConfigError(match url.starts_with("rediss:") {
                true => "the Redis URL is malformed, or TLS is off; turn on the redis crate's `tokio-rustls-comp` feature".into(),
                false => "the Redis URL is malformed; write it like redis://host:6379".into(),
            })
        })?;
        let connection = Arc::new(ArcSwap::new(connection));
        Ok(Self { client, connection, namespace: namespace.to_owned() })
    }
}

fn connect_lazily(client: &Client) -> RedisResult<Arc<ConnectionManager>> {
    let config = ConnectionManagerConfig::new()
        .set_response_timeout(Some(TIMEOUT))
        .set_connection_timeout(Some(TIMEOUT))
        .set_number_of_retries(0);
    ConnectionManager::new_lazy_with_config(client.clone(), config).map(Arc::new)
}

#[cfg_attr(not(any(feature = "jwt", feature = "sessions")), allow(dead_code))]
impl RedisStore {
    fn key(&self, kind: &str, id: impl fmt::Display) -> String {
        format!("{}:v1:{kind}:{id}", self.namespace)
    }

    /// A connection that broke while idle shows only when it is used, so that is tried twice.
    async fn run<T: FromRedisValue>(&self, command: &Cmd) -> RedisResult<T> {
        match self.attempt(command).await {
            Err(error) if error.is_io_error() && !error.is_timeout() => self.attempt(command).await,
            answer => answer,
        }
    }

    /// The manager never gives up a connection that went silent, was refused its login, or leads to
    /// a server that has become a replica. So any failure replaces it, once for all who shared it.
    async fn attempt<T: FromRedisValue>(&self, command: &Cmd) -> RedisResult<T> {
        let used = self.connection.load_full();
        let answer = command.query_async(&mut ConnectionManager::clone(&used)).await;
        if answer.is_err() {
            self.connection.compare_and_swap(&used, connect_lazily(&self.client)?);
        }
        answer
    }
}

impl fmt::Debug for RedisStore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RedisStore").field("namespace", &self.namespace).finish_non_exhaustive()
    }
}
