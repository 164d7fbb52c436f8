//! The way of a request, from top to bottom, numbered as in the manual's page on architecture.
//!
//! axum boxes the future of [`serve`] for each request, and allocators have a fast path up to 1 KiB.
//! So what a route may not need is boxed apart, behind a test of whether it does.

use std::{convert::Infallible, future::poll_fn, pin::pin, sync::Arc};

use axum::{extract::Request, response::Response};

use super::{
    AxumExtensions, Cors, Endpoint, Matched, Matcher, Negotiated, Produced, content_type,
    cors::ForwardHeaders, forward, model_methods, sessions, span, views,
};
use crate::{
    error::{Exception, catch_panic},
    exchange::Exchange,
    interceptor::Execution,
    response::{Forward, adopt, raise_broken_link},
    security::PrivateAnswer,
};

pub(crate) fn serve(
    matcher: Arc<impl Matcher>,
    request: Request,
) -> impl Future<Output = Result<Response, Infallible>> + Send {
    let mut execution = Execution::new(Exchange::new(request));
    async move {
        // 1. Matching (`routing/`).
        let response = match matcher.match_at_once(&mut execution.exchange) {
            Some(endpoint) if endpoint.skips_outer_steps(&execution.exchange) => {
                execution.exchange.data.route = Some(endpoint.info.clone());
                endpoint.respond(&mut execution).await
            }
            matched => Box::pin(run(&*matcher, matched, &mut execution, false)).await,
        };
        Ok(match execution.is_pending() {
            true => Box::pin(complete(execution, response)).await,
            false => response,
        })
    }
}

/// All steps but the last. A forward starts here again.
pub(super) async fn run(
    matcher: &dyn Matcher,
    matched: Option<&Arc<Endpoint>>,
    execution: &mut Execution,
    is_forward: bool,
) -> Response {
    let Matched { endpoint, cors, unmapped } = match matched {
        Some(endpoint) => endpoint.into(),
        // The rest of step 1: what needs a form, and preflights, redirects and errors.
        None => matcher.match_fully(&mut execution.exchange).await,
    };
    let exchange = &mut execution.exchange;
    exchange.data.route = Some(endpoint.info.clone());
    if matched.is_none() {
        AxumExtensions::add_to(exchange);
    }
    let negotiated = exchange.data.locals.remove::<Negotiated>();

    // 2. The request's span and session are opened (`span.rs`, `session/`).
    let span = span::open(exchange, is_forward);
    let in_session = endpoint.sessions.as_ref().filter(|_| !is_forward);
    in_session.inspect(|sessions| sessions.open(exchange));
    let outer =
        OuterSteps { endpoint, in_session: in_session.is_some(), negotiated, is_forward, cors };

    let mut steps = pin!(async {
        let mut response = match unmapped {
            None => endpoint.respond(execution).await,
            Some(answer) => Box::pin(endpoint.respond_unmapped(execution, *answer)).await,
        };
        outer.finish(execution, &mut response).await;
        span::record_status(&span, response.status());
        response
    });
    // `Instrument` would enter the span once more, to drop the steps.
    poll_fn(|cx| span.in_scope(|| steps.as_mut().poll(cx))).await
}

/// What steps 11 to 13 have to do for a request.
struct OuterSteps<'a> {
    endpoint: &'a Endpoint,
    in_session: bool,
    negotiated: Option<Negotiated>,
    /// The target of a forward leaves the session and `on_response` to the request that it came from.
    is_forward: bool,
    cors: Option<&'a Cors>,
}

impl Endpoint {
    /// Whether [`run`] has nothing to put around steps 3 to 10.
    #[inline]
    fn skips_outer_steps(&self, exchange: &Exchange) -> bool {
        self.is_bare && exchange.data.locals.get::<Negotiated>().is_none() && span::is_off()
    }

    /// Steps 3 to 10.
    #[inline]
    async fn respond(self: &Arc<Self>, execution: &mut Execution) -> Response {
        let error = match catch_panic(pin!(self.admit(execution))).await {
            Ok(response) => return response,
            Err(error) => error,
        };
        Box::pin(self.recover(execution, error)).await
    }

    /// Steps 3, 9 and 10, for a request that has no handler.
    async fn respond_unmapped(
        &self,
        execution: &mut Execution,
        answer: Result<Response, Exception>,
    ) -> Response {
        let result = catch_panic(pin!(async {
            let own = execution.pre_handle(&self.chain, self.chain.early()).await?;
            render(execution, own.map_or(answer, Ok)?).await
        }))
        .await;
        match result {
            Ok(response) => response,
            Err(error) => self.recover(execution, error).await,
        }
    }

    async fn admit(self: &Arc<Self>, execution: &mut Execution) -> Result<Response, Exception> {
        // 3. `pre_handle` of the early interceptors (`interceptor/`).
        if !self.chain.early().is_empty()
            && let Some(response) = execution.pre_handle(&self.chain, self.chain.early()).await?
        {
            return Box::pin(render(execution, response)).await;
        }
        // 4. The access check (`security/`).
        if let Some(gate) = &self.gate {
            gate.check(&mut execution.exchange).await?;
        }
        // 5. `#[layer]`s (`layers.rs`), then `pre_handle` of the other interceptors.
        match &self.layers {
            Some(layers) => Box::pin(layers.run(self, execution)).await,
            None => self.handle(execution).await,
        }
    }

    /// What runs inside the layers.
    pub(super) async fn handle(&self, execution: &mut Execution) -> Result<Response, Exception> {
        if !self.chain.late().is_empty()
            && let Some(response) = execution.pre_handle(&self.chain, self.chain.late()).await?
        {
            return Box::pin(render(execution, response)).await;
        }
        // 6. Model methods (`model_methods.rs`).
        if !self.models.is_empty() {
            Box::pin(model_methods::run(&self.models, &mut execution.exchange)).await?;
        }
        // 7. Binding and validation (`binding/`), the access expressions, and the handler.
        // It is `Function::invoke`, spelt out: each level of futures copies the response once more.
        if self.handler.loads.pending(&execution.exchange) {
            Box::pin(self.handler.loads.load(&mut execution.exchange)).await?;
        }
        let mut result = self.handler.call(&mut execution.exchange).await;
        let Ok(response) = &mut result else { return result };
        self.handler.finish(response, &mut execution.exchange);
        if let Some(produced) = execution.exchange.data.locals.get::<Produced>() {
            produced.label(response);
        }
        // 8. `post_handle`, in reverse (`interceptor/`).
        if self.chain.has_post_handle {
            execution.post_handle(&self.chain, response).await?;
        }
        match response.extensions().is_empty() {
            true => result,
            false => Box::pin(render(execution, result?)).await,
        }
    }
}

/// Does what a response left for the `App` to do.
async fn render(execution: &mut Execution, mut response: Response) -> Result<Response, Exception> {
    // 9. A view is rendered (`view/`), or a forward is followed (`forward.rs`).
    raise_broken_link(&response)?;
    adopt(&mut response, &execution.exchange);
    sessions::check_flash(&execution.exchange, &response)?;
    views::render(&mut execution.exchange, &mut response).await?;
    match response.extensions_mut().remove::<Forward>() {
        Some(target) => forward::follow(execution, target, response).await,
        None => Ok(response),
    }
}

impl Endpoint {
    pub(super) async fn recover(&self, execution: &mut Execution, error: Exception) -> Response {
        // 10. Exception handlers, for an error from any step so far (`catchers.rs`).
        AxumExtensions::add_to(&mut execution.exchange);
        // An error's own `into_response` or `Display` is the user's code too, and may panic.
        let rendered = catch_panic(pin!(async {
            let (response, error) = self.catchers.resolve(&mut execution.exchange, error).await;
            execution.error = Some(error);
            render(execution, response).await
        }))
        .await;
        match rendered {
            Ok(response) => response,
            Err(error) => {
                let (response, error) = self.catchers.unhandled(&execution.exchange, error).await;
                execution.error.get_or_insert(error);
                response
            }
        }
    }
}

impl OuterSteps<'_> {
    async fn finish(self, execution: &mut Execution, response: &mut Response) {
        // 11. The session is saved (`session/`).
        if self.in_session
            && let Err(error) = Box::pin(sessions::commit(&execution.exchange, response)).await
        {
            *response = Box::pin(self.endpoint.recover(execution, error)).await;
        }
        if let Some(negotiated) = &self.negotiated {
            negotiated.add_vary(response.headers_mut());
        }
        // 12. `on_response`, in reverse (`interceptor/`).
        if !self.is_forward && execution.awaits_response() {
            Box::pin(on_response(execution, response)).await;
        }
        // 13. The last headers: the body's type (`content_type.rs`), `Cache-Control` for a private
        // answer (`security/`), and CORS (`cors.rs`).
        if self.negotiated.is_some() {
            Box::pin(content_type::check(&execution.exchange, response)).await;
        }
        if let Some(private) = PrivateAnswer::of(&execution.exchange) {
            private.add_cache_control(response.headers_mut());
        }
        if let Some(cors) = self.cors {
            Box::pin(cors.add_headers(&execution.exchange, response, self.is_forward)).await;
        }
    }
}

async fn on_response(execution: &mut Execution, response: &mut Response) {
    let cors = ForwardHeaders::take_from(response);
    execution.on_response(response).await;
    if !response.extensions().is_empty() {
        Box::pin(render_replacement(execution, response)).await;
    }
    cors.inspect(|cors| cors.put_back(response));
}

/// Step 9 for a view or a redirect that an `on_response` put in the response's place.
async fn render_replacement(execution: &mut Execution, response: &mut Response) {
    adopt(response, &execution.exchange);
    let rendered = match response.extensions().get::<Forward>() {
        Some(_) => Err("on_response cannot answer with a Forward; forward in post_handle".into()),
        None => catch_panic(pin!(views::render(&mut execution.exchange, response))).await,
    };
    if let Err(error) = rendered {
        execution.answer_with(error, response);
    }
}

/// Step 12, where [`run`] was skipped, and the last.
async fn complete(mut execution: Execution, mut response: Response) -> Response {
    if execution.awaits_response() {
        on_response(&mut execution, &mut response).await;
    }
    // 14. `after_completion`, in reverse (`interceptor/`).
    execution.complete(response.status()).await;
    response
}
