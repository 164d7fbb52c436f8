//! The interceptors of one route.

use std::{ops::Range, sync::Arc};

use super::Link;

pub(crate) struct Chain {
    /// The early ones, then the others.
    pub(crate) links: Box<[Arc<Link>]>,
    early: usize,
    pub(crate) has_post_handle: bool,
    /// Whether anything needs to know afterwards how far a request got.
    pub(super) is_tracked: bool,
}

impl Chain {
    pub(crate) fn new(mut links: Vec<Arc<Link>>) -> Arc<Self> {
        links.sort_by_key(|link| (!link.early, link.order));
        let early = links.iter().filter(|link| link.early).count();
        Self::split_at(links, early)
    }

    /// For a request that has no access check, where all run one after the other.
    pub(crate) fn all_early(mut links: Vec<Arc<Link>>) -> Arc<Self> {
        links.sort_by_key(|link| (!link.early, link.order));
        let early = links.len();
        Self::split_at(links, early)
    }

    fn split_at(links: Vec<Arc<Link>>, early: usize) -> Arc<Self> {
        Arc::new(Self {
            early,
            has_post_handle: links.iter().any(|link| link.has.post_handle),
            is_tracked: links.iter().any(|link| link.once || link.has.runs_at_the_end()),
            links: links.into(),
        })
    }

    #[inline]
    pub(crate) fn early(&self) -> Range<usize> {
        0..self.early
    }

    #[inline]
    pub(crate) fn late(&self) -> Range<usize> {
        self.early..self.links.len()
    }
}
