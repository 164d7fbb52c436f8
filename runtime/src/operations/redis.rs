//! Redis as the place where replicas count together.

use std::time::Duration;

use super::RateLimitStore;
use crate::{Exception, RedisStore};

impl RateLimitStore for RedisStore {
    async fn count_request(
        &self,
        key: &str,
        interval: Duration,
        burst: u32,
    ) -> Result<Option<Duration>, Exception> {
        Ok(self.take_turn(key, interval, burst).await?)
    }
}
