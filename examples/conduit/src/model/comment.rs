use garde::Validate;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use sqlx::FromRow;

use super::{Profile, not_blank};

#[derive(Clone, Serialize, JsonSchema, FromRow)]
#[serde(rename_all = "camelCase")]
pub struct Comment {
    pub id: i64,
    body: String,
    created_at: String,
    updated_at: String,
    #[sqlx(flatten)]
    pub author: Profile,
}

#[derive(Deserialize, JsonSchema, Validate)]
pub struct NewComment {
    #[garde(custom(not_blank))]
    pub body: String,
}
