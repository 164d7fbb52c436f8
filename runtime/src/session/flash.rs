use std::convert::Infallible;

use axum::{
    http::{Uri, header::LOCATION},
    response::{IntoResponseParts, Response, ResponseParts},
};
use cookie::time::{Duration, OffsetDateTime};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::{Map, Value};
use tower_sessions::{Session, session::Record};

use super::{Open, failure};
use crate::{
    binding::{Extract, Needs},
    error::Exception,
    exchange::Exchange,
    recording::{Flashed, record},
    security::PrivateAnswer,
};

const KEY: &str = "axum_mvc.flash";
const SECONDS: i64 = 180;
/// Redirects that may be under way at once, from several tabs.
const PENDING: usize = 8;

/// Values that last for one redirect.
///
/// Return it together with the redirect. The next request for the redirect's path and query that
/// shows a view or takes a `Flash` parameter, within three minutes, has the values; no later one does.
///
/// ```
/// use axum_mvc::{Flash, prelude::*};
///
/// #[post_mapping("/notes")]
/// async fn save() -> (Flash, LocalRedirect) {
///     (Flash::new().with("message", "Saved."), LocalRedirect::to("/notes"))
/// }
///
/// #[get_mapping("/notes")]
/// async fn list(flash: Flash) -> String {
///     flash.get("message").unwrap_or_default()
/// }
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Flash(pub(crate) Map<String, Value>);

#[derive(Serialize, Deserialize)]
struct Pending {
    path: Option<String>,
    query: Vec<String>,
    until: i64,
    values: Map<String, Value>,
}

impl Pending {
    fn is_for(&self, uri: &Uri) -> bool {
        let sent = query_pairs(uri);
        self.path.as_ref().is_none_or(|path| *path == comparable(uri.path()))
            && self.query.iter().all(|pair| sent.contains(pair))
    }
}

impl Flash {
    /// No values.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a value.
    pub fn with(mut self, name: impl Into<String>, value: impl Into<Value>) -> Self {
        self.0.insert(name.into(), value.into());
        self
    }

    /// The value of this name, if it is a `T`.
    pub fn get<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        T::deserialize(self.0.get(name)?).ok()
    }

    /// Takes the values that are meant for this request out of the session, once. Each view asks
    /// for them, and is the session's own if it has any, or a model value from the session.
    pub(crate) async fn receive(exchange: &mut Exchange) -> Result<Self, Exception> {
        let received = exchange.data.locals.get::<Self>();
        let Some(open) = exchange
            .data
            .locals
            .get::<Open>()
            .filter(|open| open.sent.is_some() && open.stores_implicitly && received.is_none())
        else {
            return Ok(received.cloned().unwrap_or_default());
        };
        let (ours, others): (Vec<_>, Vec<_>) = pending(open.checked().await?)
            .await?
            .into_iter()
            .partition(|flash| flash.is_for(exchange.original_uri()));
        if !ours.is_empty() {
            open.session.insert(KEY, others).await.map_err(failure)?;
        }
        if !ours.is_empty() || open.tracked.state().is_handed_out {
            PrivateAnswer::expect(exchange, true);
        }
        let flash = Self(ours.into_iter().flat_map(|flash| flash.values).collect());
        exchange.data.locals.insert(flash.clone());
        Ok(flash)
    }
}

fn comparable(path: &str) -> String {
    percent_encoding::percent_decode_str(path.trim_end_matches('/'))
        .decode_utf8_lossy()
        .into_owned()
}

fn query_pairs(uri: &Uri) -> Vec<String> {
    let pairs = uri.query().unwrap_or_default().split('&').filter(|pair| !pair.is_empty());
    pairs.map(|pair| comparable(&pair.replace('+', " "))).collect()
}

/// Without sessions the values would be lost in silence.
pub(crate) fn check_flash(exchange: &Exchange, response: &Response) -> Result<(), Exception> {
    response.extensions().get::<Flash>().map_or(Ok(()), |_| Open::of(exchange).map(drop))
}

fn read(stored: Option<&Value>) -> Vec<Pending> {
    stored.and_then(|stored| Vec::deserialize(stored).ok()).unwrap_or_default()
}

/// Whether the session has nothing but flashes, or the empty list that they left.
pub(super) fn is_all_in(record: &Record) -> bool {
    record.data.len() == 1 && record.data.contains_key(KEY)
}

/// Such a session ends with its last flash, or guests could fill the store with them. It is not
/// deleted when that is shown, since another request may be about to write to it.
pub(super) fn shorten_life(record: &mut Record, earlier_expiry: OffsetDateTime) {
    if is_all_in(record) {
        let last = read(record.data.get(KEY)).iter().map(|flash| flash.until).max();
        let end = last.and_then(|until| OffsetDateTime::from_unix_timestamp(until).ok());
        let longest = OffsetDateTime::now_utc() + Duration::seconds(SECONDS);
        record.expiry_date = record.expiry_date.min(end.unwrap_or(earlier_expiry.min(longest)));
    }
}

async fn pending(session: &Session) -> Result<Vec<Pending>, Exception> {
    let mut pending = read(session.get_value(KEY).await.map_err(failure)?.as_ref());
    pending.retain(|flash| flash.until > OffsetDateTime::now_utc().unix_timestamp());
    Ok(pending)
}

pub(super) async fn store(open: &Open, response: &mut Response) -> Result<(), Exception> {
    let Some(Flash(values)) = response.extensions_mut().remove() else { return Ok(()) };
    if !open.stores_implicitly {
        return Ok(());
    }
    let session = open.checked().await?;
    record(|| Flashed(values.clone()));
    let target = response
        .headers()
        .get(LOCATION)
        .and_then(|location| Uri::try_from(location.as_bytes()).ok());
    let path = target.as_ref().map(Uri::path).filter(|path| path.starts_with('/')).map(comparable);
    let mut pending = pending(session).await?;
    pending.drain(..pending.len().saturating_sub(PENDING - 1));
    pending.push(Pending {
        path,
        query: target.as_ref().map(query_pairs).unwrap_or_default(),
        until: OffsetDateTime::now_utc().unix_timestamp() + SECONDS,
        values,
    });
    session.insert(KEY, pending).await.map_err(failure)
}

impl IntoResponseParts for Flash {
    type Error = Infallible;

    fn into_response_parts(self, mut parts: ResponseParts) -> Result<ResponseParts, Infallible> {
        parts.extensions_mut().insert(self);
        Ok(parts)
    }
}

impl Extract for Flash {
    fn describe(needs: &mut Needs) {
        needs.session();
    }

    async fn extract(exchange: &mut Exchange) -> Result<Self, Exception> {
        Self::receive(exchange).await
    }
}
