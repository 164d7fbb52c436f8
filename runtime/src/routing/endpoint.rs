//! The stages of a request, from the early interceptors to the response.

use std::{pin::pin, sync::Arc};

use axum::{
    http::{HeaderMap, HeaderValue, StatusCode, header},
    response::Response,
};

use super::{Catchers, Cors, Function, Layers, catchers::add_missing, choice::Produced, forward};
use crate::{
    error::{AccessDenied, BindErrors, Exception, Unauthenticated, catch_panic},
    exchange::{Exchange, RouteInfo},
    interceptor::{Chain, Flight},
    response::{Forward, adopt},
    security::Gate,
};

/// Everything that serves one route. A stage that the route does not use is empty.
pub(crate) struct Endpoint {
    pub(crate) route: Arc<RouteInfo>,
    pub(crate) cors: Option<Cors>,
    /// The early interceptors, then the others.
    pub(crate) chain: Chain,
    pub(crate) early: usize,
    pub(crate) gate: Option<Gate>,
    pub(crate) layers: Option<Layers>,
    pub(crate) models: Vec<ModelMethod>,
    pub(crate) handler: Function,
    pub(crate) catchers: Catchers,
    /// Whether a scope or a URL rule looks at the path.
    pub(crate) reads_path: bool,
}

#[derive(Clone)]
pub(crate) struct ModelMethod {
    pub(crate) function: Function,
    /// A session-scoped method of another controller, which waits for a request that suits it.
    pub(crate) is_foreign: bool,
}

impl Endpoint {
    /// Steps 3 to 10. The caller completes the flight.
    #[inline]
    pub(super) async fn respond(self: &Arc<Self>, flight: &mut Flight) -> Response {
        let error = match catch_panic(pin!(self.check_and_handle(flight))).await {
            Ok(response) => return response,
            Err(error) => error,
        };
        Box::pin(self.recover(flight, error)).await
    }

    /// For an error from matching, which only the early interceptors see.
    pub(super) async fn refuse(&self, flight: &mut Flight, error: Exception) -> Response {
        let result = catch_panic(pin!(async {
            let response = flight.pre_handle(&self.chain, 0..self.early).await?.ok_or(error)?;
            complete(&mut flight.exchange, response).await
        }))
        .await;
        match result {
            Ok(response) => response,
            Err(error) => self.recover(flight, error).await,
        }
    }

    async fn check_and_handle(
        self: &Arc<Self>,
        flight: &mut Flight,
    ) -> Result<Response, Exception> {
        if self.early > 0
            && let Some(response) = flight.pre_handle(&self.chain, 0..self.early).await?
        {
            return Box::pin(complete(&mut flight.exchange, response)).await;
        }
        if let Some(gate) = &self.gate {
            gate.check(&mut flight.exchange).await?;
        }
        match &self.layers {
            Some(layers) => Box::pin(layers.run(self, flight)).await,
            None => self.handle(flight).await,
        }
    }

    /// Steps 5 to 9, inside the layers.
    pub(super) async fn handle(&self, flight: &mut Flight) -> Result<Response, Exception> {
        if self.chain.len() > self.early
            && let Some(response) =
                flight.pre_handle(&self.chain, self.early..self.chain.len()).await?
        {
            return Box::pin(complete(&mut flight.exchange, response)).await;
        }
        if !self.models.is_empty() {
            Box::pin(self.fill_model(&mut flight.exchange)).await?;
        }
        // `invoke`, spelt out: each level of futures copies the response once more.
        if self.handler.loads.pending(&flight.exchange) {
            Box::pin(self.handler.loads.load(&mut flight.exchange)).await?;
        }
        let mut result = self.handler.call(&mut flight.exchange).await;
        let Ok(response) = &mut result else { return result };
        self.handler.finish(response, &mut flight.exchange);
        if let Some(Produced(media)) = flight.exchange.data.locals.get() {
            label(response.headers_mut(), media);
        }
        if !flight.entered.is_empty() {
            flight.post_handle(&self.chain, response).await?;
        }
        if response.extensions().is_empty() {
            result
        } else {
            Box::pin(complete(&mut flight.exchange, result?)).await
        }
    }

    async fn fill_model(&self, exchange: &mut Exchange) -> Result<(), Exception> {
        for ModelMethod { function, is_foreign } in &self.models {
            match function.invoke(exchange).await {
                Err(error) if *is_foreign && is_unsuited(&error) => {}
                other => drop(other?),
            }
        }
        Ok(())
    }

    /// Step 10.
    pub(super) async fn recover(&self, flight: &mut Flight, error: Exception) -> Response {
        // An error's own `into_response` or `Display` is the user's code too.
        let completed = catch_panic(pin!(async {
            let (response, error) = self.catchers.resolve(&mut flight.exchange, error).await;
            flight.error = Some(error);
            complete(&mut flight.exchange, response).await
        }))
        .await;
        match completed {
            Ok(response) => response,
            Err(error) => {
                let (response, error) = self.catchers.unhandled(&flight.exchange, error).await;
                flight.error.get_or_insert(error);
                response
            }
        }
    }

    /// Adds the CORS headers, to errors too.
    pub(super) async fn allow_origin(cors: &Cors, exchange: &Exchange, response: &mut Response) {
        for (name, value) in &cors.headers(exchange).await {
            match *name {
                header::VARY => drop(response.headers_mut().append(name, value.clone())),
                _ => drop(response.headers_mut().insert(name, value.clone())),
            }
        }
    }
}

/// Whether a function failed because the request lacks what its parameters ask for.
fn is_unsuited(error: &Exception) -> bool {
    error.is_rejection()
        || error.find::<BindErrors>().is_some()
        || error.find::<Unauthenticated>().is_some()
        || error.find::<AccessDenied>().is_some()
}

/// Does what a response left for the `App` to do.
async fn complete(exchange: &mut Exchange, mut response: Response) -> Result<Response, Exception> {
    adopt(&mut response, exchange);
    #[cfg(feature = "sessions")]
    crate::session::check_flash(exchange, &response)?;
    #[cfg(feature = "views")]
    crate::view::render(exchange, &mut response).await?;
    let Some(forward) = response.extensions_mut().remove::<Forward>() else { return Ok(response) };
    let (head, _) = response.into_parts();
    let mut response = forward::forward(exchange, forward).await?;
    if response.status() == StatusCode::OK {
        *response.status_mut() = head.status;
    }
    add_missing(response.headers_mut(), &head.headers);
    response.extensions_mut().extend(head.extensions);
    Ok(response)
}

/// Puts the negotiated type in place of the one that axum gives any text, bytes or JSON.
fn label(headers: &mut HeaderMap, media: &mime::Mime) {
    let label = match headers.get(header::CONTENT_TYPE).map(HeaderValue::as_bytes) {
        Some(b"text/plain; charset=utf-8")
            if media.type_() == mime::TEXT && media.get_param(mime::CHARSET).is_none() =>
        {
            format!("{media}; charset=utf-8")
        }
        Some(b"text/plain; charset=utf-8" | b"application/octet-stream") => media.to_string(),
        Some(b"application/json") if media.suffix() == Some(mime::JSON) => media.to_string(),
        _ => return,
    };
    if let Ok(label) = HeaderValue::try_from(label) {
        headers.insert(header::CONTENT_TYPE, label);
    }
}
