//! What a [`Jwt`] accepts, and where it looks.

use std::{sync::Arc, time::Duration};

use super::{Core, Jwt, Revocations};
use crate::security::TokenSource;

impl<U> Jwt<U> {
    /// What other settings accepted proves nothing, so each change starts a cache of its own.
    pub(super) fn configure(mut self, change: impl FnOnce(&mut Core)) -> Self {
        let core = Arc::make_mut(&mut self.core);
        change(core);
        core.cache = Arc::default();
        self
    }

    /// Requires this `iss`, and puts it in issued tokens.
    pub fn issuer(self, issuer: impl Into<String>) -> Self {
        self.issuers([issuer])
    }

    /// Requires one of these as `iss`, for a provider that spells its name in several ways. Issued
    /// tokens get the first. With none, no token is accepted.
    pub fn issuers(self, issuers: impl IntoIterator<Item: Into<String>>) -> Self {
        let issuers = issuers.into_iter().map(Into::into).collect();
        self.configure(|core| core.policy.issuers = Some(issuers))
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
    /// A text is one role, spaces and all, except in a claim named `scope` or `scp`.
    pub fn role_claims(self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        self.configure(|core| core.policy.role_claims = names.into_iter().map(Into::into).collect())
    }

    /// Splits a role claim that is one text, such as `"admin, editor"`, at this character. The
    /// members of a list stay whole.
    pub fn split_roles(self, separator: char) -> Self {
        self.configure(|core| core.policy.role_separator = Some(separator))
    }

    /// Requires `typ: at+jwt` (RFC 9068), which keeps out an ID token for the same audience.
    /// Issued tokens get it.
    pub fn require_access_token_type(self) -> Self {
        self.configure(|core| core.policy.requires_access_type = true)
    }

    /// Refuses every token with a `cnf` claim, such as one bound to a client certificate. The
    /// library checks no proof of possession.
    pub fn refuse_bound_tokens(self) -> Self {
        self.configure(|core| core.policy.refuses_bound = true)
    }

    /// Accepts `=` at the end of a token's parts, as AWS's load balancer writes them.
    pub fn allow_padding(self) -> Self {
        self.configure(|core| core.policy.allows_padding = true)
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
}
