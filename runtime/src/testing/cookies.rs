//! The test client's cookies, by RFC 6265. `Secure` and `SameSite` hold none back: a browser
//! treats `localhost` as secure, and every request is the site's own.

use std::{
    cmp::Reverse,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use axum::http::{HeaderMap, HeaderValue, Request, header, uri::Authority};
use cookie::{Cookie, time::OffsetDateTime};

#[derive(Clone, Default)]
pub(super) struct Jar(Arc<Mutex<Vec<Kept>>>);

struct Kept {
    name: String,
    value: String,
    domain: String,
    has_subdomains: bool,
    path: String,
    until: Option<OffsetDateTime>,
}

impl Kept {
    fn new(cookie: &Cookie<'_>, host: &str, asked: &str) -> Self {
        let folder = asked.rsplit_once('/').map(|(folder, _)| folder).filter(|own| !own.is_empty());
        let path = cookie.path().filter(|path| path.starts_with('/')).or(folder).unwrap_or("/");
        let by_age = cookie.max_age().map(|age| OffsetDateTime::now_utc().saturating_add(age));
        Self {
            name: cookie.name().to_owned(),
            value: cookie.value().to_owned(),
            domain: cookie.domain().unwrap_or(host).to_ascii_lowercase(),
            has_subdomains: cookie.domain().is_some(),
            path: path.to_owned(),
            until: by_age.or(cookie.expires_datetime()),
        }
    }

    fn is_for_host(&self, host: &str) -> bool {
        let before = host.strip_suffix(&self.domain);
        before
            .is_some_and(|before| before.is_empty() || self.has_subdomains && before.ends_with('.'))
    }

    fn is_for_path(&self, path: &str) -> bool {
        path.strip_prefix(&self.path).is_some_and(|rest| {
            rest.is_empty() || rest.starts_with('/') || self.path.ends_with('/')
        })
    }
}

impl Jar {
    fn unexpired(&self) -> MutexGuard<'_, Vec<Kept>> {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        all.retain(|kept| kept.until.is_none_or(|until| until > OffsetDateTime::now_utc()));
        all
    }

    pub(super) fn value(&self, name: &str) -> Option<String> {
        self.unexpired().iter().find(|kept| kept.name == name).map(|kept| kept.value.clone())
    }

    /// After any that the test set itself, since the first of a name counts.
    pub(super) fn add_to<B>(&self, request: &mut Request<B>) {
        let (all, host) = (self.unexpired(), host(request));
        let sent = all
            .iter()
            .filter(|kept| kept.is_for_host(&host) && kept.is_for_path(request.uri().path()));
        let pairs: Vec<String> = sent.map(|kept| format!("{}={}", kept.name, kept.value)).collect();
        if !pairs.is_empty()
            && let Ok(line) = HeaderValue::try_from(pairs.join("; ").into_bytes())
        {
            request.headers_mut().append(header::COOKIE, line);
        }
    }

    pub(super) fn keep<B>(&self, request: &Request<B>, answer: &HeaderMap) {
        let (mut all, host) = (self.unexpired(), host(request));
        let lines = answer.get_all(header::SET_COOKIE).iter();
        let cookies =
            lines.filter_map(|line| Cookie::parse(str::from_utf8(line.as_bytes()).ok()?).ok());
        for new in cookies.map(|cookie| Kept::new(&cookie, &host, request.uri().path())) {
            if new.is_for_host(&host) {
                all.retain(|old| {
                    (&old.name, &old.domain, &old.path) != (&new.name, &new.domain, &new.path)
                });
                all.push(new);
            }
        }
        all.sort_by_key(|kept| Reverse(kept.path.len()));
    }
}

/// Without its port.
pub(super) fn host<B>(request: &Request<B>) -> String {
    let named = request.headers().get(header::HOST);
    let authority = named.and_then(|host| Authority::try_from(host.as_bytes()).ok());
    authority.map_or_else(String::new, |authority| authority.host().to_ascii_lowercase())
}
