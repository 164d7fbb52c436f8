//! Handing a request on to another mapping.

use std::sync::{Arc, OnceLock, Weak};

use axum::{
    http::{StatusCode, Uri},
    response::Response,
};

use super::{AxumExtensions, Matcher, Produced, catchers::add_missing, steps};
use crate::{
    binding::Matrix,
    error::{BoxFuture, Exception, NoMapping},
    exchange::{Authentication, Exchange, MatchedSegments, Parameters, Variables},
    interceptor::Execution,
    response::{Forward, LocalRedirect},
    view::Model,
};

const MOST_FORWARDS: u8 = 8;

/// All the mappings of the `App`. They own the endpoint that a forward starts from.
#[derive(Clone, Default)]
pub(crate) struct ForwardTargets(pub(crate) Arc<OnceLock<Weak<dyn Matcher>>>);

#[derive(Clone, Copy)]
struct Forwards(u8);

/// Runs the steps for another path, on a copy of the exchange. `first` is the response that held
/// the forward.
pub(super) fn follow(
    from: &mut Execution,
    to: Forward,
    first: Response,
) -> BoxFuture<'_, Result<Response, Exception>> {
    Box::pin(async move {
        let targets = from.exchange.settings().parts.get::<ForwardTargets>();
        let targets = targets.and_then(|targets| targets.0.get()?.upgrade());
        let targets = targets.ok_or("a forward needs an App")?;
        let depth = from.exchange.data.locals.get().map_or(1, |Forwards(depth)| depth + 1);
        if depth > MOST_FORWARDS {
            return Err(format!(
                "a request was forwarded more than {MOST_FORWARDS} times; is there a loop?"
            )
            .into());
        }
        AxumExtensions::add_to(&mut from.exchange);
        let mut exchange = from.fork();
        retarget(&mut exchange, &to.0)?;
        exchange.data.locals.insert(Forwards(depth));
        let mut execution = Execution::new(exchange);
        let mut response = steps::run(&*targets, None, &mut execution, true).await;
        from.learn_from(&execution);
        match execution.awaits_response() {
            true => from.take_over(execution),
            false => execution.complete(response.status()).await,
        }
        let (head, _) = first.into_parts();
        if response.status() == StatusCode::OK {
            *response.status_mut() = head.status;
        }
        add_missing(response.headers_mut(), &head.headers);
        response.extensions_mut().extend(head.extensions);
        Ok(response)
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
