//! Sessions, on tower-sessions.

mod flash;
mod login;
mod memory;
#[cfg(feature = "redis")]
mod redis;
mod store;

use std::{any::Any, borrow::Cow, fmt, sync::Arc, time::Duration};

use axum::{
    http::{HeaderName, HeaderValue, header},
    response::Response,
};
use cookie::{Cookie, SameSite};
pub use flash::Flash;
pub(crate) use flash::check_flash;
pub(crate) use login::redirect_to_login;
pub use login::{Login, SessionAuth};
use serde::{Serialize, de::DeserializeOwned};
use store::{AtomicStore, Foreign, Tracked};
use tower_sessions::{Expiry, Session, SessionStore, session};

use crate::{
    error::{BindErrors, ConfigError, Exception, Source, unavailable},
    exchange::Exchange,
    security::TokenSource,
};

/// Where sessions are kept, and how their id travels. Given to [`App::sessions`](crate::App::sessions).
///
/// Handlers then take tower-sessions' [`Session`], `#[session_attribute]`, [`Login`] and [`Flash`].
///
/// ```
/// use axum_mvc::{Session, Sessions, prelude::*};
///
/// #[post_mapping("/theme")]
/// async fn choose(session: Session, #[request_param] theme: String) -> Result<(), Exception> {
///     Ok(session.insert("theme", theme).await?)
/// }
///
/// #[get_mapping("/theme")]
/// async fn show(#[session_attribute] theme: Option<String>) -> String {
///     theme.unwrap_or_default()
/// }
///
/// App::new().routes(routes![choose, show]).sessions(Sessions::in_memory()).build()?;
/// # Ok::<(), axum_mvc::BuildError>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Sessions {
    store: Arc<dyn AtomicStore>,
    name: Cow<'static, str>,
    in_header: bool,
    secure: bool,
    idle: Duration,
}

impl Sessions {
    /// Keeps up to 64 MiB of sessions in this process. Past that, the least used are dropped.
    pub fn in_memory() -> Self {
        Self::in_memory_up_to(64 << 20)
    }

    /// As [`in_memory`](Self::in_memory), with a bound of your own.
    pub fn in_memory_up_to(bytes: usize) -> Self {
        Self::on(Arc::new(memory::MemoryStore::new(bytes)))
    }

    /// Keeps sessions in any tower-sessions store.
    pub fn new(store: impl SessionStore) -> Self {
        let any: &dyn Any = &store;
        #[cfg(feature = "redis")]
        if let Some(redis) = any.downcast_ref::<crate::redis_store::RedisStore>() {
            return Self::on(Arc::new(redis.clone()));
        }
        let _ = any;
        Self::on(Arc::new(Foreign(store)))
    }

    fn on(store: Arc<dyn AtomicStore>) -> Self {
        Self {
            store,
            name: "session".into(),
            in_header: false,
            secure: true,
            idle: Duration::from_secs(30 * 60),
        }
    }

    /// Sends the id in a cookie of this name, instead of `session`.
    pub fn cookie(self, name: impl Into<Cow<'static, str>>) -> Self {
        Self { name: name.into(), in_header: false, ..self }
    }

    /// Sends a new id in a response header of this name, and expects it back in the same header.
    pub fn header(self, name: impl Into<Cow<'static, str>>) -> Self {
        Self { name: name.into(), in_header: true, ..self }
    }

    /// Whether cookies are marked `Secure`, as they are by default. Turn it off only to develop
    /// on plain HTTP.
    pub fn secure(self, secure: bool) -> Self {
        Self { secure, ..self }
    }

    /// How long a session outlives its last use: 30 minutes, and at most ten years.
    pub fn idle_timeout(self, idle: Duration) -> Self {
        Self { idle: idle.min(Duration::from_secs(10 * 365 * 86_400)), ..self }
    }

    pub(crate) fn source(&self) -> Result<TokenSource, ConfigError> {
        match HeaderName::try_from(&*self.name) {
            Err(_) => Err(ConfigError(format!("`{}` cannot name a cookie or a header", self.name))),
            Ok(_) if self.in_header => Ok(TokenSource::header(self.name.clone())),
            // Such a name would be sent percent-encoded, and never be found again.
            Ok(_) if Cookie::new(&*self.name, "").encoded().to_string().contains('%') => {
                Err(ConfigError(format!(
                    "`{}` cannot name a cookie; use letters, digits, `-` and `_`",
                    self.name
                )))
            }
            Ok(_) => Ok(TokenSource::cookie(self.name.clone())),
        }
    }

    /// Nothing is loaded until something asks the session for a value.
    pub(crate) fn open(self: &Arc<Self>, exchange: &mut Exchange) {
        let sent = match self.in_header {
            true => exchange.header(&*self.name).and_then(|id| id.trim().parse().ok()),
            false => exchange.cookie(&self.name).and_then(|id| id.parse().ok()),
        };
        let tracked = Arc::new(Tracked::new(self.store.clone()));
        let expiry = self.idle.try_into().ok().map(Expiry::OnInactivity);
        let session = Session::new(sent, tracked.clone(), expiry);
        exchange.head.extensions.insert(session.clone());
        exchange.data.locals.insert(Open { settings: self.clone(), session, tracked, sent });
    }

    /// A lifetime of zero removes the cookie; with none it lasts until the browser closes.
    fn set_cookie(&self, response: &mut Response, name: &str, value: &str, seconds: Option<i64>) {
        let mut cookie = Cookie::build((name, value))
            .path("/")
            .http_only(true)
            .same_site(SameSite::Lax)
            .secure(self.secure)
            .build();
        cookie.set_max_age(seconds.map(cookie::time::Duration::seconds));
        if let Ok(line) = HeaderValue::try_from(cookie.encoded().to_string()) {
            response.headers_mut().append(header::SET_COOKIE, line);
        }
    }

    fn announce(&self, response: &mut Response, id: Option<session::Id>) {
        let text = id.map(|id| id.to_string()).unwrap_or_default();
        if !self.in_header {
            self.set_cookie(response, &self.name, &text, id.is_none().then_some(0));
        } else if let (Ok(name), Ok(value)) =
            (HeaderName::try_from(&*self.name), HeaderValue::try_from(text))
        {
            response.headers_mut().insert(name, value);
        }
        // A shared cache must not hand one client's id to another.
        response.headers_mut().insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
    }
}

impl fmt::Debug for Sessions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sessions")
            .field("name", &self.name)
            .field("idle", &self.idle)
            .finish_non_exhaustive()
    }
}

/// The session of the request in flight.
#[derive(Clone)]
pub(crate) struct Open {
    settings: Arc<Sessions>,
    session: Session,
    tracked: Arc<Tracked>,
    sent: Option<session::Id>,
}

impl Open {
    fn of(exchange: &Exchange) -> Result<&Self, Exception> {
        exchange.data.locals.get().ok_or_else(|| "there are no sessions; add App::sessions".into())
    }
}

/// Stores what the request changed, and tells the client of a new id.
pub(crate) async fn commit(exchange: &Exchange, response: &mut Response) -> Result<(), Exception> {
    let Open { settings, session, tracked, sent } = Open::of(exchange)?;
    flash::store(session, response).await?;
    if session.is_modified() && !session.is_empty().await {
        // `Session::clear` takes the client's id on trust, and a save under a dead one is dropped.
        if let Some(id) = sent.filter(|id| session.id() == Some(*id) && !tracked.is_active())
            && tracked.load(&id).await.map_err(|error| failure(error.into()))?.is_none()
        {
            session.cycle_id().await.map_err(failure)?;
        }
        session.save().await.map_err(failure)?;
    } else if let Some(id) = session.id().filter(|_| tracked.is_active())
        && let Err(error) = tracked.touch(&id, session.expiry_date()).await
    {
        // The handler's work is done, and a 503 would have the client do it again.
        tracing::warn!(%error, "a session's expiry could not be renewed");
    }
    if session.is_modified() && session.id() != *sent {
        settings.announce(response, session.id());
        login::forget_return_path(settings, exchange, response);
    }
    Ok(())
}

/// A store that is down is a 503.
fn failure(error: session::Error) -> Exception {
    as_outage(error.into())
}

pub(crate) fn as_outage(error: Exception) -> Exception {
    let down = matches!(
        error.find(),
        Some(session::Error::Store(tower_sessions::session_store::Error::Backend(_)))
    );
    if down && error.find::<crate::Problem>().is_none() {
        unavailable("the session store", error).into()
    } else {
        error
    }
}

pub async fn optional_session_attribute<T: DeserializeOwned>(
    exchange: &Exchange,
    name: &str,
) -> Result<Option<T>, Exception> {
    Open::of(exchange)?.session.get(name).await.map_err(failure)
}

pub async fn session_attribute<T: DeserializeOwned>(
    exchange: &Exchange,
    name: &str,
) -> Result<T, Exception> {
    let value = optional_session_attribute(exchange, name).await?;
    value.ok_or_else(|| BindErrors::new(Source::Session, name, "is required").into())
}

pub fn set_session_attribute<'a, T: Serialize>(
    exchange: &'a Exchange,
    name: &'a str,
    value: &T,
) -> impl Future<Output = Result<(), Exception>> + Send + use<'a, T> {
    let value = serde_json::to_value(value);
    async move {
        Open::of(exchange)?.session.insert_value(name, value?).await.map(drop).map_err(failure)
    }
}
