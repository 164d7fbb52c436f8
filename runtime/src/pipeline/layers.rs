//! `#[layer]`: tower layers between the access check and the interceptors.
//!
//! A controller's layers are applied once for all its handlers, so what they wrap cannot know the
//! handler. The request carries that, in a [`Relay`].

use std::{
    convert::Infallible,
    fmt,
    pin::pin,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    task::{Context, Poll},
};

use axum::{
    body::{Body, Bytes, HttpBody},
    extract::Request,
    http::StatusCode,
    response::{IntoResponse, Response},
};
use tower::{Layer, Service, ServiceExt, service_fn, util::BoxCloneSyncService};

use super::{Endpoint, catchers::add_missing};
use crate::{
    error::{BoxError, BoxFuture, Exception, catch_panic},
    exchange::{Exchange, RequestData},
    interceptor::Execution,
};

type Erased = BoxCloneSyncService<Request, Response, Infallible>;

/// The service that a `#[layer]` or an `App::layer` wraps.
#[derive(Clone)]
pub struct Inner(Erased);

impl<B> Service<Request<B>> for Inner
where
    B: HttpBody<Data = Bytes, Error: Into<BoxError>> + Send + 'static,
{
    type Response = Response;
    type Error = Infallible;
    type Future = BoxFuture<'static, Result<Response, Infallible>>;

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        self.0.poll_ready(cx)
    }

    fn call(&mut self, request: Request<B>) -> Self::Future {
        self.0.call(request.map(Body::new))
    }
}

impl fmt::Debug for Inner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Inner")
    }
}

/// A layer whose own type is forgotten.
pub(crate) type Wrap = Box<dyn Fn(Inner) -> Inner + Send + Sync>;

/// Stands in a response for a layer's error, on its way out to the exception handlers.
#[derive(Clone)]
struct Failed(Arc<Mutex<Option<Exception>>>);

pub(crate) fn wrap<L>(layer: L) -> Wrap
where
    L: Layer<Inner> + Send + Sync + 'static,
    L::Service: Service<Request, Response: IntoResponse, Error: Into<BoxError>, Future: Send>
        + Clone
        + Send
        + Sync
        + 'static,
{
    Box::new(move |inner| {
        let service = layer.layer(inner);
        erase(move |request| {
            let mut service = service.clone();
            async move {
                let ready = service.ready().await.map_err(|error| Exception::from(error.into()));
                let result = match ready {
                    Ok(service) => service
                        .call(request)
                        .await
                        .map(IntoResponse::into_response)
                        .map_err(|error| error.into().into()),
                    Err(error) => Err(error),
                };
                result.unwrap_or_else(failed)
            }
        })
    })
}

fn failed(error: Exception) -> Response {
    let mut response = StatusCode::INTERNAL_SERVER_ERROR.into_response();
    response.extensions_mut().insert(Failed(Arc::new(Mutex::new(Some(error)))));
    response
}

pub(crate) fn erase<F>(serve: impl Fn(Request) -> F + Clone + Send + Sync + 'static) -> Inner
where
    F: Future<Output = Response> + Send + 'static,
{
    Inner(Erased::new(service_fn(move |request| futures_util::FutureExt::map(serve(request), Ok))))
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Clone)]
struct Relay(Arc<LayerContext>);

struct LayerContext {
    endpoint: Arc<Endpoint>,
    /// The early interceptors that let the request in.
    entered: Vec<u32>,
    /// What the inside leaves for those interceptors' `after_completion`.
    left: Mutex<Option<(RequestData, Option<Arc<Exception>>)>>,
    /// The inside itself, where an `on_response` waits for what the layers make of its response.
    waiting: Mutex<Vec<Execution>>,
}

#[derive(Clone)]
pub(crate) struct Layers {
    controller: Option<Inner>,
    handler: Inner,
}

impl Layers {
    /// The first layer written is the outermost.
    pub(crate) fn of_controller(layers: &[Wrap]) -> Option<Inner> {
        let to_handler = erase(|request: Request| async move {
            let relay = request.extensions().get::<Relay>();
            let Some(handler) =
                relay.and_then(|relay| Some(relay.0.endpoint.layers.as_ref()?.handler.clone()))
            else {
                return lost();
            };
            let Ok(response) = handler.0.oneshot(request).await;
            response
        });
        (!layers.is_empty())
            .then(|| layers.iter().rev().fold(to_handler, |inner, wrap| wrap(inner)))
    }

    pub(crate) fn new(controller: Option<Inner>, own: &[Wrap]) -> Option<Self> {
        (controller.is_some() || !own.is_empty()).then(|| Self {
            controller,
            handler: own.iter().rev().fold(erase(inside), |inner, wrap| wrap(inner)),
        })
    }

    pub(super) async fn run(
        &self,
        endpoint: &Arc<Endpoint>,
        execution: &mut Execution,
    ) -> Result<Response, Exception> {
        let context = Arc::new(LayerContext {
            endpoint: endpoint.clone(),
            entered: execution.entered.to_vec(),
            left: Mutex::default(),
            waiting: Mutex::default(),
        });
        let mut request = execution.fork().into_request();
        request.extensions_mut().insert(Relay(context.clone()));
        let outermost = self.controller.as_ref().unwrap_or(&self.handler).0.clone();
        let Ok(mut response) = execution.exchange.context().scope(outermost.oneshot(request)).await;
        if let Some(left) = lock(&context.left).take() {
            (execution.exchange.data, execution.error) = left;
        }
        lock(&context.waiting).drain(..).for_each(|inside| execution.take_over(inside));
        let Some(error) =
            response.extensions_mut().remove::<Failed>().and_then(|failed| lock(&failed.0).take())
        else {
            return Ok(response);
        };
        let mut recovered = endpoint.recover(execution, error).await;
        add_missing(recovered.headers_mut(), response.headers());
        Ok(recovered)
    }
}

async fn inside(mut request: Request) -> Response {
    let Some(Relay(context)) = request.extensions_mut().remove() else { return lost() };
    let mut execution = Execution::inside(Exchange::new(request), &context.entered);
    let result = catch_panic(pin!(context.endpoint.handle(&mut execution))).await;
    let response = match result {
        Ok(response) => response,
        Err(error) => context.endpoint.recover(&mut execution, error).await,
    };
    *lock(&context.left) = Some((execution.exchange.data.clone(), execution.error.clone()));
    match execution.awaits_response() {
        true => lock(&context.waiting).push(execution),
        false => execution.complete(response.status()).await,
    }
    response
}

fn lost() -> Response {
    failed("a #[layer] dropped the request's extensions, so its handler is unknown".into())
}
