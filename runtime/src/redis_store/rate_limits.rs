//! The counts of rate limits.

use std::time::Duration;

use redis::{RedisResult, cmd};

use super::RedisStore;

/// The record is the time, in microseconds on Redis's clock, at which the whole burst is free
/// again. So the replicas' clocks do not matter.
const TAKE_TURN: &str = "\
local clock = redis.call('TIME') \
local now = clock[1] * 1000000 + clock[2] \
local free = math.max(tonumber(redis.call('GET', KEYS[1])) or 0, now) + ARGV[1] \
local wait = free - now - ARGV[1] * ARGV[2] \
if wait > 0 then return wait end \
redis.call('SET', KEYS[1], string.format('%.0f', free), 'PX', string.format('%.0f', math.ceil((free - now) / 1000))) \
return 0";

impl RedisStore {
    /// Counts a request, or else gives the time until one would be counted.
    pub(crate) async fn take_turn(
        &self,
        id: &str,
        interval: Duration,
        burst: u32,
    ) -> RedisResult<Option<Duration>> {
        let (key, interval) = (self.key("rate", id), interval.as_micros().max(1).to_string());
        let wait =
            self.run(cmd("EVAL").arg(TAKE_TURN).arg(1).arg(key).arg(interval).arg(burst)).await?;
        Ok((wait > 0).then(|| Duration::from_micros(wait)))
    }
}
