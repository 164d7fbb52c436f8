//! Checking a token's form, signature and claims.

use std::{
    borrow::Cow,
    sync::{Arc, OnceLock},
    time::Duration,
};

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use jsonwebtoken::Algorithm;
use serde::{Deserialize, de::IgnoredAny};
use serde_json::{Map, Value};

use super::{
    Claims, JwtKey,
    claims::{Content, find, words},
};
use crate::error::Unauthenticated;

/// What a token's claims must satisfy, and what they mean.
#[derive(Clone)]
pub(super) struct Policy {
    pub(super) issuer: Option<String>,
    pub(super) audiences: Vec<String>,
    pub(super) audience_claim: String,
    pub(super) subject_claim: String,
    pub(super) permission_claims: Vec<String>,
    pub(super) role_claims: Vec<String>,
    pub(super) leeway: Duration,
}

impl Default for Policy {
    fn default() -> Self {
        Self {
            issuer: None,
            audiences: Vec::new(),
            audience_claim: "aud".into(),
            subject_claim: "sub".into(),
            permission_claims: ["scope", "scp", "permissions"].map(String::from).into(),
            role_claims: vec!["roles".into()],
            leeway: Duration::ZERO,
        }
    }
}

/// Another machine issued the token, and its clock may be ahead.
const EARLY_USE: f64 = 60.0;

pub(super) enum Refusal {
    /// No key in force has signed it; a newer one may have.
    Key(&'static str),
    Other(&'static str),
}

impl From<Refusal> for Unauthenticated {
    fn from(refusal: Refusal) -> Self {
        let (Refusal::Key(message) | Refusal::Other(message)) = refusal;
        Self::new(message)
    }
}

const MALFORMED: Refusal = Refusal::Other("the token is malformed");

#[derive(Deserialize)]
struct Header<'a> {
    alg: Algorithm,
    #[serde(borrow)]
    kid: Option<Cow<'a, str>>,
    #[serde(borrow)]
    typ: Option<Cow<'a, str>>,
    crit: Option<IgnoredAny>,
}

impl Header<'_> {
    /// A logout token or a proof of possession is signed by the same keys, and is no credential.
    fn is_for_access(&self) -> bool {
        let known = |typ: &str| {
            let typ = typ.rsplit('/').next().unwrap_or(typ);
            ["jwt", "at+jwt", "jose"].iter().any(|known| typ.eq_ignore_ascii_case(known))
        };
        self.crit.is_none() && self.typ.as_deref().is_none_or(known)
    }
}

impl Policy {
    /// Checks all but the times, which [`check_times`](Self::check_times) checks on every use.
    pub(super) fn verify(&self, token: &str, keys: &[JwtKey]) -> Result<Claims, Refusal> {
        let (signed, signature) = token.rsplit_once('.').ok_or(MALFORMED)?;
        let (header, payload) = signed.split_once('.').ok_or(MALFORMED)?;
        let header = URL_SAFE_NO_PAD.decode(header).map_err(|_| MALFORMED)?;
        let header: Header<'_> = serde_json::from_slice(&header).map_err(|_| MALFORMED)?;
        if !header.is_for_access() {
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
        let signature = URL_SAFE_NO_PAD.decode(signature).map_err(|_| MALFORMED)?;
        if !candidates.any(|key| key.verifies(header.alg, signed, &signature)) {
            return Err(Refusal::Key("the token is not signed by a known key"));
        }
        let payload = URL_SAFE_NO_PAD.decode(payload).map_err(|_| MALFORMED)?;
        self.read(serde_json::from_slice(&payload).map_err(|_| MALFORMED)?, signed)
    }

    fn read(&self, all: Map<String, Value>, signed: &str) -> Result<Claims, Refusal> {
        let expires = all
            .get("exp")
            .and_then(Value::as_f64)
            .ok_or(Refusal::Other("the token has no expiry"))?;
        let not_before = all.get("nbf").map_or(Some(0.0), Value::as_f64).ok_or(MALFORMED)?;
        if self.issuer.as_ref().is_some_and(|issuer| all.get("iss").is_none_or(|own| own != issuer))
        {
            return Err(Refusal::Other("the token is from another issuer"));
        }
        if !self.is_audience(find(&all, &self.audience_claim)) {
            return Err(Refusal::Other("the token is for another audience"));
        }
        let subject = text(find(&all, &self.subject_claim))
            .ok_or(Refusal::Other("the token has no subject"))?;
        let (id, signed) = match text(all.get("jti")) {
            Some(id) => (OnceLock::from(id), String::new()),
            None => (OnceLock::new(), signed.to_owned()),
        };
        let (permissions, roles) =
            (words(&all, &self.permission_claims), words(&all, &self.role_claims));
        Ok(Claims(Arc::new(Content {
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
            Err(Unauthenticated::new("the token has expired"))
        } else if now + leeway.max(EARLY_USE) < claims.0.not_before {
            Err(Unauthenticated::new("the token is not valid yet"))
        } else {
            Ok(())
        }
    }
}

fn text(value: Option<&Value>) -> Option<String> {
    match value? {
        Value::String(text) if !text.is_empty() => Some(text.clone()),
        Value::Number(number) => Some(number.to_string()),
        _ => None,
    }
}
