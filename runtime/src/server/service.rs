//! What the server does around the router, for each request.

use std::{
    convert::Infallible,
    mem,
    net::SocketAddr,
    pin::Pin,
    sync::Arc,
    task::{Context, Poll, ready},
};

use axum::{
    body::{Body, HttpBody},
    extract::ConnectInfo,
    http::{Extensions, HeaderValue, Method, Request, Response, StatusCode, Version, header},
    response::IntoResponse,
};
use hyper::body::Incoming;

use super::{
    activity::{Activity, InFlight},
    event_stream::EventStream,
    request_body::{RequestBody, timed_out},
    response_body::ResponseBody,
    routes::{Routed, Routes, state_empty_length},
};
use crate::error::BoxFuture;

/// The requests of one connection.
pub(super) struct Requests {
    routes: Routes,
    /// What each request's extensions start as.
    extensions: Extensions,
    activity: Arc<Activity>,
}

impl Requests {
    pub(super) fn new(routes: Routes, peer: Option<SocketAddr>, activity: Arc<Activity>) -> Self {
        // axum adds three more, and growing the map twice costs more than all else that is done here.
        // `Extensions` has no `with_capacity`, but a cleared one keeps its room, and so do its clones.
        let mut extensions = Extensions::new();
        extensions.insert(0_u8);
        extensions.insert(0_u16);
        extensions.insert(0_u32);
        extensions.insert(0_u64);
        extensions.clear();
        extensions.insert(activity.server.clone());
        if let Some(peer) = peer {
            extensions.insert(ConnectInfo(peer));
        }
        Self { routes, extensions, activity }
    }
}

impl hyper::service::Service<Request<Incoming>> for Requests {
    type Response = Response<ResponseBody>;
    type Error = Infallible;
    type Future = Responding;

    #[inline]
    fn call(&self, request: Request<Incoming>) -> Responding {
        let in_flight = self.activity.begin_request();
        let (mut head, body) = request.into_parts();
        let from_hyper = mem::replace(&mut head.extensions, self.extensions.clone());
        head.extensions.extend(from_hyper);
        let (has_body, is_connect) = (!body.is_end_stream(), head.method == Method::CONNECT);
        let body = match has_body {
            true => Body::new(RequestBody::new(body, &head.headers, in_flight.clone())),
            false => Body::empty(),
        };
        let (version, route) = (head.version, self.routes.call(head, body));
        Responding {
            route,
            version,
            in_flight: Some(in_flight),
            held_back: None,
            has_body,
            is_connect,
        }
    }
}

pin_project_lite::pin_project! {
    pub(super) struct Responding {
        #[pin]
        route: Routed,
        version: Version,
        in_flight: Option<InFlight>,
        held_back: Option<BoxFuture<'static, Response<ResponseBody>>>,
        has_body: bool,
        is_connect: bool,
    }
}

impl Future for Responding {
    type Output = Result<Response<ResponseBody>, Infallible>;

    #[inline]
    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let mut this = self.project();
        if let Some(held_back) = this.held_back {
            return held_back.as_mut().poll(cx).map(Ok);
        }
        let Ok(mut response) = ready!(this.route.as_mut().poll(cx));
        // Like any future, this is not polled once it has ended.
        let Some(in_flight) = this.in_flight.take() else { return Poll::Pending };
        let is_connect = *this.is_connect;
        state_empty_length(&mut response, &this.route, *this.version);
        if *this.has_body {
            let drain = in_flight.transfers().chunked_drain.take();
            if let Some(drain) = drain {
                let held_back = this.held_back.insert(Box::pin(async move {
                    let _ = drain.await;
                    account_for_body(&mut response, &in_flight);
                    finish(response, in_flight, is_connect)
                }));
                return held_back.as_mut().poll(cx).map(Ok);
            }
            account_for_body(&mut response, &in_flight);
        }
        Poll::Ready(Ok(finish(response, in_flight, is_connect)))
    }
}

#[inline(always)]
fn finish(
    mut response: Response<Body>,
    in_flight: InFlight,
    is_connect: bool,
) -> Response<ResponseBody> {
    let status = response.status();
    if status == StatusCode::SWITCHING_PROTOCOLS || is_connect && status.is_success() {
        in_flight.upgraded.set(!in_flight.http2.get());
    } else if in_flight.server.is_stopping() {
        announce_close(&mut response, &in_flight);
    }
    if response.body().size_hint().exact().is_none() {
        EventStream::end_at_shutdown(&mut response, &in_flight.server);
    }
    response.map(|body| ResponseBody { body, in_flight })
}

/// Tells the client what became of the request's body.
fn account_for_body(response: &mut Response<Body>, in_flight: &InFlight) {
    // axum's extractors answer 400 to any body that fails, and a handler's `?` 500.
    let is_failure = matches!(response.status().as_u16(), 400 | 500);
    if is_failure && in_flight.transfers().has_timed_out(in_flight.request) {
        let (head, body) = timed_out(in_flight.timeouts.body).into_response().into_parts();
        (*response.status_mut(), *response.body_mut()) = (head.status, body);
        response.headers_mut().remove(header::CONTENT_LENGTH);
        response.headers_mut().remove(header::CONTENT_ENCODING);
        response.headers_mut().extend(head.headers);
    }
    if in_flight.body_abandoned.get() && response.status() != StatusCode::SWITCHING_PROTOCOLS {
        in_flight.input_unwanted.set(true);
        announce_close(response, in_flight);
    }
}

fn announce_close(response: &mut Response<Body>, activity: &Activity) {
    if !activity.http2.get() {
        response.headers_mut().insert(header::CONNECTION, HeaderValue::from_static("close"));
    }
}
