//! JSON Web Tokens.

mod cache;
mod claims;
mod header;
mod issue;
#[cfg(feature = "jwks")]
mod jwks;
mod key;
mod kind;
mod revocations;
mod ring;
mod settings;
mod verify;

use std::{
    fmt,
    sync::{Arc, OnceLock},
    time::{Duration, SystemTime, UNIX_EPOCH},
};

use axum::http::HeaderValue;
use cache::Cache;
pub use claims::Claims;
use jsonwebtoken::Algorithm;
#[cfg(feature = "jwks")]
pub use jwks::Jwks;
pub use key::JwtKey;
pub(crate) use key::ensure_crypto_provider;
use kind::Kind;
pub use revocations::{MemoryRevocations, Revocations};
use ring::Ring;
use verify::Policy;

use super::{
    Authenticator, TokenSource,
    source::{Place, first},
    token::{Lookup, lookup},
};
use crate::{
    error::{ConfigError, Exception, Unauthenticated, unavailable},
    exchange::{Exchange, Principal},
};

/// Issues JSON Web Tokens, and authenticates by them. Clones share their keys.
///
/// A token needs a known key's signature, a subject and an expiry. One that names an audience is
/// accepted only if that is one given to [`audience`](Self::audience).
///
/// ```
/// use axum_mvc::prelude::*;
///
/// # #[tokio::main] async fn main() -> Result<(), Exception> {
/// let jwt = Jwt::hs256("at least thirty-two bytes of secret")?.issuer("staff");
/// let token = jwt.issue(&Claims::new("42").permissions(["read"]))?;
/// assert_eq!(jwt.verify(&token).await?.subject(), "42");
///
/// App::new().authenticator(jwt).build()?;
/// # Ok(()) }
/// ```
#[must_use]
pub struct Jwt<U = Claims> {
    core: Arc<Core>,
    user: User<U>,
}

enum User<U> {
    Claims(fn(Claims) -> U),
    Loaded(Lookup<Claims, U>),
}

#[derive(Clone)]
struct Core {
    ring: Arc<Ring>,
    #[cfg(feature = "jwks")]
    remote: Option<Arc<jwks::Remote>>,
    policy: Policy,
    lifetime: Duration,
    sources: Vec<TokenSource>,
    revocations: Option<Arc<dyn revocations::Erased>>,
    cache_size: usize,
    cache: Arc<OnceLock<Cache>>,
}

impl Jwt {
    /// Signs and verifies with one HS256 secret.
    ///
    /// # Errors
    /// If the secret is shorter than 32 bytes.
    pub fn hs256(secret: impl AsRef<[u8]>) -> Result<Self, ConfigError> {
        Ok(Self::new([JwtKey::secret(Algorithm::HS256, secret)?]))
    }

    /// Verifies with any of these keys, and signs with the first that can.
    pub fn new(keys: impl IntoIterator<Item = JwtKey>) -> Self {
        ensure_crypto_provider();
        let core = Core {
            ring: Arc::default(),
            #[cfg(feature = "jwks")]
            remote: None,
            policy: Policy::default(),
            lifetime: Duration::from_secs(3600),
            sources: vec![TokenSource::bearer()],
            revocations: None,
            cache_size: 10_000,
            cache: Arc::default(),
        };
        core.ring.replace(keys.into_iter().collect());
        Self { core: Arc::new(core), user: User::Claims(|claims| claims) }
    }

    /// Verifies with the keys that an identity provider publishes.
    ///
    /// # Errors
    /// If the URL is neither https nor on loopback, or the root certificates cannot be read.
    #[cfg(feature = "jwks")]
    pub fn jwks(keys: Jwks) -> Result<Self, ConfigError> {
        let jwt = Self::new([]);
        let issuers = keys.issuer.clone().map(|issuer| vec![issuer]);
        let remote = Arc::new(jwks::Remote::new(keys, jwt.core.ring.clone())?);
        Ok(jwt.configure(|core| (core.policy.issuers, core.remote) = (issuers, Some(remote))))
    }

    /// Makes the caller a type of your own, found from the claims on each request. `Ok(None)` from
    /// the function, as for a deleted user, is a 401.
    pub fn load_user<U: Principal, F>(
        self,
        load: impl Fn(Claims) -> F + Send + Sync + 'static,
    ) -> Jwt<U>
    where
        F: Future<Output = Result<Option<U>, Exception>> + Send + 'static,
    {
        Jwt { core: self.core, user: User::Loaded(lookup(load)) }
    }
}

impl<U> Jwt<U> {
    /// Replaces the keys while serving, for this value and all its clones.
    pub fn set_keys(&self, keys: impl IntoIterator<Item = JwtKey>) {
        self.core.ring.replace(keys.into_iter().collect());
    }

    /// Checks a token as authentication does, except that it lets a logout event in `events` and
    /// a key in `cnf.jkt` pass. A token whose `typ` is `logout+jwt` is refused here too.
    ///
    /// # Errors
    /// [`Unauthenticated`] for a bad token; a 503 if the keys or the revocations cannot be had.
    pub async fn verify(&self, token: &str) -> Result<Claims, Exception> {
        let core = &*self.core;
        #[cfg(feature = "jwks")]
        let claims = match &core.remote {
            Some(remote) => remote.verify(core, token).await?,
            None => core.verify_cached(token).map_err(Unauthenticated::from)?,
        };
        #[cfg(not(feature = "jwks"))]
        let claims = core.verify_cached(token).map_err(Unauthenticated::from)?;
        core.policy.check_times(&claims, since_epoch().as_secs_f64())?;
        if let Some(store) = &core.revocations
            && store
                .check(claims.id(), claims.subject(), claims.issued_at())
                .await
                .map_err(store_down)?
        {
            return Err(Unauthenticated::standard("the token is revoked").into());
        }
        Ok(claims)
    }

    /// Revokes the token that these claims were verified from.
    ///
    /// # Errors
    /// Without a [store](Self::revocations), when it fails, or for claims that are from no token.
    pub async fn revoke(&self, claims: &Claims) -> Result<(), Exception> {
        if claims.id().is_empty() {
            return Err("these claims are from no token; revoke those that `verify` gives".into());
        }
        let until = claims::time(claims.0.expires + self.core.policy.leeway.as_secs_f64());
        self.store()?.token(claims.id(), until).await.map_err(store_down)
    }

    /// Revokes every token issued to this subject so far.
    ///
    /// # Errors
    /// Without a [store](Self::revocations), or when it fails.
    pub async fn revoke_subject(&self, subject: &str) -> Result<(), Exception> {
        self.revoke_subject_up_to(subject, SystemTime::now()).await
    }

    /// Revokes this subject's tokens whose `iat` is at or before the cut-off. It is for an issuer
    /// whose clock is ahead, or that dates its tokens back. A cut-off never moves back.
    ///
    /// ```
    /// use std::time::{Duration, SystemTime};
    ///
    /// # #[tokio::main] async fn main() -> Result<(), axum_mvc::Exception> {
    /// # let jwt = axum_mvc::Jwt::hs256([7; 32])?.revocations(axum_mvc::MemoryRevocations::new());
    /// jwt.revoke_subject_up_to("42", SystemTime::now() + Duration::from_secs(30)).await?;
    /// # Ok(()) }
    /// ```
    ///
    /// # Errors
    /// Without a [store](Self::revocations), or when it fails.
    pub async fn revoke_subject_up_to(
        &self,
        subject: &str,
        cutoff: SystemTime,
    ) -> Result<(), Exception> {
        self.store()?.subject(subject, cutoff).await.map_err(store_down)
    }

    fn store(&self) -> Result<&dyn revocations::Erased, &'static str> {
        self.core.revocations.as_deref().ok_or("tokens cannot be revoked without Jwt::revocations")
    }
}

impl Core {
    fn verify_cached(&self, token: &str) -> Result<Claims, verify::Refusal> {
        let generation = self.ring.generation();
        let cache =
            (self.cache_size > 0).then(|| self.cache.get_or_init(|| Cache::new(self.cache_size)));
        if let Some(claims) = cache.and_then(|cache| cache.get(token, generation)) {
            return Ok(claims);
        }
        let claims = self.policy.verify(token, &self.ring.keys())?;
        cache.inspect(|cache| cache.insert(token, generation, claims.clone()));
        Ok(claims)
    }
}

fn since_epoch() -> Duration {
    SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default()
}

fn store_down(error: Exception) -> Exception {
    unavailable("the store of revoked tokens", error).into()
}

impl<U: Principal> Authenticator for Jwt<U> {
    type User = U;

    async fn authenticate(&self, exchange: &mut Exchange) -> Result<Option<U>, Exception> {
        let Some(token) = first(&self.core.sources, exchange)? else { return Ok(None) };
        let claims = self.verify(&token).await?;
        if claims.0.kind != Kind::Bearer {
            let source = self.core.sources.iter().find(|source| source.find(exchange).is_some());
            claims.0.kind.check(source)?;
        }
        match &self.user {
            User::Claims(same) => Ok(Some(same(claims))),
            User::Loaded(load) => {
                exchange.set_attribute(Claims::ATTRIBUTE, claims.clone());
                Ok(Some(
                    load(claims)
                        .await?
                        .ok_or_else(|| Unauthenticated::standard("the token's user is unknown"))?,
                ))
            }
        }
    }

    fn sources(&self) -> Vec<TokenSource> {
        self.core.sources.clone()
    }

    fn challenge(&self) -> Option<HeaderValue> {
        let scheme = self.core.sources.iter().find(|source| source.place == Place::Scheme);
        scheme.unwrap_or(&TokenSource::bearer()).challenge()
    }
}

impl<U> Clone for Jwt<U> {
    fn clone(&self) -> Self {
        let user = match &self.user {
            User::Claims(same) => User::Claims(*same),
            User::Loaded(load) => User::Loaded(load.clone()),
        };
        Self { core: self.core.clone(), user }
    }
}

impl<U> fmt::Debug for Jwt<U> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Jwt").field("keys", &self.core.ring.keys()).finish_non_exhaustive()
    }
}
