//! The values of `#[model_attribute]` methods.

use std::{any::Any, sync::Arc};

use serde::Serialize;

use crate::{
    error::Exception,
    exchange::{Exchange, Shared},
    probe::{Rank0, Rank1},
    response::not_found,
};

#[cfg(feature = "views")]
type Show = fn(&Shared) -> minijinja::Value;
#[cfg(not(feature = "views"))]
type Show = ();

/// Each value with the way to show it, if it is `Serialize`.
#[derive(Clone, Default)]
pub(crate) struct Model(pub(super) Vec<(&'static str, Shared, Option<Show>)>);

fn add(exchange: &mut Exchange, name: &'static str, value: Shared, show: Option<Show>) {
    if exchange.data.attributes.get(name).is_none() {
        exchange.data.attributes.set(name.into(), value.clone());
    }
    exchange.data.locals.get_or_insert_default::<Model>().0.push((name, value, show));
}

impl<T: Serialize + Any + Send + Sync> Rank0<T> {
    pub fn add_to_model(&self, exchange: &mut Exchange, name: &'static str, value: T) {
        #[cfg(feature = "views")]
        let show: Show = |value| minijinja::value::Serde(value.downcast_ref::<T>()).into();
        #[cfg(not(feature = "views"))]
        let show: Show = ();
        add(exchange, name, Arc::new(value), Some(show));
    }
}

impl<T> Rank1<T> {
    pub fn add_to_model(&self, exchange: &mut Exchange, name: &'static str, value: T)
    where
        T: Any + Send + Sync,
    {
        add(exchange, name, Arc::new(value), None);
    }
}

/// The `App` has checked the type against the model method's.
pub fn optional_model<T: Any + Send + Sync>(
    exchange: &Exchange,
    name: &str,
) -> Result<Option<Arc<T>>, Exception> {
    let found = exchange
        .data
        .locals
        .get::<Model>()
        .and_then(|model| model.0.iter().find(|(own, ..)| *own == name));
    let value = found.map(|(_, value, _)| value.clone().downcast()).transpose();
    value.map_err(|_| format!("the model attribute `{name}` has another type").into())
}

/// A model method that found nothing, such as the record in the path, makes a 404.
pub fn model<T: Any + Send + Sync>(exchange: &Exchange, name: &str) -> Result<Arc<T>, Exception> {
    optional_model(exchange, name)?.ok_or_else(not_found)
}
