//! All that an `App` serves, and the part of it behind one of axum's paths.

use std::sync::Arc;

use axum_mvc_pattern::Segment;

use super::{Candidates, Route, TrailingSlash};
use crate::{
    error::BoxFuture,
    exchange::Exchange,
    pipeline::{Endpoint, Matched, Matcher},
};

pub(crate) struct Table {
    pub(crate) all: Candidates,
    /// For a request that no mapping takes.
    pub(crate) unmatched: Arc<Endpoint>,
    /// For a preflight or a trailing-slash redirect, which only once-per-request interceptors see.
    pub(crate) automatic: Arc<Endpoint>,
    pub(crate) options: Arc<Endpoint>,
    pub(crate) fallback: Option<Arc<Endpoint>>,
    pub(crate) trailing_slash: TrailingSlash,
}

/// A forward may go to any mapping.
impl Matcher for Table {
    fn match_at_once(&self, exchange: &mut Exchange) -> Option<&Arc<Endpoint>> {
        self.all.match_at_once(self, exchange)
    }

    fn match_fully<'a: 'e, 'e>(&'a self, exchange: &'e mut Exchange) -> BoxFuture<'e, Matched<'a>> {
        Box::pin(self.all.match_fully(self, exchange))
    }
}

/// Chooses for the requests that axum gives to one of its paths.
pub(super) struct Dispatcher {
    table: Arc<Table>,
    pub(super) candidates: Candidates,
    /// Whether a path that starts with an empty segment can come here.
    may_start_empty: bool,
}

impl Dispatcher {
    pub(super) fn new(table: Arc<Table>, candidates: Candidates) -> Self {
        let starts_with_text = |route: &Arc<Route>| matches!(route.pattern.segments(), [Segment::Literal(text), ..] if !text.is_empty());
        let routes = &candidates.routes;
        let may_start_empty = routes.is_empty() || !routes.iter().all(starts_with_text);
        Self { table, candidates, may_start_empty }
    }
}

impl Matcher for Dispatcher {
    #[inline]
    fn match_at_once(&self, exchange: &mut Exchange) -> Option<&Arc<Endpoint>> {
        if self.may_start_empty {
            exchange.restore_empty_segment();
        }
        self.candidates.match_at_once(&self.table, exchange)
    }

    fn match_fully<'a: 'e, 'e>(&'a self, exchange: &'e mut Exchange) -> BoxFuture<'e, Matched<'a>> {
        Box::pin(self.candidates.match_fully(&self.table, exchange))
    }
}
