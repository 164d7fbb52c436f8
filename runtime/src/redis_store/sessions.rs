//! Sessions, as JSON.

use async_trait::async_trait;
use cookie::time::{Duration, OffsetDateTime};
use futures_util::future::try_join;
use redis::{Cmd, FromRedisValue, cmd};
use tower_sessions::{
    SessionStore,
    session::{Id, Record},
    session_store::{Error, Result},
};

use super::RedisStore;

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
        let json =
            serde_json::to_vec(&record.data).map_err(|error| Error::Encode(error.to_string()))?;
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
        let key = self.key("session", id);
        let (get, ttl) = (cmd("GET").arg(&key).take(), cmd("PTTL").arg(&key).take());
        let (json, left): (Option<Vec<u8>>, i64) = try_join(self.ask(&get), self.ask(&ttl)).await?;
        // -2 is for a key that has gone between the two commands. serde's error would quote the value.
        let data = json
            .filter(|_| left != -2)
            .map(|json| serde_json::from_slice(&json))
            .transpose()
            .map_err(|_| Error::Decode("the stored session is no JSON object".into()))?;
        let expiry_date = OffsetDateTime::now_utc().saturating_add(Duration::milliseconds(left));
        Ok(data.map(|data| Record { id: *id, data, expiry_date }))
    }

    async fn delete(&self, id: &Id) -> Result<()> {
        self.ask(cmd("DEL").arg(self.key("session", id))).await
    }
}

impl RedisStore {
    /// Moves the expiry of a session that still exists.
    pub(crate) async fn renew_session(&self, id: &Id, expiry: OffsetDateTime) -> Result<()> {
        self.ask(cmd("PEXPIRE").arg(self.key("session", id)).arg(milliseconds_until(expiry))).await
    }
}
