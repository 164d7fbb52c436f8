//! URL rules: rows of a table, which apply on top of the annotations.

use std::{sync::Arc, time::Duration};

use axum_mvc::{ConfigError, Rule, UrlRule, UrlRules, prelude::*};
use garde::Validate;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use sqlx::{query, query_as};
use tokio::sync::Mutex;

use super::Store;

/// A permission that requests to some paths need, besides what their route asks.
#[derive(Serialize, Deserialize, JsonSchema, Validate, sqlx::FromRow)]
pub struct RuleInput {
    /// Every method, if absent.
    #[garde(inner(pattern("^(GET|POST|PUT|DELETE)$")))]
    pub method: Option<String>,
    /// Such as `/api/employees/**`. No rule can cover a login, so none locks the admin out.
    #[garde(
        length(max = 200),
        pattern("^(/api)?/(employees|departments|export|audit|greeting)(/.*)?$")
    )]
    pub pattern: String,
    #[garde(skip)]
    pub permission: String,
}

impl RuleInput {
    fn to_rule(&self) -> UrlRule {
        let rule = UrlRule::path(&self.pattern, Rule::permission(self.permission.clone()));
        match self.method.as_deref().and_then(|method| method.parse().ok()) {
            Some(method) => rule.method(method),
            None => rule,
        }
    }
}

#[derive(Serialize, JsonSchema, sqlx::FromRow)]
pub struct StoredRule {
    pub id: i64,
    #[serde(flatten)]
    #[sqlx(flatten)]
    pub rule: RuleInput,
}

#[derive(Debug, thiserror::Error, HttpError)]
pub enum RuleError {
    #[error("pattern: {0}")]
    #[response_status(400)]
    Unusable(#[from] ConfigError),
    #[error("permission: there is none of this name")]
    #[response_status(400)]
    UnknownPermission,
    #[error("there is no rule {0}")]
    #[response_status(404)]
    Missing(i64),
    #[error(transparent)]
    Database(#[from] sqlx::Error),
}

/// The table, and the copy of it that requests are checked against.
#[derive(Clone)]
pub struct LiveRules {
    store: Store,
    pub live: UrlRules,
    /// Reloads take turns, so that an older reading never replaces a newer one.
    turn: Arc<Mutex<()>>,
}

impl LiveRules {
    pub fn new(store: Store) -> Self {
        Self { store, live: UrlRules::new(), turn: Arc::default() }
    }

    pub async fn list(&self) -> Result<Vec<StoredRule>, RuleError> {
        Ok(query_as("SELECT * FROM url_rules ORDER BY id").fetch_all(&self.store.pool).await?)
    }

    pub async fn add(&self, rule: RuleInput) -> Result<StoredRule, RuleError> {
        self.live.check([rule.to_rule()])?;
        let written = query(
            "INSERT INTO url_rules (method, pattern, permission)
             SELECT ?, ?, name FROM permissions WHERE name = ?",
        )
        .bind(&rule.method)
        .bind(&rule.pattern)
        .bind(&rule.permission)
        .execute(&self.store.pool)
        .await?;
        if written.rows_affected() == 0 {
            return Err(RuleError::UnknownPermission);
        }
        self.reload().await?;
        Ok(StoredRule { id: written.last_insert_rowid(), rule })
    }

    pub async fn remove(&self, id: i64) -> Result<(), RuleError> {
        let delete = query("DELETE FROM url_rules WHERE id = ?").bind(id);
        if delete.execute(&self.store.pool).await?.rows_affected() == 0 {
            return Err(RuleError::Missing(id));
        }
        self.reload().await
    }

    pub async fn reload(&self) -> Result<(), RuleError> {
        let _turn = self.turn.lock().await;
        Ok(self.live.load(self.list().await?.iter().map(|stored| stored.rule.to_rule()))?)
    }

    /// Picks up what another replica, or someone with an SQL prompt, has changed.
    pub async fn keep_fresh(self) {
        loop {
            tokio::time::sleep(Duration::from_secs(2)).await;
            if let Err(error) = self.reload().await {
                tracing::error!(%error, "the URL rules stay as they were");
            }
        }
    }
}
