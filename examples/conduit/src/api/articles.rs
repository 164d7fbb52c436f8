//! The articles as a whole: lists, tags, and adding one.

use axum_mvc::prelude::*;

use super::responses::{ArticleResponse, TagsResponse};
use crate::{
    model::{ArticlePage, Filter, NewArticle, Paging, User},
    store::{Result, Store},
};

#[derive(serde::Deserialize, schemars::JsonSchema, garde::Validate)]
struct Draft {
    #[garde(dive)]
    article: NewArticle,
}

pub struct Articles {
    pub store: Store,
}

/// Articles, and the lists of them.
#[controller("/api", errors = [401, 422])]
impl Articles {
    /// Lists articles, newest first.
    #[get_mapping("/articles", name = "GetArticles")]
    #[permit_all]
    async fn list(
        &self,
        #[auth_user] viewer: Option<&User>,
        filter: Filter,
        paging: Paging,
    ) -> Result<ArticlePage> {
        self.store.articles(viewer, &filter, &paging).await
    }

    /// Lists the articles of those whom the caller follows.
    #[get_mapping("/articles/feed", name = "GetArticlesFeed")]
    #[secured]
    async fn feed(&self, #[auth_user] user: &User, paging: Paging) -> Result<ArticlePage> {
        self.store.feed(user, &paging).await
    }

    /// Publishes an article.
    #[post_mapping("/articles", name = "CreateArticle")]
    #[secured]
    #[response_status(201)]
    async fn create(
        &self,
        #[auth_user] user: &User,
        #[request_body]
        #[valid]
        sent: Draft,
    ) -> Result<ArticleResponse> {
        Ok(ArticleResponse { article: self.store.add_article(user, &sent.article).await? })
    }

    /// Lists the tags, most used first.
    #[get_mapping("/tags", name = "GetTags", tag = "Tags")]
    #[permit_all(anonymous)]
    async fn tags(&self) -> Result<TagsResponse> {
        Ok(TagsResponse { tags: self.store.tags().await? })
    }
}
