use axum_mvc::prelude::*;
use garde::Validate;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use sqlx::FromRow;

use super::{Profile, not_blank};

/// An article as the caller sees it.
#[derive(Clone, Serialize, JsonSchema, FromRow)]
#[serde(rename_all = "camelCase")]
pub struct Article {
    #[serde(skip)]
    pub id: i64,
    slug: String,
    pub title: String,
    description: String,
    body: String,
    #[sqlx(try_from = "String")]
    tag_list: Tags,
    created_at: String,
    updated_at: String,
    favorited: bool,
    favorites_count: i64,
    #[sqlx(flatten)]
    pub author: Profile,
}

/// SQLite has no arrays, so a query gives these as JSON.
#[derive(Clone, Serialize, JsonSchema)]
#[schemars(inline, description = "Sorted.")]
struct Tags(Vec<String>);

impl TryFrom<String> for Tags {
    type Error = serde_json::Error;

    fn try_from(json: String) -> serde_json::Result<Self> {
        serde_json::from_str(&json).map(Self)
    }
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ArticlePage {
    pub articles: Vec<Article>,
    /// Of all pages together.
    pub articles_count: i64,
}

#[derive(Deserialize, JsonSchema, Validate)]
#[serde(rename_all = "camelCase")]
pub struct NewArticle {
    #[garde(custom(not_blank), length(chars, max = 500))]
    pub title: String,
    #[garde(custom(not_blank))]
    pub description: String,
    #[garde(custom(not_blank))]
    pub body: String,
    #[garde(rename("tagList"), inner(custom(few_and_short)))]
    pub tag_list: Option<Vec<String>>,
}

#[derive(Deserialize, JsonSchema, Validate)]
#[serde(rename_all = "camelCase")]
pub struct ArticleChanges {
    #[garde(inner(custom(not_blank)), length(chars, max = 500))]
    pub title: Option<String>,
    #[garde(inner(custom(not_blank)))]
    pub description: Option<String>,
    #[garde(inner(custom(not_blank)))]
    pub body: Option<String>,
    #[garde(rename("tagList"), inner(custom(few_and_short)))]
    pub tag_list: Option<Vec<String>>,
}

fn few_and_short(tags: &[String], (): &()) -> garde::Result {
    if tags.len() > 100 || tags.iter().any(|tag| tag.chars().count() > 100) {
        return Err(garde::Error::new("must be at most 100 tags of at most 100 characters"));
    }
    Ok(())
}

#[derive(Default, Extract)]
pub struct Filter {
    #[request_param]
    pub tag: Option<String>,
    #[request_param]
    pub author: Option<String>,
    #[request_param]
    pub favorited: Option<String>,
}

#[derive(Extract)]
pub struct Paging {
    #[request_param(default = 20)]
    #[valid(range(min = 1))]
    pub limit: i64,
    #[request_param(default)]
    #[valid(range(min = 0))]
    pub offset: i64,
}
