//! The article that the path names.

use axum_mvc::prelude::*;

use super::{Comments, Named, OneComment};
use crate::{
    model::{Article, ArticleChanges, User},
    store::{Store, StoreError},
};

pub struct ArticleInPath {
    pub store: Store,
}

#[controller_advice(controllers = [OneArticle, Comments, OneComment])]
impl ArticleInPath {
    #[model_attribute]
    async fn article(
        &self,
        #[auth_user] viewer: Option<&User>,
        #[path_variable] slug: &str,
    ) -> Result<Article, StoreError> {
        self.store.article(viewer, slug).await
    }
}

#[derive(serde::Deserialize, garde::Validate)]
struct Edit {
    #[garde(dive)]
    article: ArticleChanges,
}

pub struct OneArticle {
    pub store: Store,
}

#[controller("/api/articles/{slug}")]
#[secured]
impl OneArticle {
    #[get_mapping]
    #[permit_all]
    fn show(#[model_attribute] article: Article) -> Named {
        Named::Article(article)
    }

    #[put_mapping]
    #[pre_authorize(article.author.id == user.id, message = "only the author may do this")]
    async fn update(
        &self,
        #[auth_user] user: &User,
        #[model_attribute] article: &Article,
        #[request_body]
        #[valid]
        sent: Result<Edit, BindErrors>,
    ) -> Result<Named, Exception> {
        // Raised only here, after the expression, so that another author gets 403 and not 422.
        let changes = sent?.article;
        Ok(Named::Article(self.store.change_article(user, article.id, &changes).await?))
    }

    #[delete_mapping]
    #[pre_authorize(article.author.id == user.id, message = "only the author may do this")]
    #[response_status(204)]
    async fn remove(
        &self,
        #[auth_user] user: &User,
        #[model_attribute] article: &Article,
    ) -> Result<(), StoreError> {
        self.store.remove_article(article.id).await
    }

    #[post_mapping("/favorite")]
    async fn favorite(
        &self,
        #[auth_user] user: &User,
        #[model_attribute] article: &Article,
    ) -> Result<Named, StoreError> {
        self.store.set_favorite(user, article.id, true).await.map(Named::Article)
    }

    #[delete_mapping("/favorite")]
    async fn unfavorite(
        &self,
        #[auth_user] user: &User,
        #[model_attribute] article: &Article,
    ) -> Result<Named, StoreError> {
        self.store.set_favorite(user, article.id, false).await.map(Named::Article)
    }
}
