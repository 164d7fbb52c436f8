//! Handing a request on to another mapping.

use std::sync::{Arc, OnceLock, Weak};

use axum::{http::Uri, response::Response};

use super::{
    choice::Produced,
    dispatch::{Dispatcher, Table},
};
use crate::{
    binding::Matrix,
    error::{BoxFuture, Exception, NoMapping},
    exchange::{Authentication, Exchange, MatchedSegments, Parameters, Variables},
    interceptor::Flight,
    response::{Forward, LocalRedirect},
    view::Model,
};

const MOST_FORWARDS: u8 = 8;

/// How a forward finds the table, which owns the endpoint that it starts from.
#[derive(Clone, Default)]
pub(crate) struct TableHandle(pub(crate) Arc<OnceLock<Weak<Table>>>);

#[derive(Clone, Copy)]
struct Forwards(u8);

/// Runs steps 2 to 11 for another path, on a copy of the exchange.
pub(super) fn forward(
    from: &mut Exchange,
    to: Forward,
) -> BoxFuture<'_, Result<Response, Exception>> {
    Box::pin(async move {
        let table =
            from.settings().parts.get::<TableHandle>().and_then(|handle| handle.0.get()?.upgrade());
        let table = table.ok_or("a forward needs an App")?;
        let depth = from.data.locals.get().map_or(1, |Forwards(depth)| depth + 1);
        if depth > MOST_FORWARDS {
            return Err(format!(
                "a request was forwarded more than {MOST_FORWARDS} times; is there a loop?"
            )
            .into());
        }
        let mut exchange = from.fork();
        retarget(&mut exchange, &to.0)?;
        exchange.data.locals.insert(Forwards(depth));
        let routes = table.routes.clone();
        let (dispatcher, mut flight) =
            (Dispatcher::new(table, routes.clone(), routes), Flight::new(exchange));
        let response = dispatcher.run(&mut flight, None, false).await;
        Ok(flight.land(response).await)
    })
}

fn retarget(exchange: &mut Exchange, target: &str) -> Result<(), Exception> {
    if !target.starts_with('/') {
        return Err("a forward needs a path that starts with `/`".into());
    }
    let encoded = LocalRedirect::to(target).location("");
    let mut target = String::from_utf8_lossy(encoded.as_bytes()).into_owned();
    exchange.load_query()?;
    if let Some((_, query)) = target.split_once('?') {
        let mut added = Parameters::default();
        added.parse(query.as_bytes(), None, &exchange.settings().limits)?;
        added.iter().for_each(|(name, _)| exchange.data.parameters.remove(name));
        added
            .marked()
            .for_each(|(name, value, marks)| exchange.data.parameters.push(name, value, marks));
    } else if let Some(query) = exchange.uri().query() {
        target = format!("{target}?{query}");
    }
    let mut uri = exchange.uri().clone().into_parts();
    uri.path_and_query = Some(target.parse()?);
    exchange.head.uri = Uri::from_parts(uri)?;
    let data = &mut exchange.data;
    (data.variables, data.authentication) = (Variables::default(), Authentication::Skipped);
    data.locals.remove::<Matrix>();
    data.locals.remove::<MatchedSegments>();
    data.locals.remove::<Model>();
    data.locals.remove::<NoMapping>();
    data.locals.remove::<Produced>();
    Ok(())
}
