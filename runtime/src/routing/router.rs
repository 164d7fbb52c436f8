//! The mappings as an axum router.

use std::sync::Arc;

use axum::{
    Router,
    extract::Request,
    http::Method,
    routing::{MethodFilter, MethodRouter, any_service},
};
use tower::service_fn;

use super::{
    Candidates, Table,
    axum_paths::{Registered, registered},
    table::Dispatcher,
};
use crate::pipeline;

/// The paths of an `App`, as axum knows them.
pub(crate) struct Paths {
    pub(super) table: Arc<Table>,
    pub(super) all: Vec<Registered>,
}

impl Paths {
    pub(crate) fn new(table: Arc<Table>) -> Self {
        Self { all: registered(&table), table }
    }

    pub(crate) fn router(&self, handle_unmatched: bool) -> Router {
        let router = self.route_each(|own| method_router(own.dispatcher.clone()));
        if !handle_unmatched && self.table.fallback.is_none() {
            return router;
        }
        let dispatcher =
            Arc::new(Dispatcher::new(self.table.clone(), Candidates::new(Vec::new(), Vec::new())));
        router.fallback_service(service_fn(move |request: Request| {
            pipeline::serve(dispatcher.clone(), request)
        }))
    }

    pub(super) fn route_each(&self, methods: impl Fn(&Registered) -> MethodRouter) -> Router {
        let mut router = Router::new();
        for own in &self.all {
            let methods = methods(own);
            for spelling in &own.spellings {
                // Only then, since the checks stay off for the routes that the user adds.
                if spelling.contains("/:") {
                    router = router.without_v07_checks();
                }
                router = router.route(spelling, methods.clone());
            }
        }
        router
    }
}

/// Declared methods are registered one by one, so that merging another route for one of them
/// panics and cannot replace it. The fallback answers the rest: 405, OPTIONS and extension methods.
fn method_router(dispatcher: Arc<Dispatcher>) -> MethodRouter {
    const ALL: [Method; 8] = [
        Method::GET,
        Method::HEAD,
        Method::POST,
        Method::PUT,
        Method::PATCH,
        Method::DELETE,
        Method::TRACE,
        Method::CONNECT,
    ];
    let declared =
        dispatcher.candidates.routes.iter().flat_map(|route| match &*route.conditions.methods {
            [] => ALL.to_vec(),
            declared => declared.to_vec(),
        });
    let filter =
        declared.filter_map(|method| MethodFilter::try_from(method).ok()).reduce(MethodFilter::or);
    let service = service_fn(move |request: Request| pipeline::serve(dispatcher.clone(), request));
    // Unlike `fallback_service`, `any_service` keeps axum from adding an `Allow` to every answer.
    let rest = any_service(service.clone());
    match filter {
        Some(filter) => rest.on_service(filter, service),
        None => rest,
    }
}
