use std::fmt;

use axum::http::HeaderValue;
use base64::{Engine, engine::general_purpose::STANDARD_NO_PAD};

use super::{
    Authenticator, TokenSource, password,
    token::{Lookup, lookup},
};
use crate::{
    error::{Exception, Unauthenticated},
    exchange::{Exchange, Principal},
};

/// HTTP Basic authentication (RFC 7617) against [Argon2 hashes](password).
///
/// Every request costs a hash, and an unknown user takes as long as a wrong password.
///
/// ```
/// use axum_mvc::{App, Basic, Identity, password};
///
/// # #[tokio::main] async fn main() -> Result<(), axum_mvc::Exception> {
/// let stored = password::hash("correct horse").await?;
/// let basic = Basic::new("operations", move |name: String| {
///     let stored = stored.clone();
///     async move { Ok((name == "operator").then(|| (Identity::new(name), stored))) }
/// });
/// App::new().authenticator(basic).build()?;
/// # Ok(()) }
/// ```
pub struct Basic<U> {
    realm: String,
    find: Lookup<String, (U, String)>,
}

impl<U: Principal> Basic<U> {
    /// The function finds a user by name, together with the hash of their password.
    pub fn new<F>(realm: &str, find: impl Fn(String) -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Result<Option<(U, String)>, Exception>> + Send + 'static,
    {
        let realm = realm.replace(char::is_control, " ").replace('\\', "\\\\").replace('"', "\\\"");
        Self { realm, find: lookup(find) }
    }
}

impl<U: Principal> Authenticator for Basic<U> {
    type User = U;

    async fn authenticate(&self, exchange: &mut Exchange) -> Result<Option<U>, Exception> {
        let Some(encoded) = TokenSource::scheme("Basic").read(exchange)? else { return Ok(None) };
        let malformed = || Unauthenticated::standard("the Basic credentials are malformed");
        let bytes =
            STANDARD_NO_PAD.decode(encoded.trim_end_matches('=')).map_err(|_| malformed())?;
        // Some clients ignore the challenge's charset and send Latin-1.
        let text = String::from_utf8(bytes)
            .unwrap_or_else(|error| error.into_bytes().into_iter().map(char::from).collect());
        // RFC 7617 forbids control characters, and a database fails on a NUL, which would be a 503.
        let pair = text.split_once(':').filter(|(name, _)| !name.contains(char::is_control));
        let (name, sent) = pair.ok_or_else(malformed)?;
        let (user, stored) = (self.find)(name.to_owned()).await?.unzip();
        match password::verify(sent, stored.as_deref()).await? {
            true => Ok(user),
            false => Err(Unauthenticated::standard("wrong name or password").into()),
        }
    }

    fn sources(&self) -> Vec<TokenSource> {
        vec![TokenSource::scheme("Basic")]
    }

    fn challenge(&self) -> Option<HeaderValue> {
        format!("Basic realm=\"{}\", charset=\"UTF-8\"", self.realm).into_bytes().try_into().ok()
    }
}

impl<U> fmt::Debug for Basic<U> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Basic").field("realm", &self.realm).finish_non_exhaustive()
    }
}
