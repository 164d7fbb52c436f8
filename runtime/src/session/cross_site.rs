//! Keeping a session from a handler that another site makes a browser call.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

use async_trait::async_trait;
use axum::response::Response;
use cookie::time::OffsetDateTime;
use tower_sessions::{
    Session, SessionStore,
    session::{Id, Record},
    session_store,
};

use super::Open;
use crate::{
    error::{BoxFuture, Exception},
    exchange::Exchange,
    security::{PrivateAnswer, TrustedOrigins},
};

type Answer<'a> = BoxFuture<'a, Result<Response, Exception>>;

/// `takes_session` tells whether the handler's parameters show that it uses the session. One of the
/// application's own extractors may use it unseen, so any other handler is lent a stand-in.
pub(crate) fn call_handler<'a, B: Sync>(
    exchange: &'a mut Exchange,
    takes_session: bool,
    handler: for<'b> fn(&'b B, &'b mut Exchange) -> Answer<'b>,
    bound: &'a B,
) -> Answer<'a> {
    let open = exchange.data.locals.get::<Open>().filter(|open| open.sent.is_some());
    let Some(is_cross_site) = open.map(|open| open.tracked.is_read_only) else {
        return handler(bound, exchange);
    };
    if !is_cross_site {
        if takes_session {
            PrivateAnswer::expect(exchange, true);
        }
        return handler(bound, exchange);
    }
    Box::pin(async move {
        if takes_session {
            return Err(TrustedOrigins::refusal().into());
        }
        let store = Arc::new(StandIn::default());
        let stand_in = Session::new(Some(Id::default()), store.clone(), None);
        let real = exchange.head.extensions.insert(stand_in.clone());
        let answer = handler(bound, exchange).await;
        real.map(|real| exchange.head.extensions.insert(real));
        match store.was_used.load(Ordering::Relaxed) || stand_in.is_modified() {
            true => Err(TrustedOrigins::refusal().into()),
            false => answer,
        }
    })
}

/// A store whose every session is empty.
#[derive(Debug, Default)]
struct StandIn {
    was_used: AtomicBool,
}

impl StandIn {
    fn answer<T>(&self, answer: T) -> session_store::Result<T> {
        self.was_used.store(true, Ordering::Relaxed);
        Ok(answer)
    }
}

#[async_trait]
impl SessionStore for StandIn {
    async fn create(&self, _: &mut Record) -> session_store::Result<()> {
        self.answer(())
    }

    async fn save(&self, _: &Record) -> session_store::Result<()> {
        self.answer(())
    }

    async fn load(&self, id: &Id) -> session_store::Result<Option<Record>> {
        self.answer(Some(Record {
            id: *id,
            data: [].into(),
            expiry_date: OffsetDateTime::now_utc(),
        }))
    }

    async fn delete(&self, _: &Id) -> session_store::Result<()> {
        self.answer(())
    }
}
