use std::{
    cell::Cell,
    fmt,
    sync::{Arc, Weak},
};

use jsonwebtoken::{
    Algorithm, AlgorithmFamily, DecodingKey, DecodingKeyKind, EncodingKey,
    crypto::{self, CryptoProvider, JwtVerifier},
    jwk::Jwk,
};

use crate::error::ConfigError;

/// jsonwebtoken panics when it is built with both of its back ends, as an application's own
/// dependency on it can cause, unless one is installed. One that the application installed stays.
pub(crate) fn ensure_crypto_provider() {
    if CryptoProvider::try_get_default().is_none() {
        let _ = crypto::rust_crypto::DEFAULT_PROVIDER.install_default();
    }
}

/// A key for [`Jwt`](crate::Jwt), tied to one algorithm: a token cannot choose another.
///
/// ```
/// use axum_mvc::{Jwt, JwtKey, jsonwebtoken::Algorithm};
///
/// let current = JwtKey::secret(Algorithm::HS256, [2; 32])?.id("2031");
/// let previous = JwtKey::secret(Algorithm::HS256, [1; 32])?.id("2030");
/// let jwt = Jwt::new([current, previous]);
/// # Ok::<(), axum_mvc::ConfigError>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct JwtKey {
    pub(super) id: Option<String>,
    pub(super) algorithms: Vec<Algorithm>,
    pub(super) verifying: Arc<DecodingKey>,
    pub(super) signing: Option<Arc<EncodingKey>>,
}

impl JwtKey {
    /// A shared secret for HS256, HS384 or HS512.
    ///
    /// # Errors
    /// For another algorithm, a PEM key, or a secret that is shorter than the hash: 32, 48 or 64
    /// bytes.
    pub fn secret(algorithm: Algorithm, secret: impl AsRef<[u8]>) -> Result<Self, ConfigError> {
        let (secret, shortest) = match algorithm {
            Algorithm::HS256 => (secret.as_ref(), 32),
            Algorithm::HS384 => (secret.as_ref(), 48),
            Algorithm::HS512 => (secret.as_ref(), 64),
            _ => return Err(ConfigError(format!("{algorithm:?} takes a PEM key, not a secret"))),
        };
        // Anyone who has a public key could sign with it.
        if secret.trim_ascii_start().starts_with(b"-----BEGIN") {
            return Err(takes_secret(algorithm));
        }
        if secret.len() < shortest {
            let found = secret.len();
            return Err(ConfigError(format!(
                "an {algorithm:?} secret needs at least {shortest} bytes, and this has {found}"
            )));
        }
        Self::checked(algorithm, || {
            Ok((DecodingKey::from_secret(secret)?, Some(EncodingKey::from_secret(secret)?)))
        })
    }

    /// A private key in PEM, which signs and verifies: RS, PS, ES or EdDSA.
    ///
    /// # Errors
    /// If it is no private key for this algorithm. Elliptic-curve keys must be PKCS #8, and RSA
    /// keys have at least 2048 bits.
    pub fn private_pem(algorithm: Algorithm, pem: impl AsRef<[u8]>) -> Result<Self, ConfigError> {
        let read = match algorithm.family() {
            AlgorithmFamily::Rsa => EncodingKey::from_rsa_pem,
            AlgorithmFamily::Ec => EncodingKey::from_ec_pem,
            AlgorithmFamily::Ed => EncodingKey::from_ed_pem,
            _ => return Err(takes_secret(algorithm)),
        };
        Self::checked(algorithm, || {
            let signing = read(pem.as_ref())?;
            Ok((
                DecodingKey::from_jwk(&Jwk::from_encoding_key(&signing, algorithm)?)?,
                Some(signing),
            ))
        })
    }

    /// A public key in PEM, which only verifies.
    ///
    /// # Errors
    /// If it is no public key for this algorithm, or an RSA key of fewer than 2048 bits.
    pub fn public_pem(algorithm: Algorithm, pem: impl AsRef<[u8]>) -> Result<Self, ConfigError> {
        let read = match algorithm.family() {
            AlgorithmFamily::Rsa => DecodingKey::from_rsa_pem,
            AlgorithmFamily::Ec => DecodingKey::from_ec_pem,
            AlgorithmFamily::Ed => DecodingKey::from_ed_pem,
            _ => return Err(takes_secret(algorithm)),
        };
        Self::checked(algorithm, || Ok((read(pem.as_ref())?, None)))
    }

    /// Names the key. Issued tokens carry the name as `kid`, and a token with another `kid` is not
    /// tried against it.
    pub fn id(self, id: impl Into<String>) -> Self {
        Self { id: Some(id.into()), ..self }
    }

    /// Tries the key once, so that a wrong one shows now and not at the first login.
    fn checked(
        algorithm: Algorithm,
        read: impl FnOnce() -> jsonwebtoken::errors::Result<(DecodingKey, Option<EncodingKey>)>,
    ) -> Result<Self, ConfigError> {
        ensure_crypto_provider();
        let unusable = |cause: &dyn fmt::Display| {
            ConfigError(format!("this is not a usable {algorithm:?} key: {cause}"))
        };
        let (verifying, signing) = read().map_err(|error| unusable(&error))?;
        check_verifying(&verifying, algorithm).map_err(|cause| unusable(&cause))?;
        if let Some(signing) = &signing {
            crypto::sign(b"trial", signing, algorithm).map_err(|error| unusable(&error))?;
        }
        let (verifying, signing) = (Arc::new(verifying), signing.map(Arc::new));
        Ok(Self { id: None, algorithms: vec![algorithm], verifying, signing })
    }

    /// Setting a key up costs a good part of a verification, and jsonwebtoken's verifiers cannot be
    /// shared between threads. So each thread keeps the one that it used last.
    pub(super) fn verifies(&self, algorithm: Algorithm, signed: &str, signature: &Vec<u8>) -> bool {
        type Prepared = (Weak<DecodingKey>, Box<dyn JwtVerifier>);
        thread_local! {
            static LAST: Cell<Option<Prepared>> = const { Cell::new(None) };
        }
        // The `Weak` keeps the key's address from being given to another key.
        let kept = LAST.take().filter(|(key, verifier)| {
            key.as_ptr() == Arc::as_ptr(&self.verifying) && verifier.algorithm() == algorithm
        });
        let fresh = || {
            let make = CryptoProvider::try_get_default()?.verifier_factory;
            Some((Arc::downgrade(&self.verifying), make(&algorithm, &self.verifying).ok()?))
        };
        let Some((key, verifier)) = kept.or_else(fresh) else { return false };
        let holds = verifier.verify(signed.as_bytes(), signature).is_ok();
        LAST.set(Some((key, verifier)));
        holds
    }
}

/// jsonwebtoken reads a key without looking at it: it takes an RSA key of any size, which RFC 7518
/// forbids, and panics later on a short Ed25519 key.
pub(super) fn check_verifying(key: &DecodingKey, algorithm: Algorithm) -> Result<(), &'static str> {
    let bytes = match key.kind() {
        DecodingKeyKind::RsaModulusExponent { n, .. } => return check_modulus(n),
        DecodingKeyKind::SecretOrDer(bytes) => bytes,
    };
    match algorithm.family() {
        AlgorithmFamily::Rsa => check_modulus(modulus(bytes).ok_or("it is no public key")?),
        AlgorithmFamily::Ed if bytes.len() != 32 => Err("it is no Ed25519 public key"),
        _ => crypto::verify("", b"", key, algorithm)
            .map(drop)
            .map_err(|_| "it is no public key on this algorithm's curve"),
    }
}

fn check_modulus(modulus: &[u8]) -> Result<(), &'static str> {
    let first = modulus.iter().position(|&byte| byte != 0);
    let bits =
        first.map_or(0, |at| (modulus.len() - at) * 8 - modulus[at].leading_zeros() as usize);
    if bits >= 2048 { Ok(()) } else { Err("it has fewer than 2048 bits") }
}

/// The first of the two integers of a PKCS #1 public key. A private key has more.
fn modulus(der: &[u8]) -> Option<&[u8]> {
    let (sequence, _) = der_value(der)?;
    let (modulus, rest) = der_value(sequence)?;
    der_value(rest)?.1.is_empty().then_some(modulus)
}

/// The content of the first DER value, and what follows it.
fn der_value(der: &[u8]) -> Option<(&[u8], &[u8])> {
    let (length, rest) = match der {
        [_, length @ ..=0x7f, rest @ ..] | [_, 0x81, length, rest @ ..] => ([0, *length], rest),
        [_, 0x82, high, low, rest @ ..] => ([*high, *low], rest),
        _ => return None,
    };
    rest.split_at_checked(u16::from_be_bytes(length).into())
}

fn takes_secret(algorithm: Algorithm) -> ConfigError {
    ConfigError(format!("{algorithm:?} takes a secret, not a PEM key"))
}

impl fmt::Debug for JwtKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("JwtKey")
            .field("id", &self.id)
            .field("algorithms", &self.algorithms)
            .finish_non_exhaustive()
    }
}
