//! What the expression attributes and the guards on service functions call.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque},
    hash::{BuildHasher, Hash},
    mem,
};

use axum::Json;

use super::Rule;
use crate::{
    error::{AccessDenied, Exception},
    exchange::{Caller, Exchange, RequestContext},
};

pub fn principal(exchange: &Exchange) -> Result<Caller, Exception> {
    exchange.data.authentication.required().cloned().map_err(AccessDenied::raise)
}

pub fn guarded_caller() -> Result<Caller, AccessDenied> {
    let context = RequestContext::current()
        .ok_or_else(|| AccessDenied::standard("there is no request, so no caller"))?;
    context.authentication.required().cloned()
}

pub fn require(caller: &Caller, rule: &Rule) -> Result<(), AccessDenied> {
    match rule.allows(caller) {
        true => Ok(()),
        false => Err(AccessDenied::standard("you lack the permission for this")),
    }
}

/// `message` is the application's own.
pub fn authorize(allowed: bool, message: Option<&'static str>) -> Result<(), AccessDenied> {
    match (allowed, message) {
        (true, _) => Ok(()),
        (false, Some(own)) => Err(AccessDenied::new(own)),
        (false, None) => Err(AccessDenied::standard("this is not allowed for you")),
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be filtered",
    note = "a filter needs a list, a set or a map; to check a single value use `pre_authorize` or `post_authorize`"
)]
pub trait Filter {
    type Item;

    fn take_items(&mut self) -> Vec<Self::Item>;

    fn put_items(&mut self, items: Vec<Self::Item>);
}

macro_rules! collections {
    ($([$($generics:tt)*] $type:ty => $item:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Filter for $type {
            type Item = $item;

            fn take_items(&mut self) -> Vec<$item> {
                mem::take(self).into_iter().collect()
            }

            fn put_items(&mut self, items: Vec<$item>) {
                self.extend(items);
            }
        }
    )*};
}

collections! {
    [T] Vec<T> => T;
    [T] VecDeque<T> => T;
    [T: Ord] BTreeSet<T> => T;
    [T: Eq + Hash, S: BuildHasher + Default] HashSet<T, S> => T;
    [K: Ord, V] BTreeMap<K, V> => (K, V);
    [K: Eq + Hash, V, S: BuildHasher + Default] HashMap<K, V, S> => (K, V);
}

#[diagnostic::do_not_recommend]
impl<F: Filter> Filter for Json<F> {
    type Item = F::Item;

    fn take_items(&mut self) -> Vec<F::Item> {
        self.0.take_items()
    }

    fn put_items(&mut self, items: Vec<F::Item>) {
        self.0.put_items(items);
    }
}

#[diagnostic::do_not_recommend]
impl<F: Filter> Filter for Option<F> {
    type Item = F::Item;

    fn take_items(&mut self) -> Vec<F::Item> {
        self.as_mut().map(F::take_items).unwrap_or_default()
    }

    fn put_items(&mut self, items: Vec<F::Item>) {
        if let Some(inner) = self {
            inner.put_items(items);
        }
    }
}

/// Shows a collection's items one by one, so that the test on each may wait.
pub struct Sieve<'a, F, T> {
    collection: &'a mut F,
    put_back: fn(&mut F, Vec<T>),
    left: std::vec::IntoIter<T>,
    kept: Vec<T>,
}

impl<'a, F, T> Sieve<'a, F, T> {
    pub fn new(collection: &'a mut F) -> Self
    where
        F: Filter<Item = T>,
    {
        Self {
            left: collection.take_items().into_iter(),
            collection,
            put_back: F::put_items,
            kept: Vec::new(),
        }
    }

    pub fn peek(&self) -> Option<&T> {
        self.left.as_slice().first()
    }

    pub fn pass(&mut self, keep: bool) {
        self.kept.extend(self.left.next().filter(|_| keep));
    }

    pub fn finish(self) {
        (self.put_back)(self.collection, self.kept);
    }
}
