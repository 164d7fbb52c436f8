//! Signing a token.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use jsonwebtoken::Header;

use super::{Claims, Core, Jwt, claims, since_epoch, verify::ACCESS_TYPE};
use crate::error::Exception;

impl<U> Jwt<U> {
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
        let issuer = policy.issuers.as_ref().and_then(|issuers| issuers.first());
        for (name, value) in [("iss", issuer), (&policy.audience_claim, policy.audiences.first())] {
            if let Some(value) = value {
                all.entry(name).or_insert(value.as_str().into());
            }
        }
        let mut header = Header { kid: key.id.clone(), ..Header::new(algorithm) };
        if policy.requires_access_type {
            header.typ = Some(ACCESS_TYPE.into());
        }
        Ok(jsonwebtoken::encode(&header, &all, signing)?)
    }
}
