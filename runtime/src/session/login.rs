use std::{fmt, sync::Arc, time::SystemTime};

use axum::{
    http::{Method, header},
    response::{IntoResponse, Response},
};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::Value;

use super::{Open, Sessions, failure};
use crate::{
    binding::{Extract, Needs},
    error::{Exception, Unauthenticated},
    exchange::{Exchange, Principal},
    response::LocalRedirect,
    security::{Authenticator, Lookup, TrustedOrigins, lookup},
};

const USER: &str = "axum_mvc.user";

/// Marks a request whose caller is the session's user.
#[derive(Clone)]
pub(super) struct FoundInSession;

/// Authenticates by the session that [`Login::sign_in`] began. It needs [`App::sessions`](crate::App::sessions).
///
/// ```
/// use axum_mvc::{Identity, Login, SessionAuth, Sessions, prelude::*};
///
/// #[post_mapping("/login")]
/// #[permit_all]
/// async fn log_in(login: Login, #[request_param] name: String) -> Result<LocalRedirect, Exception> {
///     // Check the password here.
///     login.sign_in(&Identity::new(name)).await?;
///     Ok(login.back_or("/"))
/// }
///
/// App::new()
///     .routes(routes![log_in])
///     .sessions(Sessions::in_memory())
///     .authenticator(SessionAuth::<Identity>::new().login_page("/login"))
///     .build()?;
/// # Ok::<(), axum_mvc::BuildError>(())
/// ```
#[must_use]
pub struct SessionAuth<U> {
    load: Lookup<Value, U>,
    login_page: Option<Arc<str>>,
}

impl<U: Principal> SessionAuth<U> {
    /// The caller is the value that was signed in.
    pub fn new() -> Self
    where
        U: DeserializeOwned,
    {
        Self::load_user(|user: U| async { Ok(Some(user)) })
    }

    /// The caller is found on each request from the value that was signed in, such as an id, so a
    /// change of rights applies at once. `Ok(None)` from the function is a 401.
    pub fn load_user<K: DeserializeOwned, F>(load: impl Fn(K) -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Result<Option<U>, Exception>> + Send + 'static,
    {
        // A value of another shape was stored by another version: its owner logs in again.
        let load = lookup(move |stored: Value| {
            let loading = serde_json::from_value(stored).ok().map(&load);
            async { if let Some(loading) = loading { loading.await } else { Ok(None) } }
        });
        Self { load, login_page: None }
    }

    /// Sends a browser that would get a 401 to this path of the `App` instead.
    pub fn login_page(self, path: &str) -> Self {
        Self { login_page: Some(path.into()), ..self }
    }
}

impl<U: Principal + DeserializeOwned> Default for SessionAuth<U> {
    fn default() -> Self {
        Self::new()
    }
}

impl<U: Principal> Authenticator for SessionAuth<U> {
    type User = U;

    async fn authenticate(&self, exchange: &mut Exchange) -> Result<Option<U>, Exception> {
        let open = Open::of(exchange)?;
        if open.sent.is_none() {
            return Ok(None);
        }
        let Some(stored) = open.checked().await?.get_value(USER).await? else { return Ok(None) };
        let user = (self.load)(stored).await?;
        let user =
            user.ok_or_else(|| Unauthenticated::standard("the session's user is unknown"))?;
        exchange.data.locals.insert(FoundInSession);
        Ok(Some(user))
    }

    fn __session(&self) -> Option<Option<Arc<str>>> {
        Some(self.login_page.clone())
    }
}

impl<U> fmt::Debug for SessionAuth<U> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SessionAuth").field("login_page", &self.login_page).finish_non_exhaustive()
    }
}

/// A handler's parameter for logging in and out: see [`SessionAuth`]. Taking it also refuses a form
/// that another site posts, so that no site can log a visitor in as someone else.
///
/// ```
/// use axum_mvc::{Login, prelude::*};
///
/// #[post_mapping("/logout")]
/// #[secured]
/// async fn log_out(login: Login) -> Result<(), Exception> {
///     login.sign_out().await
/// }
/// ```
pub struct Login {
    open: Open,
    return_path: Option<String>,
}

impl Login {
    /// Makes this the session's user, under a new session id. The session's other values stay,
    /// unless they were another user's.
    ///
    /// # Errors
    /// A 503 if the store is down.
    pub fn sign_in<T: Serialize + ?Sized>(
        &self,
        user: &T,
    ) -> impl Future<Output = Result<(), Exception>> + Send + use<'_, T> {
        let user = serde_json::to_value(user);
        async move {
            let (user, session) = (user?, self.open.checked().await?);
            if session
                .get_value(USER)
                .await
                .map_err(failure)?
                .is_some_and(|earlier| earlier != user)
            {
                session.clear().await;
            }
            session.cycle_id().await.map_err(failure)?;
            session.insert_value(USER, user).await.map_err(failure)?;
            session.save().await.map_err(failure)
        }
    }

    /// Ends the session, here and in the store.
    ///
    /// # Errors
    /// A 503 if the store is down.
    pub async fn sign_out(&self) -> Result<(), Exception> {
        let session = &self.open.session;
        if session.id().is_some() {
            session.flush().await.map_err(failure)?;
        } else {
            // `flush` would log a warning.
            session.clear().await;
        }
        // Whatever is stored afterwards, such as a flash, must not live under the old id.
        session.cycle_id().await.map_err(failure)?;
        self.open.tracked.state().has_ended = true;
        Ok(())
    }

    /// Whether the session has a user.
    ///
    /// # Errors
    /// A 503 if the store is down.
    pub async fn is_signed_in(&self) -> Result<bool, Exception> {
        Ok(self.open.checked().await?.get_value(USER).await.map_err(failure)?.is_some())
    }

    /// Back to where the browser was going when it was sent to log in, or else to this path.
    pub fn back_or(&self, path: &str) -> LocalRedirect {
        self.return_path
            .as_deref()
            .and_then(LocalRedirect::checked)
            .unwrap_or_else(|| LocalRedirect::to(path))
    }

    /// The session's id, for a client that sends it in a header. Treat it as a password.
    pub fn session_id(&self) -> Option<String> {
        self.open.session.id().map(|id| id.to_string())
    }

    /// When the logged-in user's previous request was: to the millisecond in memory and in Redis.
    /// With another crate's store it may be too early by a tenth of the idle timeout, or by a
    /// minute if that is less.
    pub fn last_used(&self) -> Option<SystemTime> {
        SystemTime::from(self.open.tracked.state().expiry?)
            .checked_sub(self.open.settings.lifetime())
    }
}

impl Extract for Login {
    fn describe(needs: &mut Needs) {
        needs.session();
    }

    async fn extract(exchange: &mut Exchange) -> Result<Self, Exception> {
        let open = Open::of(exchange)?.clone();
        if !open.settings.in_header {
            TrustedOrigins::check_in_app(exchange)?;
        }
        Ok(Self {
            return_path: exchange.cookie(&return_cookie(&open.settings)).map(Into::into),
            open,
        })
    }
}

impl fmt::Debug for Login {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Login").finish_non_exhaustive()
    }
}

/// The way back is kept in a cookie, so that guests cannot fill the store with sessions.
fn return_cookie(settings: &Sessions) -> String {
    format!("{}_return", settings.name)
}

pub(super) fn forget_return_path(
    settings: &Sessions,
    exchange: &Exchange,
    response: &mut Response,
) {
    let name = return_cookie(settings);
    if response.status().is_redirection() && exchange.cookie(&name).is_some() {
        settings.set_cookie(response, &name, "", Some(0));
    }
}

/// The answer for a browser that has to log in first; `None` for any other client or error.
pub(crate) fn redirect_to_login(exchange: &Exchange, error: &Exception) -> Option<Response> {
    let page = error.find::<Unauthenticated>()?.login_page.as_deref()?;
    let navigates = match exchange.header("sec-fetch-mode") {
        Some(mode) => mode == "navigate",
        None => exchange.header(header::ACCEPT)?.contains("text/html"),
    };
    if !navigates || page.split('?').next() == Some(exchange.uri().path()) {
        return None;
    }
    let mut response = LocalRedirect::to(page).into_response();
    // After a forward, the exchange's own URI is one that the browser never asked for.
    let asked = exchange.original_uri().path_and_query().map_or("", |asked| asked.as_str());
    let rest = asked.strip_prefix(exchange.prefix()).unwrap_or_default();
    let target = format!("/{}", rest.strip_prefix('/').unwrap_or(rest));
    if exchange.method() == Method::GET && target.len() <= 1024 {
        let settings = &Open::of(exchange).ok()?.settings;
        settings.set_cookie(&mut response, &return_cookie(settings), &target, Some(600));
    }
    Some(response)
}
