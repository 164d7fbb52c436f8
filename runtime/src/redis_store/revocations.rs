//! Revoked tokens and subjects.
//!
//! An entry only ever grows, which takes a script to be atomic. Where scripts are forbidden, plain
//! commands do it in several steps.

use std::{
    sync::atomic::Ordering,
    time::{SystemTime, UNIX_EPOCH},
};

use futures_util::future::try_join;
use redis::{RedisResult, cmd};

use super::{RedisStore, errors::is_forbidden};
use crate::{error::Exception, security::Revocations};

const KEEP_LATER: &str = "if tonumber(redis.call('GET', KEYS[1]) or 0) < tonumber(ARGV[1]) then redis.call('SET', KEYS[1], ARGV[1]) end";

/// Two tokens may share an id, and the entry has to outlive both. A TTL of -1 is for ever.
const KEEP_LONGER: &str = "local left = redis.call('TTL', KEYS[1]) if left ~= -1 and left < tonumber(ARGV[1]) then redis.call('SET', KEYS[1], 1, 'EX', ARGV[1]) end";

fn microseconds(time: SystemTime) -> u64 {
    time.duration_since(UNIX_EPOCH)
        .map_or(0, |since| u64::try_from(since.as_micros()).unwrap_or(u64::MAX))
}

impl RedisStore {
    /// By `GET` or `MGET`, whichever worked last. The first release checked tokens with `MGET`,
    /// and an ACL written for it may allow nothing else.
    async fn number(&self, key: &str) -> RedisResult<Option<u64>> {
        let by_mget = self.reads_by_mget.load(Ordering::Relaxed);
        match self.read(key, by_mget).await {
            Err(error) if is_forbidden(&error) => {
                let number = self.read(key, !by_mget).await.map_err(|_| error)?;
                self.reads_by_mget.store(!by_mget, Ordering::Relaxed);
                Ok(number)
            }
            number => number,
        }
    }

    async fn read(&self, key: &str, by_mget: bool) -> RedisResult<Option<u64>> {
        match by_mget {
            true => self.run(cmd("MGET").arg(key)).await.map(|(number,)| number),
            false => self.run(cmd("GET").arg(key)).await,
        }
    }

    /// False if scripts are forbidden.
    async fn try_script(&self, script: &str, key: &str, argument: u64) -> RedisResult<bool> {
        match self.run(cmd("EVAL").arg(script).arg(1).arg(key).arg(argument)).await {
            Err(error) if is_forbidden(&error) => Ok(false),
            ran => ran.map(|()| true),
        }
    }

    async fn keep_longer(&self, key: &str, seconds: u64) -> RedisResult<()> {
        if self.try_script(KEEP_LONGER, key, seconds).await?
            || self.run(cmd("SET").arg(key).arg(1).arg("NX").arg("EX").arg(seconds)).await?
        {
            return Ok(());
        }
        let left: i64 = self.run(cmd("TTL").arg(key)).await?;
        if left == -1 || u64::try_from(left).is_ok_and(|left| left >= seconds) {
            return Ok(());
        }
        self.run(cmd("SET").arg(key).arg(1).arg("EX").arg(seconds)).await
    }

    async fn keep_later(&self, key: &str, mut cutoff: u64) -> RedisResult<()> {
        if self.try_script(KEEP_LATER, key, cutoff).await?
            || self.number(key).await? >= Some(cutoff)
        {
            return Ok(());
        }
        // Whoever overwrites a later cut-off, which came between the two commands, puts it back.
        loop {
            match self.run(cmd("SET").arg(key).arg(cutoff).arg("GET")).await? {
                Some(replaced) if cutoff < replaced => cutoff = replaced,
                _ => return Ok(()),
            }
        }
    }
}

impl Revocations for RedisStore {
    async fn revoke_token(&self, id: &str, expires: SystemTime) -> Result<(), Exception> {
        // A lifetime and not a date, so that Redis's own clock does not matter.
        let seconds = expires.duration_since(SystemTime::now()).unwrap_or_default().as_secs() + 60;
        Ok(self.keep_longer(&self.key("token", id), seconds).await?)
    }

    async fn revoke_subject(&self, subject: &str, cutoff: SystemTime) -> Result<(), Exception> {
        Ok(self.keep_later(&self.key("subject", subject), microseconds(cutoff)).await?)
    }

    async fn is_revoked(
        &self,
        id: &str,
        subject: &str,
        issued: SystemTime,
    ) -> Result<bool, Exception> {
        // On a cluster the two keys may be on two nodes. Both commands are sent at once.
        let (token, subject) = (self.key("token", id), self.key("subject", subject));
        let (token, cutoff) = try_join(self.number(&token), self.number(&subject)).await?;
        Ok(token.is_some() || cutoff.is_some_and(|cutoff| microseconds(issued) <= cutoff))
    }
}
