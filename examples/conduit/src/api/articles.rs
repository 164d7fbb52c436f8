//! The articles as a whole: lists, tags, and adding one.

use axum_mvc::prelude::*;

use super::Named;
use crate::{
    model::{ArticlePage, Filter, NewArticle, Paging, User},
    store::{Result, Store},
};

#[derive(serde::Deserialize, garde::Validate)]
struct Draft {
    #[garde(dive)]
    article: NewArticle,
}

pub struct Articles {
    pub store: Store,
}

#[controller("/api")]
impl Articles {
    #[get_mapping("/articles")]
    #[permit_all]
    async fn list(
        &self,
        #[auth_user] viewer: Option<&User>,
        filter: Filter,
        paging: Paging,
    ) -> Result<ArticlePage> {
        self.store.articles(viewer, &filter, &paging).await
    }

    #[get_mapping("/articles/feed")]
    #[secured]
    async fn feed(&self, #[auth_user] user: &User, paging: Paging) -> Result<ArticlePage> {
        self.store.feed(user, &paging).await
    }

    #[post_mapping("/articles")]
    #[secured]
    #[response_status(201)]
    async fn create(
        &self,
        #[auth_user] user: &User,
        #[request_body]
        #[valid]
        sent: Draft,
    ) -> Result<Named> {
        self.store.add_article(user, &sent.article).await.map(Named::Article)
    }

    #[get_mapping("/tags")]
    #[permit_all(anonymous)]
    async fn tags(&self) -> Result<Named> {
        self.store.tags().await.map(Named::Tags)
    }
}
