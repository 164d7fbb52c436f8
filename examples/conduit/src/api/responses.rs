//! RealWorld puts each answer under its name, as in `{"user": …}`.

use schemars::JsonSchema;
use serde::Serialize;

use crate::model::{Account, Article, Comment, Profile};

#[derive(Serialize, JsonSchema)]
pub struct UserResponse {
    pub user: Account,
}

#[derive(Serialize, JsonSchema)]
pub struct ProfileResponse {
    pub profile: Profile,
}

#[derive(Serialize, JsonSchema)]
pub struct ArticleResponse {
    pub article: Article,
}

#[derive(Serialize, JsonSchema)]
pub struct CommentResponse {
    pub comment: Comment,
}

#[derive(Serialize, JsonSchema)]
pub struct CommentsResponse {
    pub comments: Vec<Comment>,
}

#[derive(Serialize, JsonSchema)]
pub struct TagsResponse {
    pub tags: Vec<String>,
}
