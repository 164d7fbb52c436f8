use std::{fmt, sync::Arc};

use axum::http::HeaderValue;

use super::TokenSource;
use crate::{
    binding::Type,
    error::{BoxFuture, Exception, HttpError, Problem, Unauthenticated, unavailable},
    exchange::{Authentication, Caller, Exchange, Grants, Principal},
};

/// Finds out who is calling.
///
/// ```
/// use axum_mvc::{Identity, TokenSource, prelude::*};
///
/// struct Badges;
///
/// impl Authenticator for Badges {
///     type User = Identity;
///
///     async fn authenticate(&self, exchange: &mut Exchange) -> Result<Option<Identity>, Exception> {
///         match exchange.header("x-badge") {
///             None => Ok(None),
///             Some("17") => Ok(Some(Identity::new("night guard"))),
///             Some(_) => Err(Unauthenticated::new("unknown badge").into()),
///         }
///     }
///
///     fn sources(&self) -> Vec<TokenSource> {
///         vec![TokenSource::header("x-badge")]
///     }
/// }
/// # App::new().authenticator(Badges).build().unwrap();
/// ```
pub trait Authenticator: Send + Sync + 'static {
    /// The kind of caller that it finds.
    type User: Principal;

    /// `Ok(None)` means no credentials of this kind. An [`Unauthenticated`] error means bad ones:
    /// a 401 on a protected route, and a guest on an open one. Any other error is the back end's:
    /// a 503 wherever the caller is needed.
    fn authenticate(
        &self,
        exchange: &mut Exchange,
    ) -> impl Future<Output = Result<Option<Self::User>, Exception>> + Send;

    /// Where it looks for credentials, in order. That gives the challenge of a 401, the scheme in
    /// OpenAPI, and whether the cross-site check applies. With none, the check applies to every
    /// request that has a cookie or Basic credentials.
    fn sources(&self) -> Vec<TokenSource> {
        Vec::new()
    }

    /// The `WWW-Authenticate` value of a 401. By default it follows from the first source.
    fn challenge(&self) -> Option<HeaderValue> {
        self.sources().first()?.challenge()
    }

    /// `Some` for the authenticator of sessions, with its login page if it has one.
    #[doc(hidden)]
    fn __session(&self) -> Option<Option<Arc<str>>> {
        None
    }
}

type Found = Result<Option<Arc<dyn Principal>>, Exception>;

trait Erased: Send + Sync {
    fn find<'a>(&'a self, exchange: &'a mut Exchange) -> BoxFuture<'a, Found>;
}

impl<A: Authenticator> Erased for A {
    fn find<'a>(&'a self, exchange: &'a mut Exchange) -> BoxFuture<'a, Found> {
        Box::pin(async move {
            Ok(self.authenticate(exchange).await?.map(|user| Arc::new(user) as Arc<dyn Principal>))
        })
    }
}

#[derive(Clone)]
pub(crate) struct Registered {
    authenticator: Arc<dyn Erased>,
    pub(crate) name: Option<Arc<str>>,
    pub(crate) type_name: &'static str,
    pub(crate) user: Type,
    pub(crate) sources: Vec<TokenSource>,
    pub(crate) challenge: Option<HeaderValue>,
    pub(crate) session: Option<Option<Arc<str>>>,
}

impl Registered {
    pub(crate) fn new<A: Authenticator>(name: Option<&str>, authenticator: A) -> Self {
        Self {
            name: name.map(Arc::from),
            type_name: std::any::type_name::<A>(),
            user: Type::of::<A::User>(),
            sources: authenticator.sources(),
            challenge: authenticator.challenge(),
            session: authenticator.__session(),
            authenticator: Arc::new(authenticator),
        }
    }

    /// RFC 6750's challenge with an error code; other schemes have none.
    pub(crate) fn bearer_error(&self, code: &str) -> Option<HeaderValue> {
        let challenge = self.challenge.as_ref()?.to_str().ok()?;
        let parameters = challenge.strip_prefix("Bearer")?;
        format!("{challenge}{} error=\"{code}\"", if parameters.is_empty() { "" } else { "," })
            .try_into()
            .ok()
    }

    pub(crate) fn used_ambient_credentials(&self, exchange: &Exchange) -> bool {
        match self.sources.iter().find(|source| source.find(exchange).is_some()) {
            Some(source) => source.is_ambient(),
            None => {
                exchange.headers().contains_key(axum::http::header::COOKIE)
                    || TokenSource::scheme("Basic").find(exchange).is_some()
            }
        }
    }
}

/// The authenticators that serve one route, in the order in which they are tried.
#[derive(Clone)]
pub(crate) struct Authenticators {
    pub(crate) list: Vec<Registered>,
    pub(crate) grants: Option<Arc<Grants>>,
    /// The answer to a request with no credentials, made once.
    guest: Arc<Unauthenticated>,
}

impl Authenticators {
    pub(crate) fn new(list: Vec<Registered>, grants: Option<Arc<Grants>>) -> Self {
        let guest = Arc::new(Self::refusal(
            &list,
            Unauthenticated::standard(Authentication::REQUIRED),
            None,
        ));
        Self { list, grants, guest }
    }

    fn refusal(
        list: &[Registered],
        mut cause: Unauthenticated,
        refused_by: Option<usize>,
    ) -> Unauthenticated {
        let invalid = refused_by.and_then(|index| {
            Some((list[index].challenge.clone()?, list[index].bearer_error("invalid_token")?))
        });
        for challenge in list.iter().filter_map(|registered| registered.challenge.as_ref()) {
            let challenge = invalid
                .as_ref()
                .filter(|(plain, _)| plain == challenge)
                .map_or(challenge, |(_, coded)| coded);
            if !cause.challenges.contains(challenge) {
                cause.challenges.push(challenge.clone());
            }
        }
        cause.login_page = list.iter().find_map(|registered| registered.session.clone()?);
        cause
    }

    /// Records the result in the exchange, and gives the authenticator that found a caller.
    pub(crate) async fn run(&self, exchange: &mut Exchange) -> Option<&Registered> {
        let mut unless_found = None;
        for (index, registered) in self.list.iter().enumerate() {
            let authentication = match registered.authenticator.find(exchange).await {
                Ok(None) => continue,
                Ok(Some(user)) => {
                    let caller =
                        Caller { user, grants: self.grants.clone(), via: registered.name.clone() };
                    exchange.data.authentication = Authentication::Caller(caller);
                    return Some(registered);
                }
                Err(error) => match error.find::<Unauthenticated>() {
                    Some(cause) => {
                        unless_found.get_or_insert_with(|| {
                            let refusal = Self::refusal(&self.list, cause.clone(), Some(index));
                            Authentication::Anonymous(Arc::new(refusal))
                        });
                        continue;
                    }
                    None if error.find::<Undecided>().is_some() => {
                        unless_found = Some(Authentication::Failed(failure(error)));
                        continue;
                    }
                    None => Authentication::Failed(failure(error)),
                },
            };
            exchange.data.authentication = authentication;
            return None;
        }
        exchange.data.authentication =
            unless_found.unwrap_or_else(|| Authentication::Anonymous(self.guest.clone()));
        None
    }
}

/// An outage that keeps an authenticator from telling whether the credentials are its own at all.
/// They may be a later one's, so those are still tried.
#[derive(Debug)]
#[cfg_attr(not(feature = "jwks"), allow(dead_code))]
pub(crate) struct Undecided(pub(crate) String);

impl fmt::Display for Undecided {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Undecided {}

/// A request that is past a limit, or that an authenticator denies outright, is no outage.
fn failure(error: Exception) -> Problem {
    let denied = error.find::<crate::error::AccessDenied>().map(HttpError::problem);
    let own = denied.or_else(|| {
        error.find::<Problem>().filter(|problem| problem.status().is_client_error()).cloned()
    });
    own.unwrap_or_else(|| unavailable("authentication", error))
}
