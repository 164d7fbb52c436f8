//! The way from the library's own server to a mapping, past axum's router.
//!
//! Only axum can make a request's `Path` and `MatchedPath`. So this is for routes on which no user's
//! code is shown the request. One that leaves its route, by an error or a forward, gets them then.

use std::{convert::Infallible, sync::Arc};

use axum::{
    extract::Request,
    http::{Method, header, request::Parts},
    response::Response,
};

use super::{Paths, Route, table::Dispatcher};
use crate::{
    error::BoxFuture,
    pipeline::{self, AxumExtensions},
};

/// axum does more for the others: it drops the body for HEAD, and checks it for CONNECT.
const METHODS: [Method; 5] =
    [Method::GET, Method::POST, Method::PUT, Method::PATCH, Method::DELETE];

/// It has every path of the router, on the matcher that axum uses, so both choose alike.
#[derive(Default)]
pub(crate) struct Direct(matchit::Router<DirectPath>);

#[derive(Clone)]
pub(crate) struct DirectPath {
    dispatcher: Arc<Dispatcher>,
    methods: Vec<Method>,
    /// A CORS policy may show a request that has an `Origin` to a predicate.
    has_cors: bool,
}

impl Direct {
    /// `None` if no request could go this way.
    pub(crate) fn new(paths: &Paths) -> Option<Self> {
        let (mut direct, mut is_used) = (Self::default(), false);
        for own in &paths.all {
            let routes = &own.dispatcher.candidates.decoded_routes;
            let is_direct = |method: &Method| {
                let takes = |route: &&Arc<Route>| {
                    route.conditions.methods.is_empty() || route.conditions.methods.contains(method)
                };
                let mut taking = routes.iter().filter(takes).peekable();
                taking.peek().is_some() && taking.all(|route| !route.endpoint.shows_request)
            };
            let methods: Vec<_> = METHODS.into_iter().filter(is_direct).collect();
            is_used |= !methods.is_empty();
            let has_cors = routes.iter().any(|route| route.endpoint.cors.is_some());
            let path = DirectPath { dispatcher: own.dispatcher.clone(), methods, has_cors };
            for spelling in &own.spellings {
                direct.0.insert(spelling, path.clone()).ok()?;
            }
        }
        let later = paths.table.unmatched.info.settings.parts.get::<AxumExtensions>();
        later.filter(|_| is_used)?.route_by(paths.route_each(|_| AxumExtensions::echo()));
        Some(direct)
    }

    #[inline]
    pub(crate) fn find(&self, head: &Parts) -> Option<&DirectPath> {
        Some(self.0.at(head.uri.path()).ok()?.value)
            .filter(|own| own.methods.contains(&head.method))
            .filter(|own| !own.has_cors || !head.headers.contains_key(header::ORIGIN))
    }
}

impl DirectPath {
    #[inline]
    pub(crate) fn serve(
        &self,
        request: Request,
    ) -> BoxFuture<'static, Result<Response, Infallible>> {
        Box::pin(pipeline::serve(self.dispatcher.clone(), request))
    }
}
