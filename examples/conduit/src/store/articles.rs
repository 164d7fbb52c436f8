//! Reading articles.

use sqlx::SqliteConnection;

use super::{Result, Store, StoreError};
use crate::model::{Article, ArticlePage, Filter, Paging, User};

/// Selects `Article`s for the viewer whose id is `?1`.
macro_rules! select_articles {
    ($($rest:tt)+) => {
        concat!(
            "SELECT articles.*,
                (SELECT json_group_array(name ORDER BY name) FROM tags
                 WHERE article_id = articles.id) AS tag_list,
                EXISTS (SELECT 1 FROM favorites WHERE article_id = articles.id AND user_id = ?1)
                    AS favorited,
                (SELECT count(*) FROM favorites WHERE article_id = articles.id)
                    AS favorites_count, ",
            profile_columns!(),
            " FROM articles JOIN users ON users.id = author_id ",
            $($rest)+
        )
    };
}

/// `?2` to `?4` are the filter, and `?5` keeps only the authors whom `?1` follows.
macro_rules! matching {
    () => {
        "WHERE (?2 IS NULL OR articles.id IN (SELECT article_id FROM tags WHERE name = ?2))
           AND (?3 IS NULL OR author_id = (SELECT id FROM users WHERE username = ?3))
           AND (?4 IS NULL OR articles.id IN (
               SELECT article_id FROM favorites JOIN users ON users.id = favorites.user_id
               WHERE username = ?4))
           AND (NOT ?5 OR author_id IN (SELECT followed_id FROM follows WHERE follower_id = ?1))"
    };
}

impl Store {
    pub async fn article(&self, viewer: Option<&User>, slug: &str) -> Result<Article> {
        sqlx::query_as(select_articles!("WHERE slug = ?2"))
            .bind(viewer.map(|user| user.id))
            .bind(slug)
            .fetch_optional(&self.0)
            .await?
            .ok_or(StoreError::Missing("article"))
    }

    pub async fn articles(
        &self,
        viewer: Option<&User>,
        filter: &Filter,
        paging: &Paging,
    ) -> Result<ArticlePage> {
        self.page(viewer, filter, false, paging).await
    }

    pub async fn feed(&self, viewer: &User, paging: &Paging) -> Result<ArticlePage> {
        self.page(Some(viewer), &Filter::default(), true, paging).await
    }

    /// The most used first.
    pub async fn tags(&self) -> Result<Vec<String>> {
        let query = "SELECT name FROM tags GROUP BY name ORDER BY count(*) DESC, name";
        Ok(sqlx::query_scalar(query).fetch_all(&self.0).await?)
    }

    async fn page(
        &self,
        viewer: Option<&User>,
        filter: &Filter,
        only_followed: bool,
        paging: &Paging,
    ) -> Result<ArticlePage> {
        let viewer = viewer.map(|user| user.id);
        // One snapshot, so that the count agrees with the page.
        let mut snapshot = self.0.begin().await?;
        let articles_count =
            sqlx::query_scalar(concat!("SELECT count(*) FROM articles ", matching!()))
                .bind(viewer)
                .bind(&filter.tag)
                .bind(&filter.author)
                .bind(&filter.favorited)
                .bind(only_followed)
                .fetch_one(&mut *snapshot)
                .await?;
        let query = select_articles!(matching!(), " ORDER BY articles.id DESC LIMIT ?6 OFFSET ?7");
        let articles = sqlx::query_as(query)
            .bind(viewer)
            .bind(&filter.tag)
            .bind(&filter.author)
            .bind(&filter.favorited)
            .bind(only_followed)
            .bind(paging.limit)
            .bind(paging.offset)
            .fetch_all(&mut *snapshot)
            .await?;
        snapshot.commit().await?;
        Ok(ArticlePage { articles, articles_count })
    }
}

/// For a transaction to answer with what it wrote.
pub async fn read_back(db: &mut SqliteConnection, viewer: &User, id: i64) -> Result<Article> {
    sqlx::query_as(select_articles!("WHERE articles.id = ?2"))
        .bind(viewer.id)
        .bind(id)
        .fetch_optional(db)
        .await?
        .ok_or(StoreError::Missing("article"))
}
