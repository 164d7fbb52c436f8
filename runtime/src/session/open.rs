//! The session of the request in flight: opening it, and storing it at the end.

use std::sync::Arc;

use axum::response::Response;
use cookie::SameSite;
use tower_sessions::{Expiry, Session, session::Id};

use super::{Sessions, failure, flash, login, tracked::Tracked};
use crate::{
    binding::{Extract, Needs},
    error::Exception,
    exchange::Exchange,
    security::TrustedOrigins,
};

#[derive(Clone)]
pub(super) struct Open {
    pub(super) settings: Arc<Sessions>,
    pub(super) session: Session,
    pub(super) tracked: Arc<Tracked>,
    pub(super) sent: Option<Id>,
    /// Whether flashes and model values are stored. Another site must not be able to change a
    /// session through them, nor to start one, whose cookie would replace the user's.
    pub(super) stores_implicitly: bool,
}

impl Sessions {
    /// Nothing is loaded until something asks for the session.
    pub(crate) fn open(self: &Arc<Self>, exchange: &mut Exchange) {
        let sent = self.sent_id(exchange);
        let is_cross_site = !self.in_header && TrustedOrigins::check_in_app(exchange).is_err();
        // A browser keeps a `Strict` cookie back even when it follows a link from another site.
        let may_be_withheld = !self.in_header
            && self.same_site == SameSite::Strict
            && sent.is_none()
            && exchange.header("sec-fetch-site") == Some("cross-site");
        let tracked = Arc::new(Tracked::new(self.clone(), is_cross_site && sent.is_some()));
        let expiry = self.lifetime().try_into().ok().map(Expiry::OnInactivity);
        let session = Session::new(sent, tracked.clone(), expiry);
        exchange.head.extensions.insert(session.clone());
        exchange.data.locals.insert(Open {
            settings: self.clone(),
            session,
            tracked,
            sent,
            stores_implicitly: !is_cross_site && !may_be_withheld,
        });
    }
}

impl Open {
    pub(super) fn of(exchange: &Exchange) -> Result<&Self, Exception> {
        exchange.data.locals.get().ok_or_else(|| "there are no sessions; add App::sessions".into())
    }

    /// The id that the client sent, while the session has it and the store was not asked.
    fn unchecked_id(&self) -> Option<Id> {
        self.sent.filter(|id| self.session.id() == Some(*id) && !self.tracked.has_looked())
    }

    /// The session, rid of an id that is dead. Left to find that out itself, tower-sessions would
    /// log a warning for each request of a browser that was idle too long.
    pub(super) async fn checked(&self) -> Result<&Session, Exception> {
        if let Some(id) = self.unchecked_id().filter(|_| !self.session.is_modified())
            && !self.tracked.prefetch(&id).await.map_err(|error| failure(error.into()))?
        {
            self.session.flush().await.map_err(failure)?;
        }
        Ok(&self.session)
    }
}

impl Extract for Session {
    fn describe(needs: &mut Needs) {
        // It is no `needs.session()`, as it may come from a layer around the `App`.
        needs.takes_session = true;
        needs.other();
    }

    async fn extract(exchange: &mut Exchange) -> Result<Self, Exception> {
        if let Ok(open) = Open::of(exchange) {
            // A store that is down fails the handler's first use of the session, if there is one.
            drop(open.checked().await);
            open.tracked.state().is_handed_out = true;
        }
        let session = exchange.head.extensions.get().cloned();
        session.ok_or_else(|| {
            "a handler takes a `Session`, and there is none; add App::sessions".into()
        })
    }
}

/// Stores what the request changed, and tells the client of a new id.
pub(crate) async fn commit(exchange: &Exchange, response: &mut Response) -> Result<(), Exception> {
    let open @ Open { settings, session, tracked, sent, .. } = Open::of(exchange)?;
    // A stream or a WebSocket that first reads the session later must see it as it is then.
    tracked.state().is_prefetched = false;
    flash::store(open, response).await?;
    if tracked.is_read_only {
        return Ok(());
    }
    if session.is_modified() && !session.is_empty().await {
        // `Session::clear` takes the client's id on trust, and a save under a dead one is dropped.
        if let Some(id) = open.unchecked_id()
            && tracked.fetch(&id).await.map_err(|error| failure(error.into()))?.is_none()
        {
            session.cycle_id().await.map_err(failure)?;
        }
        session.save().await.map_err(failure)?;
    } else if let Some(id) = session.id()
        && let Err(error) = tracked.renew(&id).await
    {
        // The handler's work is done, and a 503 would have the client do it again.
        tracing::warn!(%error, "a session's expiry could not be renewed");
    }
    // A cookie that is merely dead stays: a login in another tab may just have replaced it, and
    // this answer could arrive later and remove the new one.
    let is_news = session.id().is_some() || tracked.state().has_ended;
    if is_news && session.is_modified() && session.id() != *sent {
        settings.announce(response, session.id());
        login::forget_return_path(settings, exchange, response);
    }
    Ok(())
}
