//! A service, such as a folder of files, for what no mapping takes.

use std::{convert::Infallible, mem, sync::Arc};

use axum::{
    body::Body,
    extract::Request,
    http::{StatusCode, Uri, header},
    response::{IntoResponse, Response},
};
use futures_util::{StreamExt, stream};
use tower::{Service, ServiceExt};

use super::{App, Place, Restriction, Spec};
use crate::{
    error::{Exception, NoMapping},
    exchange::{Exchange, Settings},
    response::LocalRedirect,
    security::Access,
};

/// Among the settings if an exception handler would answer a [`NoMapping`] from the fallback.
#[derive(Clone)]
struct AdviceTakesNoMapping;

impl App {
    /// Gives what no mapping takes to a service, such as tower-http's `ServeDir`, after the early
    /// interceptors and the access check. A path with an empty or dot segment, or with an encoded
    /// separator, is a 404.
    ///
    /// A 404 or 405 with no body goes to the advice, if that takes a [`NoMapping`] or every problem.
    #[track_caller]
    pub fn fallback<S>(self, service: S, access: Access) -> Self
    where
        S: Service<Request, Response: IntoResponse, Error = Infallible, Future: Send>
            + Clone
            + Send
            + Sync
            + 'static,
    {
        self.fallback_behind(service, Restriction::to(access))
    }

    /// As [`fallback`](Self::fallback), behind a [`Rule`](crate::Rule) or an address list.
    #[track_caller]
    pub fn fallback_behind<S>(mut self, service: S, restriction: impl Into<Restriction>) -> Self
    where
        S: Service<Request, Response: IntoResponse, Error = Infallible, Future: Send>
            + Clone
            + Send
            + Sync
            + 'static,
    {
        self.fallback = Spec::default();
        let spec = self.fallback.member();
        (spec.name, spec.place, spec.only_early) = ("fallback", Place::here(), true);
        restriction.into().apply(spec);
        spec.mapping.paths = &["/**"];
        spec.bound.owner = Some(Arc::new(service));
        spec.call(|bound, exchange| {
            Box::pin(async move {
                let service = bound.owner::<S>()?.clone();
                let response =
                    service.oneshot(exchange.fork().into_request()).await?.into_response();
                finish(exchange, response).await
            })
        });
        self
    }

    pub(super) fn install_fallback(&self, settings: &mut Settings) {
        if self.catchers(&self.fallback).take(&NoMapping::not_found().into()) {
            settings.parts.insert(AdviceTakesNoMapping);
        }
    }
}

async fn finish(exchange: &Exchange, mut response: Response) -> Result<Response, Exception> {
    if response.status().is_redirection() {
        add_prefix(exchange, &mut response);
    }
    let error = match response.status() {
        StatusCode::NOT_FOUND => NoMapping::not_found(),
        status @ StatusCode::METHOD_NOT_ALLOWED => {
            let allowed = response.headers().get(header::ALLOW).and_then(|line| line.to_str().ok());
            NoMapping::new(status, "this path does not take that method")
                .header(header::ALLOW, allowed.unwrap_or_default())
        }
        _ => return Ok(response),
    };
    let is_taken = exchange.settings().parts.get::<AdviceTakesNoMapping>().is_some();
    if is_taken && is_empty(&mut response).await { Err(error.into()) } else { Ok(response) }
}

/// A file service sees the path without the prefix, and so redirects a folder to outside the `App`.
/// Any other redirect may be meant as it stands.
fn add_prefix(exchange: &Exchange, response: &mut Response) {
    let location = response.headers().get(header::LOCATION);
    let Some(target) = location.and_then(|line| Uri::try_from(line.as_bytes()).ok()) else {
        return;
    };
    let (asked, sent_to) = (exchange.uri(), target.path());
    let is_folder = sent_to.strip_suffix('/') == Some(asked.path())
        || asked.path().strip_suffix('/') == Some(sent_to);
    // On HTTP/2 it repeats the request's scheme and host, which are not a proxy's clients'.
    let is_here = target
        .authority()
        .is_none_or(|own| Some(own) == asked.authority() && target.scheme() == asked.scheme());
    if let Some(rest) = target.path_and_query().filter(|_| is_folder && is_here) {
        let location = LocalRedirect::to(rest.as_str()).location(exchange.prefix());
        response.headers_mut().insert(header::LOCATION, location);
    }
}

/// The answer to HEAD has no body either way, but keeps the type of the one that it stands for.
async fn is_empty(response: &mut Response) -> bool {
    if response.headers().contains_key(header::CONTENT_TYPE) {
        return false;
    }
    let mut rest = mem::take(response.body_mut()).into_data_stream();
    let Some(first) = rest.next().await else { return true };
    *response.body_mut() = Body::from_stream(stream::iter([first]).chain(rest));
    false
}
