//! JSON Web Tokens.

mod cache;
mod claims;
#[cfg(feature = "jwks")]
mod jwks;
mod key;
mod revocations;
mod ring;
mod verify;

use std::{
    fmt,
    sync::{Arc, OnceLock},
    time::{Duration, SystemTime, UNIX_EPOCH},
};

use axum::http::HeaderValue;
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use cache::Cache;
pub use claims::Claims;
use jsonwebtoken::{Algorithm, Header};
#[cfg(feature = "jwks")]
pub use jwks::Jwks;
pub use key::JwtKey;
pub(crate) use key::ensure_crypto_provider;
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
    /// If the URL is neither https nor on loopback.
    #[cfg(feature = "jwks")]
    pub fn jwks(keys: Jwks) -> Result<Self, ConfigError> {
        let jwt = Self::new([]);
        let (issuer, remote) =
            (keys.issuer.clone(), jwks::Remote::new(keys, jwt.core.ring.clone())?);
        Ok(jwt
            .configure(|core| (core.policy.issuer, core.remote) = (issuer, Some(Arc::new(remote)))))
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
    /// What other settings accepted proves nothing, so each change starts a cache of its own.
    fn configure(mut self, change: impl FnOnce(&mut Core)) -> Self {
        let core = Arc::make_mut(&mut self.core);
        change(core);
        core.cache = Arc::default();
        self
    }

    /// Requires this `iss`, and puts it in issued tokens.
    pub fn issuer(self, issuer: impl Into<String>) -> Self {
        self.configure(|core| core.policy.issuer = Some(issuer.into()))
    }

    /// Requires this audience, or another that is added. Issued tokens get the first.
    pub fn audience(self, audience: impl Into<String>) -> Self {
        self.configure(|core| core.policy.audiences.push(audience.into()))
    }

    /// The claim that holds the audience, instead of `aud`: `client_id`, for instance.
    pub fn audience_claim(self, name: impl Into<String>) -> Self {
        self.configure(|core| core.policy.audience_claim = name.into())
    }

    /// The claim that holds the subject, instead of `sub`.
    pub fn subject_claim(self, name: impl Into<String>) -> Self {
        self.configure(|core| core.policy.subject_claim = name.into())
    }

    /// The claims that hold permissions, instead of `scope`, `scp` and `permissions`.
    pub fn permission_claims(self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        self.configure(|core| {
            core.policy.permission_claims = names.into_iter().map(Into::into).collect()
        })
    }

    /// The claims that hold roles, instead of `roles`: names, or paths like `realm_access.roles`.
    pub fn role_claims(self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        self.configure(|core| core.policy.role_claims = names.into_iter().map(Into::into).collect())
    }

    /// How long past its expiry a token is still accepted: by default, not at all. `nbf` always
    /// has at least a minute, for an issuer whose clock is ahead.
    pub fn leeway(self, leeway: Duration) -> Self {
        self.configure(|core| core.policy.leeway = leeway)
    }

    /// How long an issued token lasts: an hour.
    pub fn lifetime(self, lifetime: Duration) -> Self {
        self.configure(|core| core.lifetime = lifetime)
    }

    /// Where to look for the token, in order, instead of `Authorization: Bearer`.
    pub fn read_from(self, sources: impl IntoIterator<Item = TokenSource>) -> Self {
        self.configure(|core| core.sources = sources.into_iter().collect())
    }

    /// Where revocations are kept. Without a store, nothing can be revoked.
    pub fn revocations(self, store: impl Revocations) -> Self {
        self.configure(|core| core.revocations = Some(Arc::new(store)))
    }

    /// How many verified tokens to remember: 10,000, counted per KiB of token; 0 for none. Expiry,
    /// revocation and the removal of a key apply to remembered tokens at once.
    pub fn cache(self, tokens: usize) -> Self {
        self.configure(|core| core.cache_size = tokens)
    }

    /// Replaces the keys while serving, for this value and all its clones.
    pub fn set_keys(&self, keys: impl IntoIterator<Item = JwtKey>) {
        self.core.ring.replace(keys.into_iter().collect());
    }

    /// Signs a token. It sets `iat`, and adds `exp`, a random `jti`, the issuer and the audience
    /// unless the claims have them. Permissions and roles go into a claim that they are read from.
    ///
    /// # Errors
    /// If no key can sign.
    pub fn issue(&self, claims: &Claims) -> Result<String, Exception> {
        let Core { ring, policy, lifetime, .. } = &*self.core;
        let keys = ring.keys();
        let signer = keys
            .iter()
            .find_map(|key| Some((key, key.signing.as_ref()?, *key.algorithms.first()?)));
        let (key, signing, algorithm) =
            signer.ok_or("no JWT key can sign; add a secret or a private key")?;
        let (now, mut id) = (since_epoch(), [0; 16]);
        getrandom::fill(&mut id).map_err(|error| error.to_string())?;
        let mut all = claims.0.all.clone();
        all.insert("iat".into(), now.as_secs().into());
        all.insert(claims::ISSUED_MICROS.into(), u64::try_from(now.as_micros())?.into());
        all.entry("exp").or_insert(now.saturating_add(*lifetime).as_secs().into());
        all.entry("jti").or_insert(URL_SAFE_NO_PAD.encode(id).into());
        all.entry(&policy.subject_claim).or_insert(claims.subject().into());
        for (usual, read) in
            [("permissions", &policy.permission_claims), ("roles", &policy.role_claims)]
        {
            if let Some(name) = read.first().filter(|_| !read.iter().any(|name| name == usual))
                && claims::find(&all, name).is_none()
                && let Some(rights) = all.remove(usual)
            {
                all.insert(name.clone(), rights);
            }
        }
        for (name, value) in
            [("iss", policy.issuer.as_ref()), (&policy.audience_claim, policy.audiences.first())]
        {
            if let Some(value) = value {
                all.entry(name).or_insert(value.as_str().into());
            }
        }
        Ok(jsonwebtoken::encode(
            &Header { kid: key.id.clone(), ..Header::new(algorithm) },
            &all,
            signing,
        )?)
    }

    /// Checks a token as authentication does.
    ///
    /// # Errors
    /// [`Unauthenticated`] for a bad token; a 503 if the keys or the revocations cannot be had.
    pub async fn verify(&self, token: &str) -> Result<Claims, Exception> {
        let core = &*self.core;
        let verified = core.verify_cached(token);
        #[cfg(feature = "jwks")]
        let verified = match (verified, &core.remote) {
            (Err(verify::Refusal::Key(_)), Some(remote)) => {
                Box::pin(remote.refresh())
                    .await
                    .map_err(|error| unavailable("the identity provider", error))?;
                core.verify_cached(token)
            }
            (verified, remote) => {
                remote.iter().for_each(jwks::Remote::keep_fresh);
                verified
            }
        };
        let claims = verified.map_err(Unauthenticated::from)?;
        core.policy.check_times(&claims, since_epoch().as_secs_f64())?;
        if let Some(store) = &core.revocations
            && store
                .check(claims.id(), claims.subject(), claims.issued_at())
                .await
                .map_err(store_down)?
        {
            return Err(Unauthenticated::new("the token is revoked").into());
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
        self.store()?.subject(subject, SystemTime::now()).await.map_err(store_down)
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
        match &self.user {
            User::Claims(same) => Ok(Some(same(claims))),
            User::Loaded(load) => {
                exchange.set_attribute(Claims::ATTRIBUTE, claims.clone());
                Ok(Some(
                    load(claims)
                        .await?
                        .ok_or_else(|| Unauthenticated::new("the token's user is unknown"))?,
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
