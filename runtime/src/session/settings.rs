//! The store, the cookie and the timeout.

use std::{any::Any, borrow::Cow, fmt, sync::Arc, time::Duration};

use axum::{
    http::{HeaderName, HeaderValue, header},
    response::Response,
};
use cookie::{Cookie, SameSite};
use tower_sessions::{SessionStore, session};

use super::{foreign::Foreign, locks::Locks, memory, store::AtomicStore};
use crate::{error::ConfigError, exchange::Exchange, security::TokenSource};

/// Where sessions are kept, and how their id travels. Given to [`App::sessions`](crate::App::sessions).
///
/// Handlers then take tower-sessions' [`Session`](crate::Session), `#[session_attribute]`,
/// [`Login`](crate::Login) and [`Flash`](crate::Flash).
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
    pub(super) store: Arc<dyn AtomicStore>,
    pub(super) locks: Arc<Locks>,
    pub(super) name: Cow<'static, str>,
    pub(super) in_header: bool,
    secure: bool,
    pub(super) same_site: SameSite,
    domain: Option<Cow<'static, str>>,
    pub(super) idle: Duration,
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
            locks: Arc::default(),
            name: "session".into(),
            in_header: false,
            secure: true,
            same_site: SameSite::Lax,
            domain: None,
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

    /// The cookies' `SameSite` attribute, instead of `Lax`. The cross-site check applies with each.
    ///
    /// ```
    /// use axum_mvc::{Sessions, tower_sessions::cookie::SameSite};
    ///
    /// let sessions = Sessions::in_memory().same_site(SameSite::Strict);
    /// ```
    pub fn same_site(self, same_site: SameSite) -> Self {
        Self { same_site, ..self }
    }

    /// Has browsers send the cookies to this domain, such as `example.com`, and to all its
    /// subdomains. By default they go only to the host that set them.
    ///
    /// Give the cookie a new name when you change this: a browser would keep and send both.
    pub fn domain(self, domain: impl Into<Cow<'static, str>>) -> Self {
        Self { domain: Some(domain.into()), ..self }
    }

    /// How long a session outlives its last use: 30 minutes, and at most ten years. In another
    /// crate's store it may last a tenth longer, or a minute if that is less.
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
            Ok(_) => self.check_attributes().map(|()| TokenSource::cookie(self.name.clone())),
        }
    }

    /// Browsers drop such cookies in silence, and nobody could log in.
    fn check_attributes(&self) -> Result<(), ConfigError> {
        let is_label = |label: &str| {
            !label.is_empty()
                && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
        };
        let fault = match self.domain.as_deref() {
            Some(domain)
                if !domain.strip_prefix('.').unwrap_or(domain).split('.').all(is_label) =>
            {
                format!("`{domain}` cannot be a cookie's domain; write it like example.com")
            }
            Some(_) if self.name.to_ascii_lowercase().starts_with("__host-") => {
                format!("the cookie `{}` can have no domain; name it `__Secure-…`", self.name)
            }
            _ if self.same_site == SameSite::None && !self.secure => {
                "a cookie with `SameSite=None` must be `Secure`; drop `secure(false)`".to_owned()
            }
            _ => return Ok(()),
        };
        Err(ConfigError(fault))
    }

    /// How long a stored session may go without being renewed, though it is used.
    pub(super) fn renewal_interval(&self) -> Duration {
        match self.store.renews_by_rewriting() {
            true => (self.idle / 10).min(Duration::from_secs(60)),
            false => Duration::ZERO,
        }
    }

    /// What a renewal gives, so that the idle timeout is left even just before the next one.
    pub(super) fn lifetime(&self) -> Duration {
        self.idle + self.renewal_interval()
    }

    pub(super) fn sent_id(&self, exchange: &Exchange) -> Option<session::Id> {
        match self.in_header {
            true => exchange.header(&*self.name)?.trim().parse().ok(),
            false => exchange.cookie(&self.name)?.parse().ok(),
        }
    }

    /// A lifetime of zero removes the cookie; with none it lasts until the browser closes.
    pub(super) fn set_cookie(
        &self,
        response: &mut Response,
        name: &str,
        value: &str,
        seconds: Option<i64>,
    ) {
        let mut cookie = Cookie::build((name, value))
            .path("/")
            .http_only(true)
            .same_site(self.same_site)
            .secure(self.secure)
            .build();
        if let Some(domain) = &self.domain {
            cookie.set_domain(&**domain);
        }
        cookie.set_max_age(seconds.map(cookie::time::Duration::seconds));
        if let Ok(line) = HeaderValue::try_from(cookie.encoded().to_string()) {
            response.headers_mut().append(header::SET_COOKIE, line);
        }
    }

    pub(super) fn announce(&self, response: &mut Response, id: Option<session::Id>) {
        let text = id.map(|id| id.to_string()).unwrap_or_default();
        if !self.in_header {
            self.set_cookie(response, &self.name, &text, id.is_none().then_some(0));
        } else if let (Ok(name), Ok(value)) =
            (HeaderName::try_from(&*self.name), HeaderValue::try_from(text))
        {
            response.headers_mut().insert(&name, value);
            response.extensions_mut().insert(crate::response::SessionHeader(name));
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
