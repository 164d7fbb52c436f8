//! Redis, alone, as a cluster or under Sentinel. Each kind of record has a file, and reaches the
//! servers through [`RedisStore::key`] and [`RedisStore::run`].

#![cfg_attr(not(any(feature = "jwt", feature = "sessions")), allow(dead_code))]

mod cluster;
mod connection;
mod errors;
mod rate_limits;
#[cfg(feature = "jwt")]
mod revocations;
mod sentinel;
#[cfg(feature = "sessions")]
mod sessions;
mod settings;

use std::{fmt, sync::Arc, time::Duration};

use connection::SharedConnection;
use redis::{Cmd, FromRedisValue, RedisResult};
use settings::{Servers, Settings};

use crate::error::ConfigError;

/// How long one server may take to accept a connection, or to answer.
const TIMEOUT: Duration = Duration::from_secs(1);

/// Keeps sessions, revocations and the counts of rate limits in Redis, for replicas to share.
///
/// It connects when first used, and again after an outage. A server has a second to answer, and a
/// command two seconds in all. After that it fails, which is a 503.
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
pub struct RedisStore {
    connection: Arc<SharedConnection>,
    namespace: String,
    /// Whether revocations are read with `MGET`, since `GET` is forbidden.
    #[cfg(feature = "jwt")]
    reads_by_mget: Arc<std::sync::atomic::AtomicBool>,
}

impl RedisStore {
    /// A store at this URL, whose keys all start with the namespace. If the server turns out to be
    /// a node of a cluster, the store uses the whole cluster.
    ///
    /// # Errors
    /// If the URL is malformed, it is `rediss://` without the `redis-tls` feature, or no tokio
    /// runtime is running.
    pub fn new(url: &str, namespace: &str) -> Result<Self, ConfigError> {
        Self::open(Settings::new(Servers::one(url)?), namespace.to_owned())
    }

    /// A store on a Redis Cluster. One of these nodes must be up for it to find the others.
    ///
    /// ```
    /// # #[tokio::main] async fn main() -> Result<(), axum_mvc::ConfigError> {
    /// let nodes = ["redis://redis-1:6379", "redis://redis-2:6379"];
    /// let redis = axum_mvc::RedisStore::cluster(nodes, "staff")?;
    /// # Ok(()) }
    /// ```
    ///
    /// # Errors
    /// As [`new`](Self::new), and if there is no URL, or they differ in scheme, user or password.
    pub fn cluster(
        urls: impl IntoIterator<Item: AsRef<str>>,
        namespace: &str,
    ) -> Result<Self, ConfigError> {
        Self::open(Settings::new(Servers::cluster(urls)?), namespace.to_owned())
    }

    /// A store on the master that these sentinels name, which it follows through a failover.
    ///
    /// `master` is a URL with the master's name in place of a host. Its scheme, user, password and
    /// database are the master's; each sentinel's URL has its own.
    ///
    /// ```
    /// # #[tokio::main] async fn main() -> Result<(), axum_mvc::ConfigError> {
    /// let sentinels = ["redis://watch-1:26379", "redis://watch-2:26379", "redis://watch-3:26379"];
    /// let redis = axum_mvc::RedisStore::sentinel(sentinels, "redis://mymaster", "staff")?;
    /// # Ok(()) }
    /// ```
    ///
    /// # Errors
    /// As [`new`](Self::new), and if there is no sentinel.
    pub fn sentinel(
        sentinels: impl IntoIterator<Item: AsRef<str>>,
        master: &str,
        namespace: &str,
    ) -> Result<Self, ConfigError> {
        Self::open(Settings::new(Servers::sentinel(sentinels, master)?), namespace.to_owned())
    }

    /// Trusts these certificate authorities, in PEM, instead of the system's.
    ///
    /// # Errors
    /// If the text holds no certificate, or no URL is `rediss://`.
    #[cfg(feature = "redis-tls")]
    pub fn root_certificates(self, pem: impl AsRef<[u8]>) -> Result<Self, ConfigError> {
        let settings = self.connection.settings().clone();
        Self::open(settings.root_certificates(pem.as_ref())?, self.namespace)
    }

    /// Shows this certificate chain, with its private key, to a server that asks for one. Both
    /// are in PEM.
    ///
    /// # Errors
    /// If either cannot be read, or no URL is `rediss://`.
    #[cfg(feature = "redis-tls")]
    pub fn client_certificate(
        self,
        chain: impl AsRef<[u8]>,
        key: impl AsRef<[u8]>,
    ) -> Result<Self, ConfigError> {
        let settings = self.connection.settings().clone();
        Self::open(settings.client_certificate(chain.as_ref(), key.as_ref())?, self.namespace)
    }

    fn open(settings: Settings, namespace: String) -> Result<Self, ConfigError> {
        tokio::runtime::Handle::try_current()
            .map_err(|_| ConfigError("a RedisStore is made inside a tokio runtime".into()))?;
        settings.check()?;
        Ok(Self {
            connection: Arc::new(SharedConnection::new(settings)),
            namespace,
            #[cfg(feature = "jwt")]
            reads_by_mget: Arc::default(),
        })
    }

    /// The key of one record.
    pub(crate) fn key(&self, kind: &str, id: impl fmt::Display) -> String {
        format!("{}:v1:{kind}:{id}", self.namespace)
    }

    /// Runs a command, or an `EVAL`, on the master that holds its key. It must name exactly one
    /// key, and may run twice if a connection breaks.
    ///
    /// It ends within two seconds, and its error holds no key, value or password.
    pub(crate) async fn run<T: FromRedisValue>(&self, command: &Cmd) -> RedisResult<T> {
        let answer = self.connection.run(command).await;
        answer
            .and_then(|value| Ok(T::from_redis_value(value)?))
            .map_err(|error| errors::without_secrets(&errors::name_of(command), &error))
    }
}

impl fmt::Debug for RedisStore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RedisStore").field("namespace", &self.namespace).finish_non_exhaustive()
    }
}
