use std::fmt;

use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;

use super::{Authenticator, TokenSource, source::first};
use crate::{
    error::{Exception, Unauthenticated},
    exchange::{Exchange, Identity, Principal},
};

/// Authenticates by one of a fixed set of keys, sent in `X-API-Key`. Only their hashes are kept,
/// and those are compared in constant time.
///
/// ```
/// use axum_mvc::{ApiKey, App, Identity};
///
/// let keys = ApiKey::new([("a-long-random-key", Identity::new("payroll"))]);
/// App::new().named_authenticator("partner", keys).build()?;
/// # Ok::<(), axum_mvc::BuildError>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct ApiKey<U = Identity> {
    keys: Vec<([u8; 32], U)>,
    sources: Vec<TokenSource>,
}

impl<U: Principal + Clone> ApiKey<U> {
    /// Each key, with the caller that it stands for. An empty key opens nothing.
    pub fn new<K: AsRef<[u8]>>(keys: impl IntoIterator<Item = (K, U)>) -> Self {
        let keys = keys.into_iter().map(|(key, user)| (Sha256::digest(key).into(), user)).collect();
        Self { keys, sources: vec![TokenSource::header("X-API-Key")] }
    }

    /// Where to look for the key, in order, instead of `X-API-Key`.
    pub fn read_from(self, sources: impl IntoIterator<Item = TokenSource>) -> Self {
        Self { sources: sources.into_iter().collect(), ..self }
    }
}

impl<U: Principal + Clone> Authenticator for ApiKey<U> {
    type User = U;

    async fn authenticate(&self, exchange: &mut Exchange) -> Result<Option<U>, Exception> {
        let Some(key) = first(&self.sources, exchange)? else { return Ok(None) };
        let sent = Sha256::digest(key.as_bytes());
        let found = self.keys.iter().fold(None, |found, (own, user)| {
            if own[..].ct_eq(&sent[..]).into() { Some(user) } else { found }
        });
        Ok(Some(found.cloned().ok_or_else(|| Unauthenticated::standard("the API key is unknown"))?))
    }

    fn sources(&self) -> Vec<TokenSource> {
        self.sources.clone()
    }
}

impl<U> fmt::Debug for ApiKey<U> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ApiKey").field("sources", &self.sources).finish_non_exhaustive()
    }
}
