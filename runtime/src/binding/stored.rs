//! Parameters that the server itself left in the exchange: attributes and the caller.

use std::{
    any::{Any, type_name},
    sync::Arc,
};

use crate::{
    error::{AccessDenied, BindErrors, Exception, Reason, Source},
    exchange::{AttributeKey, Exchange, Principal},
};

pub fn key_name<T>(key: AttributeKey<T>) -> &'static str {
    key.name()
}

pub fn optional_attribute<T: Any + Send + Sync>(
    exchange: &Exchange,
    name: &str,
) -> Result<Option<Arc<T>>, Exception> {
    let found = exchange.data.attributes.get(name).map(|value| value.clone().downcast());
    found.transpose().map_err(|_| {
        format!("the request attribute `{name}` is not a `{}`", type_name::<T>()).into()
    })
}

pub fn attribute<T: Any + Send + Sync>(
    exchange: &Exchange,
    name: &str,
) -> Result<Arc<T>, Exception> {
    optional_attribute(exchange, name)?.ok_or_else(|| {
        let unqualified = name.rsplit("::").next().unwrap_or(name);
        BindErrors::raise(Source::Attribute, unqualified, Reason::required())
    })
}

pub fn optional_user<T: Principal>(exchange: &Exchange) -> Result<Option<Arc<T>>, Exception> {
    let caller = exchange.data.authentication.optional();
    caller
        .and_then(|caller| caller.map(|caller| caller.shared()).transpose())
        .map_err(AccessDenied::raise)
}

pub fn user<T: Principal>(exchange: &Exchange) -> Result<Arc<T>, Exception> {
    exchange
        .data
        .authentication
        .required()
        .and_then(|caller| caller.shared())
        .map_err(AccessDenied::raise)
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` is shared, so a parameter cannot own it",
    note = "take `&{Self}`, or add #[derive(Clone)] to it"
)]
pub trait Owned: Clone {}

#[diagnostic::do_not_recommend]
impl<T: Clone> Owned for T {}

pub fn owned<T: Owned>(shared: Arc<T>) -> T {
    Arc::unwrap_or_clone(shared)
}
