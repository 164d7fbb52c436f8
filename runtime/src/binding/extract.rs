//! Unannotated parameters: `#[derive(Extract)]` types, and axum's extractors.

use std::any::{Any, type_name};

use axum::{
    body::Body,
    extract::{FromRequest, FromRequestParts, RawPathParams, Request, State},
    http::request::Parts,
};

use super::{Need, Needs};
use crate::{
    error::{Exception, Problem},
    exchange::{Exchange, Variables},
    probe::{Rank0, Rank1, Rank2, Rank3, Rank4},
};

/// A type that binds itself from the exchange.
pub trait Extract: Sized {
    fn describe(needs: &mut Needs);

    fn extract(exchange: &mut Exchange) -> impl Future<Output = Result<Self, Exception>> + Send;
}

/// The `FromRequestParts` of an [`Extract`] type.
pub async fn from_parts<T: Extract>(parts: &mut Parts) -> Result<T, Exception> {
    from_request(Request::from_parts(parts.clone(), Body::empty()), false).await
}

/// The `FromRequest` of an [`Extract`] type.
pub async fn from_request<T: Extract>(request: Request, with_body: bool) -> Result<T, Exception> {
    let mut exchange = Exchange::new(request);
    if exchange.data.route.is_none() {
        let variables = RawPathParams::from_request_parts(&mut exchange.head, &()).await;
        match variables {
            Ok(variables) => exchange.data.variables = Variables::named(variables.iter()),
            Err(rejection) if rejection.status().is_client_error() => {
                return Err(Problem::new(rejection.status())
                    .standard_detail(rejection.body_text())
                    .into());
            }
            Err(_) => {}
        }
    }
    if with_body {
        let mut needs = Needs::default();
        T::describe(&mut needs);
        needs.loads().load(&mut exchange).await?;
    }
    T::extract(&mut exchange).await
}

/// The state of the body while a function's parameters are listed.
pub struct Unread;
pub struct Read;

#[diagnostic::on_unimplemented(
    message = "two parameters read the request's body",
    label = "the second reader",
    note = "a body can be read once: keep one of them"
)]
pub trait StillUnread {}

#[diagnostic::do_not_recommend]
impl StillUnread for Unread {}

pub fn claim_body(_: impl StillUnread) -> Read {
    Read
}

/// Only generated code knows enough of a rejection's type to keep it for exception handlers.
type Raise<R> = fn(R) -> Exception;

fn state<S: Any + Send + Sync + Clone>(exchange: &Exchange) -> Result<S, Exception> {
    let given = exchange.settings().states.get::<S>().or((&() as &dyn Any).downcast_ref());
    given.cloned().ok_or_else(|| {
        format!("no state of type `{}` was given to App::state", type_name::<S>()).into()
    })
}

impl<T: Extract, S> Rank0<(T, S)> {
    pub fn describe<B>(&self, needs: &mut Needs, body: B) -> B {
        T::describe(needs);
        body
    }

    pub fn extract<'a>(
        &self,
        exchange: &'a mut Exchange,
        _: Raise<Exception>,
    ) -> impl Future<Output = Result<T, Exception>> + Send + use<'a, T, S> {
        T::extract(exchange)
    }
}

impl<T, S> Rank1<(T, S)>
where
    T: FromRequestParts<S>,
    S: Any + Send + Sync + Clone,
{
    pub fn describe<B>(&self, needs: &mut Needs, body: B) -> B {
        needs.state::<S>();
        needs.request();
        needs.other();
        body
    }

    pub async fn extract(
        &self,
        exchange: &mut Exchange,
        raise: Raise<T::Rejection>,
    ) -> Result<T, Exception> {
        let state = state::<S>(exchange)?;
        let lent = exchange.lend_head();
        T::from_request_parts(&mut lent.0.head, &state)
            .await
            .map_err(|rejection| raise(rejection).into_rejection())
    }
}

impl<T: Any + Send + Sync + Clone, S> Rank2<(State<T>, S)> {
    pub fn describe<B>(&self, needs: &mut Needs, body: B) -> B {
        needs.state::<T>();
        body
    }

    pub async fn extract(
        &self,
        exchange: &mut Exchange,
        _: Raise<Exception>,
    ) -> Result<State<T>, Exception> {
        state(exchange).map(State)
    }
}

impl<T, S> Rank3<(T, S)>
where
    T: FromRequest<S>,
    S: Any + Send + Sync + Clone,
{
    pub fn describe(&self, needs: &mut Needs, body: impl StillUnread) -> Read {
        needs.state::<S>();
        needs.request();
        needs.list.push(Need::RawBody);
        claim_body(body)
    }

    pub async fn extract(
        &self,
        exchange: &mut Exchange,
        raise: Raise<T::Rejection>,
    ) -> Result<T, Exception> {
        let state = state::<S>(exchange)?;
        T::from_request(exchange.request_for_extractor(), &state)
            .await
            .map_err(|rejection| raise(rejection).into_rejection())
    }
}

#[diagnostic::on_unimplemented(
    message = "nothing says where this `{Self}` comes from",
    label = "not an extractor",
    note = "add an attribute such as #[request_param], #[path_variable] or #[request_body]; an extractor that needs a state also needs `state = …` on the mapping",
    note = "`Json<T>`, `Query<T>`, `Form<T>` and `Path<T>` need `T: Deserialize`, and `State<T>` needs `T: Clone`"
)]
pub trait Extractor {}

impl<T, S> Rank4<(T, S)> {
    pub fn describe<B>(&self, _: &mut Needs, body: B) -> B
    where
        T: Extractor,
    {
        body
    }

    /// `describe` reports the mistake, once.
    pub async fn extract(&self, _: &mut Exchange, _: Raise<Exception>) -> Result<T, Exception> {
        Err(format!("`{}` is no extractor", type_name::<T>()).into())
    }
}
