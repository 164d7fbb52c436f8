//! The article that the path names.

use axum_mvc::prelude::*;

use super::{Comments, OneComment, responses::ArticleResponse};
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

#[derive(serde::Deserialize, schemars::JsonSchema, garde::Validate)]
struct Edit {
    #[garde(dive)]
    article: ArticleChanges,
}

pub struct OneArticle {
    pub store: Store,
}

#[controller("/api/articles/{slug}", tag = "Articles", errors = [401, 422])]
#[secured]
impl OneArticle {
    /// Finds an article.
    #[get_mapping(name = "GetArticle")]
    #[permit_all]
    fn show(#[model_attribute] article: Article) -> ArticleResponse {
        ArticleResponse { article }
    }

    /// Changes one of the caller's articles.
    #[put_mapping(name = "UpdateArticle")]
    #[pre_authorize(article.author.id == user.id, message = "only the author may do this")]
    async fn update(
        &self,
        #[auth_user] user: &User,
        #[model_attribute] article: &Article,
        #[request_body]
        #[valid]
        sent: Result<Edit, BindErrors>,
    ) -> Result<ArticleResponse, Exception> {
        // Raised only here, after the expression, so that another author gets 403 and not 422.
        let changes = sent?.article;
        Ok(ArticleResponse {
            article: self.store.change_article(user, article.id, &changes).await?,
        })
    }

    /// Removes one of the caller's articles.
    #[delete_mapping(name = "DeleteArticle")]
    #[pre_authorize(article.author.id == user.id, message = "only the author may do this")]
    #[response_status(204)]
    async fn remove(
        &self,
        #[auth_user] user: &User,
        #[model_attribute] article: &Article,
    ) -> Result<(), StoreError> {
        self.store.remove_article(article.id).await
    }

    /// Makes an article a favorite.
    #[post_mapping("/favorite", name = "CreateArticleFavorite", tag = "Favorites")]
    async fn favorite(
        &self,
        #[auth_user] user: &User,
        #[model_attribute] article: &Article,
    ) -> Result<ArticleResponse, StoreError> {
        Ok(ArticleResponse { article: self.store.set_favorite(user, article.id, true).await? })
    }

    /// Takes an article off the favorites.
    #[delete_mapping("/favorite", name = "DeleteArticleFavorite", tag = "Favorites")]
    async fn unfavorite(
        &self,
        #[auth_user] user: &User,
        #[model_attribute] article: &Article,
    ) -> Result<ArticleResponse, StoreError> {
        Ok(ArticleResponse { article: self.store.set_favorite(user, article.id, false).await? })
    }
}
