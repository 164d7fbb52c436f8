//! An article's comments. The article comes from the advice `ArticleInPath`.

use axum_mvc::prelude::*;

use super::responses::{CommentResponse, CommentsResponse};
use crate::{
    model::{Article, Comment, NewComment, User},
    store::{Result, Store},
};

#[derive(serde::Deserialize, schemars::JsonSchema, garde::Validate)]
struct Remark {
    #[garde(dive)]
    comment: NewComment,
}

pub struct Comments {
    pub store: Store,
}

/// The comments on an article.
#[controller("/api/articles/{slug}/comments", errors = [401, 422])]
impl Comments {
    /// Lists an article's comments.
    #[get_mapping(name = "GetArticleComments")]
    #[permit_all]
    async fn list(
        &self,
        #[auth_user] viewer: Option<&User>,
        #[model_attribute] article: &Article,
    ) -> Result<CommentsResponse> {
        Ok(CommentsResponse { comments: self.store.comments(viewer, article.id).await? })
    }

    /// Comments on an article.
    #[post_mapping(name = "CreateArticleComment")]
    #[secured]
    async fn create(
        &self,
        #[auth_user] user: &User,
        #[model_attribute] article: &Article,
        #[request_body]
        #[valid]
        sent: Remark,
    ) -> Result<CommentResponse> {
        Ok(CommentResponse {
            comment: self.store.add_comment(user, article.id, &sent.comment).await?,
        })
    }
}

/// Apart from [`Comments`], since a model method runs for every handler and this one needs `{id}`.
pub struct OneComment {
    pub store: Store,
}

#[controller("/api/articles/{slug}/comments/{id}", tag = "Comments", errors = [401, 422])]
#[secured]
impl OneComment {
    #[model_attribute]
    async fn comment(
        &self,
        #[auth_user] user: &User,
        #[model_attribute] article: &Article,
        #[path_variable] id: i64,
    ) -> Result<Comment> {
        self.store.comment(user, article.id, id).await
    }

    /// Removes one of the caller's comments.
    #[delete_mapping(name = "DeleteArticleComment")]
    #[pre_authorize(comment.author.id == user.id, message = "only the author may do this")]
    #[response_status(204)]
    async fn remove(
        &self,
        #[auth_user] user: &User,
        #[model_attribute] comment: &Comment,
    ) -> Result<()> {
        self.store.remove_comment(comment.id).await
    }
}
