//! The access check for a plain axum router.

use std::{
    fmt,
    ops::Deref,
    sync::Arc,
    task::{Context, Poll},
};

use axum::{
    extract::{FromRequestParts, OptionalFromRequestParts, Request},
    http::request::Parts,
    response::{IntoResponse, Response},
};
use tower::{Layer, Service, ServiceExt};

use super::{Authenticator, Authenticators, Gate, PrivateAnswer, Registered, Roles, Rule};
use crate::{
    binding::{Extract, Needs, from_parts, optional_user, user},
    error::{BoxFuture, ConfigError, Exception},
    exchange::{Exchange, Principal, RequestData},
};

/// Authenticates the requests of a plain axum router, and makes the cross-site check. It refuses
/// no guest: that is for [`SecuredLayer`] and [`AuthUser`], inside it.
///
/// ```
/// use axum_mvc::{AuthLayer, AuthUser, Rule, SecuredLayer, prelude::*};
///
/// async fn me(user: AuthUser<Claims>) -> String {
///     user.subject().to_owned()
/// }
///
/// let router: axum::Router = axum::Router::new()
///     .route("/me", axum::routing::get(me))
///     .route_layer(SecuredLayer::new(Rule::permission("profile")))
///     .layer(AuthLayer::new(Jwt::hs256([7; 32])?));
/// # Ok::<(), axum_mvc::ConfigError>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct AuthLayer(Arc<Gate>);

impl AuthLayer {
    /// A layer with one authenticator.
    pub fn new(authenticator: impl Authenticator) -> Self {
        let authenticators = Authenticators::new(vec![Registered::new(None, authenticator)], None);
        Self(Arc::new(Gate { minds_caches: true, ..Gate::open(authenticators) }))
    }

    /// Adds an authenticator, to try if the earlier ones find no caller.
    pub fn or(mut self, authenticator: impl Authenticator) -> Self {
        let known = &mut Arc::make_mut(&mut self.0).authenticators;
        known.list.push(Registered::new(None, authenticator));
        *known = Authenticators::new(known.list.clone(), known.grants.clone());
        self
    }

    /// As [`App::roles`](crate::App::roles).
    ///
    /// # Errors
    /// If a role inherits from itself.
    #[allow(clippy::needless_pass_by_value)]
    pub fn roles(mut self, roles: Roles) -> Result<Self, ConfigError> {
        Arc::make_mut(&mut self.0).authenticators.grants = Some(Arc::new(roles.grants()?));
        Ok(self)
    }

    /// As [`App::private_cache_control`](crate::App::private_cache_control), for the routes that
    /// have a [`SecuredLayer`] or take an [`AuthUser`].
    pub fn private_cache_control(mut self, on: bool) -> Self {
        Arc::make_mut(&mut self.0).minds_caches = on;
        self
    }

    /// As [`App::trusted_origins`](crate::App::trusted_origins).
    ///
    /// # Errors
    /// If one is not an origin.
    pub fn trusted_origins(
        mut self,
        origins: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<Self, ConfigError> {
        let trusted = &mut Arc::make_mut(&mut self.0).origins;
        origins.into_iter().try_for_each(|origin| trusted.add(origin.as_ref()))?;
        Ok(self)
    }
}

/// Refuses callers who fail a rule, on a plain axum router. It goes inside an [`AuthLayer`], and
/// with none it refuses everyone.
///
/// ```
/// use axum_mvc::{Rule, SecuredLayer, axum::{Router, routing::get}};
///
/// let admin: Router = Router::new()
///     .route("/admin", get(|| async {}))
///     .route_layer(SecuredLayer::new(Rule::role("admin")));
/// ```
#[derive(Clone)]
pub struct SecuredLayer(Arc<Gate>);

impl SecuredLayer {
    /// A layer for this rule.
    pub fn new(rule: Rule) -> Self {
        let rule = Some(rule).filter(|rule| !rule.allows_guests());
        Self(Arc::new(Gate { rule, ..Gate::open(Authenticators::new(Vec::new(), None)) }))
    }
}

macro_rules! layers {
    ($($layer:ident)*) => {$(
        impl<S> Layer<S> for $layer {
            type Service = Checked<S>;

            fn layer(&self, inner: S) -> Checked<S> {
                Checked { gate: self.0.clone(), inner }
            }
        }

        impl fmt::Debug for $layer {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($layer)).finish_non_exhaustive()
            }
        }
    )*};
}

layers!(AuthLayer SecuredLayer);

/// The service of an [`AuthLayer`] or a [`SecuredLayer`].
#[derive(Clone)]
pub struct Checked<S> {
    gate: Arc<Gate>,
    inner: S,
}

impl<S> fmt::Debug for Checked<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Checked").finish_non_exhaustive()
    }
}

impl<S> Service<Request> for Checked<S>
where
    S: Service<Request, Response: IntoResponse, Future: Send> + Clone + Send + 'static,
{
    type Response = Response;
    type Error = S::Error;
    type Future = BoxFuture<'static, Result<Response, S::Error>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: Request) -> Self::Future {
        let Self { gate, inner } = self.clone();
        Box::pin(async move {
            let mut exchange = Exchange::new(request);
            if let Err(refusal) = gate.check(&mut exchange).await {
                return Ok(refusal.into_response());
            }
            if gate.rule.is_some() {
                PrivateAnswer::confirm(&exchange.data);
            }
            let private = PrivateAnswer::of(&exchange).filter(|_| gate.minds_caches).cloned();
            let context = exchange.context();
            let mut response =
                context.scope(inner.oneshot(exchange.into_request())).await?.into_response();
            private.inspect(|private| private.add_cache_control(response.headers_mut()));
            Ok(response)
        })
    }
}

/// The caller, as an axum extractor: what `#[auth_user]` is to a plain handler. It dereferences to
/// `T`. See [`AuthLayer`] for an example.
///
/// ```
/// use axum_mvc::{AuthUser, Identity, Principal};
///
/// async fn me(user: AuthUser<Identity>) -> String {
///     user.name().to_owned()
/// }
/// ```
#[derive(Debug)]
pub struct AuthUser<T>(Arc<T>);

impl<T> Clone for AuthUser<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Deref for AuthUser<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: Principal> Extract for AuthUser<T> {
    fn describe(needs: &mut Needs) {
        needs.user::<T>(true);
    }

    async fn extract(exchange: &mut Exchange) -> Result<Self, Exception> {
        user(exchange).map(Self)
    }
}

impl<T: Principal> Extract for Option<AuthUser<T>> {
    fn describe(needs: &mut Needs) {
        needs.user::<T>(false);
    }

    async fn extract(exchange: &mut Exchange) -> Result<Self, Exception> {
        Ok(optional_user(exchange)?.map(AuthUser))
    }
}

impl<T: Principal, S: Sync> FromRequestParts<S> for AuthUser<T> {
    type Rejection = Exception;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Exception> {
        caller_from(parts).await
    }
}

impl<T: Principal, S: Sync> OptionalFromRequestParts<S> for AuthUser<T> {
    type Rejection = Exception;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Option<Self>, Exception> {
        caller_from(parts).await
    }
}

async fn caller_from<T: Extract>(parts: &mut Parts) -> Result<T, Exception> {
    parts.extensions.get::<RequestData>().inspect(|data| PrivateAnswer::confirm(data));
    from_parts(parts).await
}
