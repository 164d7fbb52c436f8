//! `#[session_attribute]`, and the values of model methods with `scope = session`.

use std::any::type_name;

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::Value;

use super::{Open, errors::mismatch, failure, login::FoundInSession};
use crate::{
    error::{BindErrors, Exception, Reason, Source},
    exchange::{Authentication, Exchange},
};

/// The caller for whom a model method made a value. The default is a guest.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Owner {
    name: Option<String>,
    via: Option<String>,
    /// Whether it is the session's own user.
    signed_in: bool,
}

impl Owner {
    /// `None` where nobody looked for a caller, or a back end could not tell.
    fn of(exchange: &Exchange) -> Option<Self> {
        match &exchange.data.authentication {
            Authentication::Caller(caller) => Some(Self {
                name: Some(caller.name().to_owned()),
                via: caller.via().map(str::to_owned),
                signed_in: exchange.data.locals.get::<FoundInSession>().is_some(),
            }),
            Authentication::Anonymous(_) => Some(Self::default()),
            _ => None,
        }
    }

    fn is(&self, other: &Self) -> bool {
        (&self.name, &self.via) == (&other.name, &other.via)
    }
}

pub(super) fn owner_key(name: &str) -> String {
    format!("axum_mvc.owner.{name}")
}

/// Present while a model method that takes the caller runs.
#[derive(Clone)]
struct PerCaller;

/// Tells whether the value that is set next is the present caller's alone.
pub(crate) fn keep_per_caller(exchange: &mut Exchange, per_caller: bool) {
    match per_caller {
        true => exchange.data.locals.insert(PerCaller),
        false => exchange.data.locals.remove(),
    };
}

/// The stored value, unless it was made for another caller.
async fn stored(exchange: &Exchange, name: &str) -> Result<Option<Value>, Exception> {
    let open = Open::of(exchange)?;
    let (session, key) = (open.checked().await?, owner_key(name));
    open.tracked.state().is_handed_out = true;
    let value = session.get_value(name).await.map_err(failure)?;
    let Some(owner) = session.get_value(&key).await.map_err(failure)? else { return Ok(value) };
    let is_theirs = match (Owner::deserialize(owner), Owner::of(exchange)) {
        (Ok(owner), Some(caller)) => owner.is(&caller),
        (Ok(owner), None) if owner.name.is_none() || owner.signed_in => true,
        // This may well be the owner, who must not lose the value by asking for a style sheet.
        (_, None) => return Ok(None),
        (Err(_), _) => false,
    };
    if !is_theirs && open.stores_implicitly {
        session.remove_value(name).await.map_err(failure)?;
        session.remove_value(&key).await.map_err(failure)?;
    }
    Ok(value.filter(|_| is_theirs))
}

/// A value that a model method made for this request alone.
fn unstored(exchange: &Exchange, name: &str) -> Option<Value> {
    let caller = Owner::of(exchange).unwrap_or_default();
    let state = Open::of(exchange).ok()?.tracked.state();
    let (owner, value) = state.unstored.get(name)?;
    owner.as_ref().is_none_or(|owner| owner.is(&caller)).then(|| value.clone())
}

/// The values that could not be stored, each with its owner if it has one.
pub(super) type Unstored = std::collections::HashMap<String, (Option<Owner>, Value)>;

pub async fn optional_session_attribute<T: DeserializeOwned>(
    exchange: &Exchange,
    name: &str,
) -> Result<Option<T>, Exception> {
    let value = stored(exchange, name).await?.or_else(|| unstored(exchange, name));
    let converted = value.map(serde_json::from_value).transpose();
    converted.map_err(|_| mismatch(&format!(": `{name}` is not a `{}`", type_name::<T>())))
}

pub async fn session_attribute<T: DeserializeOwned>(
    exchange: &Exchange,
    name: &str,
) -> Result<T, Exception> {
    let value = optional_session_attribute(exchange, name).await?;
    value.ok_or_else(|| BindErrors::raise(Source::Session, name, Reason::required()))
}

pub fn set_session_attribute<'a, T: Serialize>(
    exchange: &'a Exchange,
    name: &'a str,
    value: &T,
) -> impl Future<Output = Result<(), Exception>> + Send + use<'a, T> {
    let value = serde_json::to_value(value);
    async move {
        let (open, value, key) = (Open::of(exchange)?, value?, owner_key(name));
        let session = open.checked().await?;
        let per_caller = exchange.data.locals.get::<PerCaller>();
        let owner = per_caller.map(|_| Owner::of(exchange).unwrap_or_default());
        // Another caller's value is still there if it is unknown who is calling.
        let is_taken = session.get_value(name).await.map_err(failure)?.is_some();
        if is_taken || !open.stores_implicitly {
            open.tracked.state().unstored.insert(name.to_owned(), (owner, value));
            return Ok(());
        }
        session.insert_value(name, value).await.map_err(failure)?;
        match owner {
            Some(owner) => session.insert(&key, owner).await.map_err(failure),
            None => session.remove_value(&key).await.map(drop).map_err(failure),
        }
    }
}
