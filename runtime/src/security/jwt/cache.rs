//! Tokens whose signature need not be checked again.

use quick_cache::{Weighter, sync};

use super::Claims;

/// Weighs an entry in units of a typical token, so that large tokens cannot swell the cache.
#[derive(Clone)]
struct BySize;

impl Weighter<Box<str>, (u64, Claims)> for BySize {
    fn weight(&self, token: &Box<str>, _: &(u64, Claims)) -> u64 {
        token.len().div_ceil(1024) as u64
    }
}

pub(super) struct Cache(sync::Cache<Box<str>, (u64, Claims), BySize>);

impl Cache {
    pub(super) fn new(capacity: usize) -> Self {
        Self(sync::Cache::with_weighter(capacity, capacity as u64, BySize))
    }

    pub(super) fn get(&self, token: &str, generation: u64) -> Option<Claims> {
        self.0.get(token).filter(|(own, _)| *own == generation).map(|(_, claims)| claims)
    }

    pub(super) fn insert(&self, token: &str, generation: u64, claims: Claims) {
        self.0.insert(token.into(), (generation, claims));
    }
}
