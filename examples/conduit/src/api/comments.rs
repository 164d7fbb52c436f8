//! An article's comments. The article comes from the advice `ArticleInPath`.

use axum_mvc::prelude::*;

use super::Named;
use crate::{
    model::{Article, Comment, NewComment, User},
    store::{Result, Store},
};

#[derive(serde::Deserialize, garde::Validate)]
struct Remark {
    #[garde(dive)]
    comment: NewComment,
}

pub struct Comments {
    pub store: Store,
}

#[controller("/api/articles/{slug}/comments")]
impl Comments {
    #[get_mapping]
    #[permit_all]
    async fn list(
        &self,
        #[auth_user] viewer: Option<&User>,
        #[model_attribute] article: &Article,
    ) -> Result<Named> {
        self.store.comments(viewer, article.id).await.map(Named::Comments)
    }

    #[post_mapping]
    #[secured]
    async fn create(
        &self,
        #[auth_user] user: &User,
        #[model_attribute] article: &Article,
        #[request_body]
        #[valid]
        sent: Remark,
    ) -> Result<Named> {
        self.store.add_comment(user, article.id, &sent.comment).await.map(Named::Comment)
    }
}

/// Apart from [`Comments`], since a model method runs for every handler and this one needs `{id}`.
pub struct OneComment {
    pub store: Store,
}

#[controller("/api/articles/{slug}/comments/{id}")]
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

    #[delete_mapping]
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
