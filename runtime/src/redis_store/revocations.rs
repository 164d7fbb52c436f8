//! Revoked tokens and subjects.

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
        let seconds = expires.duration_since(SystemTime::now()).unwrap_or_default().as_secs() + 60;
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
