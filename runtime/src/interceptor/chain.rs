//! The interceptors of one route.

use std::{ops::Range, sync::Arc};

use super::Registration;

pub(crate) struct Chain {
    /// The early ones, then the others.
    pub(crate) list: Box<[Arc<Registration>]>,
    early: usize,
    pub(crate) has_post_handle: bool,
    /// Whether anything needs to know afterwards how far a request got.
    pub(super) is_tracked: bool,
}

impl Chain {
    pub(crate) fn new(mut list: Vec<Arc<Registration>>) -> Arc<Self> {
        list.sort_by_key(|registration| (!registration.early, registration.order));
        let early = list.iter().filter(|registration| registration.early).count();
        Self::split_at(list, early)
    }

    /// For a request that has no access check, where all run one after the other.
    pub(crate) fn all_early(mut list: Vec<Arc<Registration>>) -> Arc<Self> {
        list.sort_by_key(|registration| (!registration.early, registration.order));
        let early = list.len();
        Self::split_at(list, early)
    }

    fn split_at(list: Vec<Arc<Registration>>, early: usize) -> Arc<Self> {
        Arc::new(Self {
            early,
            has_post_handle: list.iter().any(|registration| registration.has.post_handle),
            is_tracked: list
                .iter()
                .any(|registration| registration.once || registration.has.runs_at_the_end()),
            list: list.into(),
        })
    }

    #[inline]
    pub(crate) fn early(&self) -> Range<usize> {
        0..self.early
    }

    #[inline]
    pub(crate) fn late(&self) -> Range<usize> {
        self.early..self.list.len()
    }
}
