use axum_mvc::prelude::*;

use crate::store::{LiveRules, RuleError, RuleInput, StoredRule};

pub struct Rules {
    pub rules: LiveRules,
}

#[controller("/api/url-rules")]
#[secured("edit_rules")]
impl Rules {
    /// The URL rules.
    #[get_mapping]
    async fn list(&self) -> Result<Vec<StoredRule>, RuleError> {
        self.rules.list().await
    }

    /// Adds a URL rule, which applies at once.
    #[post_mapping]
    #[response_status(201)]
    async fn add(
        &self,
        #[request_body]
        #[valid]
        rule: RuleInput,
    ) -> Result<StoredRule, RuleError> {
        self.rules.add(rule).await
    }

    /// Removes a URL rule.
    #[delete_mapping("/{id}")]
    #[response_status(204)]
    async fn remove(&self, #[path_variable] id: i64) -> Result<(), RuleError> {
        self.rules.remove(id).await
    }
}
