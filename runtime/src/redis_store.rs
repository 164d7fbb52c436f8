//! Sessions and revocations in Redis.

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

#[cfg(feature = "jwt")]
mod revocations {
    use std::time::{SystemTime, UNIX_EPOCH};

    use redis::cmd;

    use super::RedisStore;
    use crate::{error::Exception, security::Revocations};

    const KEEP_LATER: &str = "if tonumber(redis.call('GET', KEYS[1]) or 0) < tonumber(ARGV[1]) then redis.call('SET', KEYS[1], ARGV[1]) end";

    /// Two tokens may share an id, and the entry has to outlive both. A TTL of -1 is for ever.
    const KEEP_LONGER: &str = "local left = redis.call('TTL', KEYS[1]) if left ~= -1 and left < tonumber(ARGV[1]) then redis.call('SET', KEYS[1], 1, 'EX', ARGV[1]) end";

    fn microseconds(time: SystemTime) -> u64 {
        time.duration_since(UNIX_EPOCH)
            .map_or(0, |since| u64::try_from(since.as_micros()).unwrap_or(u64::MAX))
    }

    impl Revocations for RedisStore {
        async fn revoke_token(&self, id: &str, expires: SystemTime) -> Result<(), Exception> {
            // A lifetime and not a date, so that Redis's own clock does not matter.
            let seconds =
                expires.duration_since(SystemTime::now()).unwrap_or_default().as_secs() + 60;
            Ok(self
                .run(cmd("EVAL").arg(KEEP_LONGER).arg(1).arg(self.key("token", id)).arg(seconds))
                .await?)
        }

        async fn revoke_subject(&self, subject: &str, cutoff: SystemTime) -> Result<(), Exception> {
            Ok(self
                .run(
                    cmd("EVAL")
                        .arg(KEEP_LATER)
                        .arg(1)
                        .arg(self.key("subject", subject))
                        .arg(microseconds(cutoff)),
                )
                .await?)
        }

        async fn is_revoked(
            &self,
            id: &str,
            subject: &str,
            issued: SystemTime,
        ) -> Result<bool, Exception> {
            let (token, cutoff): (Option<u64>, Option<u64>) = self
                .run(cmd("MGET").arg(self.key("token", id)).arg(self.key("subject", subject)))
                .await?;
            Ok(token.is_some() || cutoff.is_some_and(|cutoff| microseconds(issued) <= cutoff))
        }
    }
}

#[cfg(feature = "sessions")]
mod sessions {
    use async_trait::async_trait;
    use cookie::time::{Duration, OffsetDateTime};
    use redis::{Cmd, FromRedisValue, cmd};
    use tower_sessions::{
        SessionStore,
        session::{Id, Record},
        session_store::{Error, Result},
    };

    use super::RedisStore;
    use crate::session::AtomicStore;

    const LOAD: &str = "return {redis.call('GET', KEYS[1]), redis.call('PTTL', KEYS[1])}";

    fn milliseconds_until(expiry: OffsetDateTime) -> i64 {
        i64::try_from((expiry - OffsetDateTime::now_utc()).whole_milliseconds())
            .unwrap_or(i64::MAX)
            .max(1)
    }

    impl RedisStore {
        async fn ask<T: FromRedisValue>(&self, command: &Cmd) -> Result<T> {
            self.run(command).await.map_err(|error| Error::Backend(error.to_string()))
        }

        async fn write(&self, record: &Record, condition: &str) -> Result<bool> {
            let json = serde_json::to_vec(&record.data)
                .map_err(|error| Error::Encode(error.to_string()))?;
            let (key, lifetime) =
                (self.key("session", record.id), milliseconds_until(record.expiry_date));
            self.ask(cmd("SET").arg(key).arg(json).arg(condition).arg("PX").arg(lifetime)).await
        }
    }

    /// `save` changes only a session that exists.
    #[async_trait]
    impl SessionStore for RedisStore {
        async fn create(&self, record: &mut Record) -> Result<()> {
            while !self.write(record, "NX").await? {
                record.id = Id::default();
            }
            Ok(())
        }

        async fn save(&self, record: &Record) -> Result<()> {
            self.write(record, "XX").await.map(drop)
        }

        async fn load(&self, id: &Id) -> Result<Option<Record>> {
            let (json, left): (Option<Vec<u8>>, i64) =
                self.ask(cmd("EVAL").arg(LOAD).arg(1).arg(self.key("session", id))).await?;
            let data = json
                .map(|json| serde_json::from_slice(&json))
                .transpose()
                .map_err(|error| Error::Decode(error.to_string()))?;
            let expiry_date =
                OffsetDateTime::now_utc().saturating_add(Duration::milliseconds(left));
            Ok(data.map(|data| Record { id: *id, data, expiry_date }))
        }

        async fn delete(&self, id: &Id) -> Result<()> {
            self.ask(cmd("DEL").arg(self.key("session", id))).await
        }
    }

    #[async_trait]
    impl AtomicStore for RedisStore {
        async fn touch(&self, id: &Id, expiry: OffsetDateTime) -> Result<()> {
            self.ask(cmd("PEXPIRE").arg(self.key("session", id)).arg(milliseconds_until(expiry)))
                .await
        }
    }
}
