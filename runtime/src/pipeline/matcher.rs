//! What the pipeline asks of routing.

use std::sync::Arc;

use axum::response::Response;

use super::{Cors, Endpoint};
use crate::{
    error::{BoxFuture, Exception},
    exchange::Exchange,
};

/// Chooses among some mappings, and leaves the chosen one's variables in the exchange.
pub(crate) trait Matcher: Send + Sync {
    /// The common case, with no waiting: a mapping matches the request as it stands.
    fn match_at_once(&self, exchange: &mut Exchange) -> Option<&Arc<Endpoint>>;

    /// Every case. It may have to read a form.
    fn match_fully<'a: 'e, 'e>(&'a self, exchange: &'e mut Exchange) -> BoxFuture<'e, Matched<'a>>;
}

pub(crate) struct Matched<'a> {
    pub(crate) endpoint: &'a Arc<Endpoint>,
    /// Where no mapping matched, it is that of the one that came closest.
    pub(crate) cors: Option<&'a Cors>,
    /// What stands in for a handler: a preflight's answer, a redirect, or an error such as a 404.
    pub(crate) unmapped: Option<Box<Result<Response, Exception>>>,
}

impl<'a> From<&'a Arc<Endpoint>> for Matched<'a> {
    fn from(endpoint: &'a Arc<Endpoint>) -> Self {
        Self { endpoint, cors: endpoint.cors.as_ref(), unmapped: None }
    }
}
