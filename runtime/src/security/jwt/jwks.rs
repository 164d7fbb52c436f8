//! Keys that an identity provider publishes.

use std::{
    net::IpAddr,
    sync::{Arc, Mutex, PoisonError},
    time::{Duration, Instant},
};

use jsonwebtoken::{
    Algorithm, DecodingKey,
    jwk::{AlgorithmParameters, EllipticCurve, Jwk},
};
use reqwest::{Client, Url, redirect};
use rustls::crypto::{CryptoProvider, ring};
use rustls_platform_verifier::BuilderVerifierExt;
use serde_json::Value;

use super::{JwtKey, key::check_verifying, ring::Ring};
use crate::error::{ConfigError, Exception};

/// Where [`Jwt::jwks`](crate::Jwt::jwks) gets a provider's keys, and how often.
///
/// The keys are fetched when the first token comes, again when a token is signed by none of them,
/// and in the background once they are old. Concurrent requests share one fetch. Through an outage
/// the last good keys stay; with none yet, the answer is a 503. So it is when the provider
/// publishes a set with no usable key, which withdraws the earlier ones.
///
/// ```
/// use axum_mvc::{Jwks, Jwt};
///
/// let jwt = Jwt::jwks(Jwks::discover("https://id.example.com/realms/staff"))?.audience("staff-api");
/// # Ok::<(), axum_mvc::ConfigError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Jwks {
    url: String,
    pub(super) issuer: Option<String>,
    algorithms: Vec<Algorithm>,
    timeout: Duration,
    max_size: usize,
    max_age: Duration,
    min_interval: Duration,
}

impl Jwks {
    /// The key set at this URL.
    pub fn url(url: impl Into<String>) -> Self {
        use Algorithm::{ES256, ES384, EdDSA, PS256, PS384, PS512, RS256, RS384, RS512};
        Self {
            url: url.into(),
            issuer: None,
            algorithms: vec![RS256, RS384, RS512, PS256, PS384, PS512, ES256, ES384, EdDSA],
            timeout: Duration::from_secs(5),
            max_size: 1 << 20,
            max_age: Duration::from_secs(300),
            min_interval: Duration::from_secs(5),
        }
    }

    /// The key set that this issuer's OpenID configuration names. Tokens must then be this issuer's.
    pub fn discover(issuer: impl Into<String>) -> Self {
        let issuer = issuer.into();
        let url = format!("{}/.well-known/openid-configuration", issuer.trim_end_matches('/'));
        Self { issuer: Some(issuer), ..Self::url(url) }
    }

    /// The algorithms to accept: by default RS, PS, ES and EdDSA. A published secret never counts.
    pub fn algorithms(self, algorithms: impl IntoIterator<Item = Algorithm>) -> Self {
        Self { algorithms: algorithms.into_iter().collect(), ..self }
    }

    /// How long one fetch may take, discovery included: 5 seconds.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// Bytes of a document: 1 MiB.
    pub fn max_size(self, bytes: usize) -> Self {
        Self { max_size: bytes, ..self }
    }

    /// The age at which keys are fetched again, so that a withdrawn one stops working: 5 minutes.
    pub fn max_age(self, max_age: Duration) -> Self {
        Self { max_age, ..self }
    }

    /// The least time between two fetches that tokens cause: 5 seconds.
    pub fn min_interval(self, min_interval: Duration) -> Self {
        Self { min_interval, ..self }
    }

    /// A key that cannot be used is skipped, and spoils none of the others.
    fn usable(&self, published: &Value) -> Option<JwtKey> {
        use Algorithm::{ES256, ES384, EdDSA, PS256, PS384, PS512, RS256, RS384, RS512};
        let for_signatures = published.get("use").is_none_or(|purpose| purpose == "sig")
            && published["key_ops"]
                .as_array()
                .is_none_or(|operations| operations.iter().any(|name| name == "verify"));
        let jwk: Jwk = serde_json::from_value(published.clone()).ok().filter(|_| for_signatures)?;
        let mut algorithms = match &jwk.algorithm {
            AlgorithmParameters::RSA(_) => vec![RS256, RS384, RS512, PS256, PS384, PS512],
            AlgorithmParameters::EllipticCurve(key) if key.curve == EllipticCurve::P256 => {
                vec![ES256]
            }
            AlgorithmParameters::EllipticCurve(key) if key.curve == EllipticCurve::P384 => {
                vec![ES384]
            }
            AlgorithmParameters::OctetKeyPair(key) if key.curve == EllipticCurve::Ed25519 => {
                vec![EdDSA]
            }
            _ => return None,
        };
        let declared =
            published.get("alg").map(|name| name.as_str().and_then(|name| name.parse().ok()));
        algorithms.retain(|own| {
            self.algorithms.contains(own) && declared.is_none_or(|declared| declared == Some(*own))
        });
        let verifying = Arc::new(DecodingKey::from_jwk(&jwk).ok()?);
        check_verifying(&verifying, *algorithms.first()?).ok()?;
        Some(JwtKey { id: jwk.common.key_id, algorithms, verifying, signing: None })
    }
}

pub(super) struct Remote {
    settings: Jwks,
    client: Client,
    ring: Arc<Ring>,
    times: Mutex<Times>,
    /// Held for the length of a fetch, with the key set that is in force.
    turn: Arc<tokio::sync::Mutex<Value>>,
}

#[derive(Clone, Default)]
struct Times {
    /// When the keys in force were last fetched; `None` while there are none.
    succeeded: Option<Instant>,
    /// The end of the last fetch that the rate limit counts.
    limited: Option<Instant>,
    fetches: u64,
    failure: String,
}

/// Keys fetched in the clear could be anyone's.
fn trusted(url: &str) -> Result<Url, ConfigError> {
    let loopback = |host: &str| {
        host == "localhost"
            || host.trim_matches(['[', ']']).parse().is_ok_and(|ip: IpAddr| ip.is_loopback())
    };
    let parsed = Url::parse(url).ok();
    let safe = parsed.filter(|url| {
        url.scheme() == "https" || url.scheme() == "http" && url.host_str().is_some_and(loopback)
    });
    safe.ok_or_else(|| {
        ConfigError(format!(
            "keys are fetched over https, or http on loopback, and `{url}` is neither"
        ))
    })
}

impl Remote {
    pub(super) fn new(settings: Jwks, ring: Arc<Ring>) -> Result<Self, ConfigError> {
        let secure = trusted(&settings.url)?.scheme() == "https";
        let failed = |error: &dyn std::error::Error| {
            ConfigError(format!("no HTTP client can be made: {error}"))
        };
        // ring builds without CMake. For post-quantum key exchange, an application installs another.
        #[allow(deprecated)]
        let provider = CryptoProvider::get_default()
            .cloned()
            .unwrap_or_else(|| ring::default_provider().into());
        let tls = rustls::ClientConfig::builder_with_provider(provider)
            .with_safe_default_protocol_versions()
            .and_then(BuilderVerifierExt::with_platform_verifier)
            .map_err(|error| failed(&error))?;
        let builder = Client::builder().tls_backend_preconfigured(tls.with_no_client_auth());
        let builder = match secure {
            true => builder.https_only(true).redirect(redirect::Policy::limited(3)),
            false => builder.no_proxy().redirect(redirect::Policy::none()),
        };
        let client = builder.build().map_err(|error| failed(&error))?;
        Ok(Self { settings, client, ring, times: Mutex::default(), turn: Arc::default() })
    }

    fn times(&self) -> std::sync::MutexGuard<'_, Times> {
        self.times.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn is_limited(&self, times: &Times) -> bool {
        times.limited.is_some_and(|at| at.elapsed() < self.settings.min_interval)
    }

    /// Starts a fetch if the keys are old. Requests go on with them meanwhile.
    pub(super) fn keep_fresh(self: &Arc<Self>) {
        let times = self.times();
        let old = times.succeeded.is_some_and(|at| at.elapsed() >= self.settings.max_age)
            && !self.is_limited(&times);
        drop(times);
        if let Some(turn) = old.then(|| self.turn.clone().try_lock_owned().ok()).flatten() {
            tokio::spawn(self.clone().update(turn));
        }
    }

    /// For a token that no key has signed. It fails only if there are no keys.
    pub(super) async fn refresh(self: &Arc<Self>) -> Result<(), Exception> {
        let seen = self.times().fetches;
        let turn = self.turn.clone().lock_owned().await;
        let before = self.times().clone();
        if before.fetches == seen && !self.is_limited(&before) {
            // In a task of its own, so that the client's disconnect does not undo the rate limit.
            tokio::spawn(self.clone().update(turn)).await?;
        }
        let times = self.times();
        times
            .succeeded
            .map(drop)
            .ok_or_else(|| format!("the keys cannot be fetched: {}", times.failure).into())
    }

    async fn update(self: Arc<Self>, mut current: tokio::sync::OwnedMutexGuard<Value>) {
        let fetched = tokio::time::timeout(self.settings.timeout, self.fetch()).await;
        let fetched = fetched.unwrap_or_else(|_| Err("the provider took too long".into()));
        let mut times = self.times();
        let had_keys = times.succeeded.is_some();
        let outcome = fetched.and_then(|(document, keys)| {
            times.succeeded = (!keys.is_empty()).then(Instant::now);
            if document != *current {
                self.ring.replace(keys);
                *current = document;
            }
            times.succeeded.ok_or_else(|| "the key set has no usable key".into())
        });
        times.fetches += 1;
        // The first success is free, so that a key rotated in just after the start is found.
        times.limited = (outcome.is_err() || had_keys).then(Instant::now);
        if let Err(error) = outcome {
            times.failure = format!("{error:#}");
            tracing::warn!(cause = ?times.failure, "the JWT keys cannot be fetched");
        }
    }

    async fn fetch(&self) -> Result<(Value, Vec<JwtKey>), Exception> {
        let mut document = self.get(&self.settings.url).await?;
        if let Some(issuer) = &self.settings.issuer {
            if document["issuer"] != *issuer {
                return Err(format!(
                    "the provider's issuer is {}, not \"{issuer}\"",
                    document["issuer"]
                )
                .into());
            }
            document = self
                .get(document["jwks_uri"].as_str().ok_or("the provider names no jwks_uri")?)
                .await?;
        }
        let published = document["keys"].as_array().ok_or("the document is no key set")?;
        let keys = published.iter().filter_map(|key| self.settings.usable(key)).collect();
        Ok((document, keys))
    }

    async fn get(&self, url: &str) -> Result<Value, Exception> {
        let mut response = self.client.get(trusted(url)?).send().await?.error_for_status()?;
        let mut body = Vec::new();
        while let Some(chunk) = response.chunk().await? {
            if body.len() + chunk.len() > self.settings.max_size {
                return Err(format!(
                    "the document is larger than the limit of {} bytes",
                    self.settings.max_size
                )
                .into());
            }
            body.extend_from_slice(&chunk);
        }
        Ok(serde_json::from_slice(&body)?)
    }
}
