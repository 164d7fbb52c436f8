//! Keys that an identity provider publishes.

mod fetch;
mod remote;

use std::{fmt, sync::Arc, time::Duration};

use jsonwebtoken::{
    Algorithm, AlgorithmFamily, DecodingKey,
    jwk::{AlgorithmParameters, EllipticCurve, Jwk},
};
pub(super) use remote::Remote;
use serde_json::Value;

use super::{JwtKey, key::check_verifying};

/// Where [`Jwt::jwks`](crate::Jwt::jwks) gets a provider's keys, and how often.
///
/// The keys are fetched when the first token comes, again when a token is signed by none of them,
/// and once they are [old](Self::max_age). Concurrent requests share one fetch. A token of
/// another algorithm, issuer or audience causes none, nor does an expired one of an unknown key.
///
/// Through an outage the last good keys stay, and a token of an unknown key is a 503, unless a
/// later authenticator finds a caller. So it is when the provider publishes a set with no usable
/// key, which withdraws the earlier ones.
///
/// ```
/// use axum_mvc::{Jwks, Jwt};
///
/// let jwt = Jwt::jwks(Jwks::discover("https://id.example.com/realms/staff"))?.audience("staff-api");
/// # Ok::<(), axum_mvc::ConfigError>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Jwks {
    url: String,
    pub(super) issuer: Option<String>,
    algorithms: Vec<Algorithm>,
    timeout: Duration,
    max_size: usize,
    max_age: Duration,
    min_interval: Duration,
    root_certificates: Option<Vec<u8>>,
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
            root_certificates: None,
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
    ///
    /// That happens in the background. Once the keys are twice this old, and at least a second,
    /// requests wait for the fetch, but not past its first second.
    pub fn max_age(self, max_age: Duration) -> Self {
        Self { max_age, ..self }
    }

    /// The least time between two fetches that tokens cause: 5 seconds.
    pub fn min_interval(self, min_interval: Duration) -> Self {
        Self { min_interval, ..self }
    }

    /// Trusts these certificate authorities, in PEM, instead of the system's.
    pub fn root_certificates(self, pem: impl AsRef<[u8]>) -> Self {
        Self { root_certificates: Some(pem.as_ref().to_vec()), ..self }
    }

    /// Whether a published key could ever sign with this algorithm.
    fn allows(&self, algorithm: Algorithm) -> bool {
        algorithm.family() != AlgorithmFamily::Hmac && self.algorithms.contains(&algorithm)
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

impl fmt::Debug for Jwks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Jwks")
            .field("url", &without_secrets(&self.url))
            .field("algorithms", &self.algorithms)
            .field("timeout", &self.timeout)
            .field("max_size", &self.max_size)
            .field("max_age", &self.max_age)
            .field("min_interval", &self.min_interval)
            .finish_non_exhaustive()
    }
}

/// A URL without its user, password and query. It goes by the text, since the URL may be malformed,
/// as by a `/` or `?` in its password.
fn without_secrets(url: &str) -> String {
    let scheme =
        url.find("://").filter(|&at| url[..at].bytes().all(|byte| byte.is_ascii_alphabetic()));
    let (scheme, rest) = url.split_at(scheme.map_or(0, |at| at + 3));
    let end = rest.find(['?', '#']).unwrap_or(rest.len());
    let start = rest.rfind('@').map_or(0, |at| at + 1);
    format!("{scheme}{}", rest.get(start..end).unwrap_or("…"))
}
