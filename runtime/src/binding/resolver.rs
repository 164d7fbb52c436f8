use std::sync::Arc;

use crate::{
    error::{BoxFuture, Exception},
    exchange::Exchange,
};

/// Builds a parameter in a way of your own. It is made once, with whatever options it needs, by
/// the expression in `#[resolve(…)]`.
///
/// ```
/// use axum_mvc::{BindErrors, Source, prelude::*};
///
/// struct Language {
///     fallback: &'static str,
/// }
///
/// impl ArgumentResolver<String> for Language {
///     async fn resolve(&self, exchange: &mut Exchange) -> Result<String, Exception> {
///         let header = exchange.header("accept-language").unwrap_or(self.fallback);
///         let code = header.get(..2).map(str::to_owned);
///         Ok(code.ok_or(BindErrors::new(Source::Header, "accept-language", "is too short"))?)
///     }
/// }
///
/// #[get_mapping("/language")]
/// async fn language(#[resolve(Language { fallback: "en" })] code: String) -> String {
///     code
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not resolve a `{T}`",
    note = "implement `ArgumentResolver<{T}>` for it"
)]
pub trait ArgumentResolver<T>: Send + Sync + 'static {
    /// Makes the value. [`BindErrors`](crate::BindErrors) join those of the other parameters.
    fn resolve(&self, exchange: &mut Exchange)
    -> impl Future<Output = Result<T, Exception>> + Send;
}

trait Erased<T>: Send + Sync {
    fn resolve<'a>(&'a self, exchange: &'a mut Exchange) -> BoxFuture<'a, Result<T, Exception>>;
}

impl<T: 'static, R: ArgumentResolver<T>> Erased<T> for R {
    fn resolve<'a>(&'a self, exchange: &'a mut Exchange) -> BoxFuture<'a, Result<T, Exception>> {
        Box::pin(ArgumentResolver::resolve(self, exchange))
    }
}

/// A resolver whose own type is forgotten.
pub struct Resolver<T>(Arc<dyn Erased<T>>);

impl<T: 'static> Resolver<T> {
    pub fn new(resolver: impl ArgumentResolver<T>) -> Self {
        Self(Arc::new(resolver))
    }

    pub fn resolve<'a>(
        &'a self,
        exchange: &'a mut Exchange,
    ) -> BoxFuture<'a, Result<T, Exception>> {
        self.0.resolve(exchange)
    }
}
