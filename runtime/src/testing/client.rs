use std::fmt;

use axum::{Router, http::Method};

use super::{Call, cookies::Jar};
use crate::app::{App, BuildError};

/// Sends requests to an application with no socket between, and keeps cookies as a browser does.
///
/// A request goes to `http://localhost`, unless its URL names a host, and comes from `127.0.0.1`.
/// Clones share their cookies. For an application that is nested, merged or layered, make the client
/// of its router, with `Client::from`.
///
/// ```
/// use axum_mvc::{link_to, prelude::*, testing::Client};
///
/// #[post_mapping("/double")]
/// async fn double(#[request_param] n: u16) -> u32 {
///     u32::from(n) * 2
/// }
///
/// # #[tokio::main] async fn main() -> Result<(), axum_mvc::BuildError> {
/// let client = Client::new(App::new().routes(routes![double]))?;
/// let reply = client.post(link_to!(double())).form([("n", 21)]).await;
/// assert_eq!(reply.assert_status(200).json::<u32>(), 42);
/// client.post("/double").form([("n", "many")]).await.assert_status(400).assert_faults(["n"]);
/// # Ok(()) }
/// ```
#[derive(Clone)]
pub struct Client {
    pub(super) router: Router,
    pub(super) cookies: Jar,
}

macro_rules! shortcuts {
    ($($name:ident $method:ident)*) => {$(
        #[doc = concat!("A `", stringify!($method), "`, as for [`request`](Self::request).")]
        #[track_caller]
        pub fn $name(&self, url: impl AsRef<str>) -> Call {
            self.request(Method::$method, url)
        }
    )*};
}

impl Client {
    /// Builds the application as [`App::serve`] does.
    ///
    /// # Errors
    /// As for [`App::build`].
    pub fn new(app: App) -> Result<Self, BuildError> {
        app.handle_unmatched().build().map(Self::from)
    }

    /// Starts a request for a [`Link`](crate::Link), a path with its query, or a whole URL.
    ///
    /// # Panics
    /// If the link is broken, or the text is no URL.
    #[track_caller]
    pub fn request(&self, method: Method, url: impl AsRef<str>) -> Call {
        Call::new(self.clone(), method, url.as_ref())
    }

    shortcuts!(get GET post POST put PUT patch PATCH delete DELETE);

    /// The value of the cookie of this name that the client holds, as the application set it.
    pub fn cookie(&self, name: &str) -> Option<String> {
        self.cookies.value(name)
    }
}

impl From<Router> for Client {
    fn from(router: Router) -> Self {
        Self { router: router.with_state(()), cookies: Jar::default() }
    }
}

impl fmt::Debug for Client {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Client").finish_non_exhaustive()
    }
}
