use std::{fmt, sync::Arc};

use super::{Authenticator, TokenSource, source::first};
use crate::{
    error::{BoxFuture, Exception, Unauthenticated},
    exchange::{Exchange, Principal},
};

/// A user's function that finds a `U` from a `K`.
pub(crate) type Lookup<K, U> =
    Arc<dyn Fn(K) -> BoxFuture<'static, Result<Option<U>, Exception>> + Send + Sync>;

pub(crate) fn lookup<K, U, F>(find: impl Fn(K) -> F + Send + Sync + 'static) -> Lookup<K, U>
where
    F: Future<Output = Result<Option<U>, Exception>> + Send + 'static,
{
    Arc::new(move |key| Box::pin(find(key)))
}

/// Authenticates by an opaque token, which your function looks up: in a table, or at another service.
///
/// ```
/// use axum_mvc::{App, Identity, Token};
///
/// let tokens = Token::new(|token: String| async move {
///     Ok((token == "a-token-from-a-table").then(|| Identity::new("importer")))
/// });
/// App::new().authenticator(tokens).build()?;
/// # Ok::<(), axum_mvc::BuildError>(())
/// ```
#[must_use]
pub struct Token<U> {
    find: Lookup<String, U>,
    sources: Vec<TokenSource>,
}

impl<U: Principal> Token<U> {
    /// `Ok(None)` from the function means an unknown or expired token, and an error a 503.
    pub fn new<F>(find: impl Fn(String) -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Result<Option<U>, Exception>> + Send + 'static,
    {
        Self { find: lookup(find), sources: vec![TokenSource::bearer()] }
    }

    /// Where to look for the token, in order, instead of `Authorization: Bearer`.
    pub fn read_from(self, sources: impl IntoIterator<Item = TokenSource>) -> Self {
        Self { sources: sources.into_iter().collect(), ..self }
    }
}

impl<U: Principal> Authenticator for Token<U> {
    type User = U;

    async fn authenticate(&self, exchange: &mut Exchange) -> Result<Option<U>, Exception> {
        let Some(token) = first(&self.sources, exchange)? else { return Ok(None) };
        let user = (self.find)(token.into_owned()).await?;
        Ok(Some(
            user.ok_or_else(|| Unauthenticated::standard("the token is unknown or has expired"))?,
        ))
    }

    fn sources(&self) -> Vec<TokenSource> {
        self.sources.clone()
    }
}

impl<U> fmt::Debug for Token<U> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Token").field("sources", &self.sources).finish_non_exhaustive()
    }
}
