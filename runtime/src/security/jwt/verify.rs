//! Checking a token's form, signature and claims.

use std::{
    sync::{Arc, OnceLock},
    time::Duration,
};

use base64::{
    Engine,
    engine::general_purpose::{URL_SAFE_NO_PAD, URL_SAFE_NO_PAD_INDIFFERENT},
};
use jsonwebtoken::Algorithm;
use serde_json::{Map, Value};

use super::{
    Claims, JwtKey,
    claims::{Content, find, texts},
    header::Header,
    kind::{BOUND, Kind},
};
use crate::error::Unauthenticated;

/// What a token's claims must satisfy, and what they mean.
#[derive(Clone)]
pub(super) struct Policy {
    /// `None` for any issuer.
    pub(super) issuers: Option<Vec<String>>,
    pub(super) audiences: Vec<String>,
    pub(super) audience_claim: String,
    pub(super) subject_claim: String,
    pub(super) permission_claims: Vec<String>,
    pub(super) role_claims: Vec<String>,
    pub(super) role_separator: Option<char>,
    pub(super) leeway: Duration,
    pub(super) allows_padding: bool,
    pub(super) refuses_bound: bool,
    pub(super) requires_access_type: bool,
}

impl Default for Policy {
    fn default() -> Self {
        Self {
            issuers: None,
            audiences: Vec::new(),
            audience_claim: "aud".into(),
            subject_claim: "sub".into(),
            permission_claims: ["scope", "scp", "permissions"].map(String::from).into(),
            role_claims: vec!["roles".into()],
            role_separator: None,
            leeway: Duration::ZERO,
            allows_padding: false,
            refuses_bound: false,
            requires_access_type: false,
        }
    }
}

/// Another machine issued the token, and its clock may be ahead.
const EARLY_USE: f64 = 60.0;

pub(super) enum Refusal {
    /// No key in force has signed it; a newer one may have.
    #[cfg_attr(not(feature = "jwks"), allow(dead_code))]
    Key {
        algorithm: Algorithm,
        /// Whether its `kid` names a key in force, so that the signature is wrong.
        is_known: bool,
    },
    Other(&'static str),
}

impl From<Refusal> for Unauthenticated {
    fn from(refusal: Refusal) -> Self {
        Self::new(match refusal {
            Refusal::Key { .. } => "the token is not signed by a known key",
            Refusal::Other(message) => message,
        })
    }
}

pub(super) const ACCESS_TYPE: &str = "at+jwt";

const MALFORMED: Refusal = Refusal::Other("the token is malformed");

impl Policy {
    /// Checks all but the times, which [`check_times`](Self::check_times) checks on every use.
    pub(super) fn verify(&self, token: &str, keys: &[JwtKey]) -> Result<Claims, Refusal> {
        let (signed, signature) = token.rsplit_once('.').ok_or(MALFORMED)?;
        let (header, payload) = signed.split_once('.').ok_or(MALFORMED)?;
        let header = Header::read(self.decode(header)?).ok_or(MALFORMED)?;
        if !header.is_for_access() || self.requires_access_type && !header.has_access_type() {
            return Err(Refusal::Other("the token is of a kind that is not accepted"));
        }
        let mut candidates = keys.iter().filter(|key| {
            key.algorithms.contains(&header.alg)
                && key
                    .id
                    .as_deref()
                    .zip(header.kid.as_deref())
                    .is_none_or(|(own, sent)| own == sent)
        });
        let signature = self.decode(signature)?;
        if !candidates.any(|key| key.verifies(header.alg, signed, &signature)) {
            let is_known = keys
                .iter()
                .any(|key| key.id.is_some() && key.id.as_deref() == header.kid.as_deref());
            return Err(Refusal::Key { algorithm: header.alg, is_known });
        }
        self.read(payload, signed)
    }

    /// Refuses a token that no key would make acceptable. Passing proves nothing.
    #[cfg(feature = "jwks")]
    pub(super) fn check_unverified(&self, token: &str) -> Result<(), Unauthenticated> {
        let claims = self.read(token.split('.').nth(1).ok_or(MALFORMED)?, "")?;
        self.check_times(&claims, super::since_epoch().as_secs_f64())
    }

    fn decode(&self, part: &str) -> Result<Vec<u8>, Refusal> {
        let engine =
            if self.allows_padding { &URL_SAFE_NO_PAD_INDIFFERENT } else { &URL_SAFE_NO_PAD };
        // `Engine::decode` asks for zeroed memory, which the allocator has no fast path for.
        let mut bytes = Vec::with_capacity(part.len());
        engine.decode_vec(part, &mut bytes).map_err(|_| MALFORMED)?;
        Ok(bytes)
    }

    fn read(&self, payload: &str, signed: &str) -> Result<Claims, Refusal> {
        let all: Map<String, Value> =
            serde_json::from_slice(&self.decode(payload)?).map_err(|_| MALFORMED)?;
        let expires = all
            .get("exp")
            .and_then(Value::as_f64)
            .ok_or(Refusal::Other("the token has no expiry"))?;
        let not_before = all.get("nbf").map_or(Some(0.0), Value::as_f64).ok_or(MALFORMED)?;
        if let Some(issuers) = &self.issuers
            && !all.get("iss").is_some_and(|own| issuers.iter().any(|issuer| own == issuer))
        {
            return Err(Refusal::Other("the token is from another issuer"));
        }
        if !self.is_audience(find(&all, &self.audience_claim)) {
            return Err(Refusal::Other("the token is for another audience"));
        }
        if self.refuses_bound && all.get("cnf").is_some_and(|bound| !bound.is_null()) {
            return Err(Refusal::Other(BOUND));
        }
        let subject = text(find(&all, &self.subject_claim))
            .ok_or(Refusal::Other("the token has no subject"))?;
        let (id, signed) = match text(all.get("jti")) {
            Some(id) => (OnceLock::from(id), String::new()),
            None => (OnceLock::new(), signed.to_owned()),
        };
        let permissions = texts(&all, &self.permission_claims, |_, at| at.is_whitespace());
        let roles = texts(&all, &self.role_claims, |name, at| {
            self.role_separator == Some(at) || at.is_whitespace() && is_scope(name)
        });
        Ok(Claims(Arc::new(Content {
            kind: Kind::of(&all),
            all,
            subject,
            permissions,
            roles,
            id,
            signed,
            expires,
            not_before,
        })))
    }

    /// By RFC 7519, a token that names audiences is refused by a server that is none of them.
    fn is_audience(&self, claim: Option<&Value>) -> bool {
        let ours = |value: &Value| self.audiences.iter().any(|audience| value == audience);
        match claim {
            None => self.audiences.is_empty(),
            Some(Value::Array(values)) => values.iter().any(ours),
            Some(value) => ours(value),
        }
    }

    pub(super) fn check_times(&self, claims: &Claims, now: f64) -> Result<(), Unauthenticated> {
        let leeway = self.leeway.as_secs_f64();
        if now - leeway >= claims.0.expires {
            Err(Unauthenticated::standard("the token has expired"))
        } else if now + leeway.max(EARLY_USE) < claims.0.not_before {
            Err(Unauthenticated::standard("the token is not valid yet"))
        } else {
            Ok(())
        }
    }
}

/// OAuth defines these as words with spaces between.
fn is_scope(claim: &str) -> bool {
    matches!(claim.rsplit('.').next(), Some("scope" | "scp"))
}

fn text(value: Option<&Value>) -> Option<String> {
    match value? {
        Value::String(text) if !text.is_empty() => Some(text.clone()),
        Value::Number(number) => Some(number.to_string()),
        _ => None,
    }
}
