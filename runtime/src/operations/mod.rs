//! What a service needs around its handlers. A test compiles these files outside the crate, so that
//! they use nothing that an application could not.

mod access_log;
mod etags;
mod health;
#[cfg(feature = "metrics")]
mod metrics;
mod preconditions;
#[cfg(feature = "metrics")]
pub(crate) mod prometheus;
mod rate_limit;
#[cfg(feature = "redis")]
mod redis;
mod request_ids;
mod revision;
mod security_headers;

pub use access_log::AccessLog;
pub use etags::ETags;
pub use health::Health;
pub use preconditions::{Preconditions, RequiredPreconditions};
pub use rate_limit::{RateLimit, RateLimitStore, RateLimited};
pub use request_ids::RequestIds;
pub use revision::Revision;
pub use security_headers::SecurityHeaders;

#[cfg(feature = "metrics")]
pub use self::metrics::Metrics;
