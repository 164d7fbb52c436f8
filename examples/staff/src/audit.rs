//! The audit trail.

use std::{num::NonZeroU32, time::Duration};

use axum_mvc::{HandlerInfo, prelude::*};

use crate::{model::Action, store::Store};

/// Records who did what. It is registered early, so it sees refusals too.
pub struct Audit {
    pub store: Store,
}

impl Interceptor for Audit {
    async fn after_completion(&self, exchange: &Exchange, outcome: &Outcome) {
        // The route and a numeric id, but no free text from the client: that could be a secret.
        let method = exchange.method().as_str();
        let known = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"].contains(&method);
        let action = Action {
            caller: exchange.caller().map(|caller| caller.name().to_owned()),
            method: if known { method } else { "OTHER" }.to_owned(),
            route: exchange.handler().ok().map(HandlerInfo::pattern).map(str::to_owned),
            record: exchange.path_variable("id").and_then(|id| id.parse().ok()),
            status: outcome.status().as_u16(),
        };
        if let Err(error) = self.store.record(&action).await {
            tracing::error!(%error, ?action, "an action is missing from the audit trail");
        }
    }
}

/// Removes the entries that are older than this many days: at once, and then every hour.
pub async fn keep_pruned(store: Store, days: NonZeroU32) {
    loop {
        if let Err(error) = store.prune_audit(days.get()).await {
            tracing::error!(%error, "the audit trail could not be pruned");
        }
        tokio::time::sleep(Duration::from_hours(1)).await;
    }
}
