//! Acting as any caller in a test, without minting a token.

use std::sync::Arc;

use axum::http::Request;

use crate::exchange::{Caller, Principal, RequestContext};

#[derive(Clone)]
pub(crate) struct Acting(pub(crate) Caller);

/// Gives a request a caller. The authenticators are then not asked.
///
/// ```
/// use axum_mvc::{Identity, axum::{body::Body, http::Request}, prelude::*, testing::ActAs};
/// use tower::ServiceExt;
///
/// #[get_mapping("/report")]
/// #[secured("read_report")]
/// async fn report() {}
///
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let router = App::new().routes(routes![report]).authenticator(Jwt::hs256([7; 32])?).build()?;
/// let request = Request::get("/report").body(Body::empty())?;
/// let reader = Identity::new("reader").permissions(["read_report"]);
/// assert_eq!(router.oneshot(request.act_as(reader)).await?.status(), 200);
/// # Ok(()) }
/// ```
pub trait ActAs: Sized + sealed::Sealed {
    /// As if an unnamed authenticator had found this caller.
    #[must_use]
    fn act_as(self, user: impl Principal) -> Self;

    /// As if the authenticator of this name had found this caller.
    #[must_use]
    fn act_as_via(self, name: &str, user: impl Principal) -> Self;
}

impl<B> ActAs for Request<B> {
    fn act_as(mut self, user: impl Principal) -> Self {
        self.extensions_mut().insert(Acting(caller(user, None)));
        self
    }

    fn act_as_via(mut self, name: &str, user: impl Principal) -> Self {
        self.extensions_mut().insert(Acting(caller(user, Some(name))));
        self
    }
}

/// A context with this caller, in whose [`scope`](RequestContext::scope) guarded service functions
/// can be called. [`Roles`](crate::Roles) are the `App`'s, and do not apply here.
///
/// ```
/// use axum_mvc::{Identity, prelude::*, testing};
///
/// # #[tokio::main] async fn main() -> Result<(), axum_mvc::Exception> {
/// let name = async { Some(RequestContext::current()?.caller()?.name().to_owned()) };
/// assert_eq!(testing::context(Identity::new("7")).scope(name).await.as_deref(), Some("7"));
/// # Ok(()) }
/// ```
pub fn context(user: impl Principal) -> RequestContext {
    let authentication = crate::exchange::Authentication::Caller(caller(user, None));
    RequestContext { authentication, attributes: crate::exchange::Attributes::default() }
}

fn caller(user: impl Principal, via: Option<&str>) -> Caller {
    Caller { user: Arc::new(user), grants: None, via: via.map(Arc::from) }
}

mod sealed {
    pub trait Sealed {}

    impl<B> Sealed for super::Request<B> {}
}
