//! Writing articles, their tags and their favorites.

use sqlx::SqliteConnection;

use super::{Result, Store, articles::read_back};
use crate::model::{Article, ArticleChanges, NewArticle, User, free_slug, slug_stem};

impl Store {
    pub async fn add_article(&self, author: &User, new: &NewArticle) -> Result<Article> {
        let mut transaction = self.write().await?;
        let slug = slug_for(&mut transaction, &new.title, None).await?;
        let id = sqlx::query(
            "INSERT INTO articles (author_id, slug, title, description, body)
             VALUES (?, ?, ?, ?, ?)",
        )
        .bind(author.id)
        .bind(slug)
        .bind(&new.title)
        .bind(&new.description)
        .bind(&new.body)
        .execute(&mut *transaction)
        .await?
        .last_insert_rowid();
        set_tags(&mut transaction, id, new.tag_list.as_deref().unwrap_or_default()).await?;
        let article = read_back(&mut transaction, author, id).await?;
        transaction.commit().await?;
        Ok(article)
    }

    pub async fn change_article(
        &self,
        author: &User,
        id: i64,
        changes: &ArticleChanges,
    ) -> Result<Article> {
        let mut transaction = self.write().await?;
        let old = read_back(&mut transaction, author, id).await?;
        // Editors send the title back with every change, which must not move the article.
        let slug = match &changes.title {
            Some(title) if slug_stem(title) != slug_stem(&old.title) => {
                Some(slug_for(&mut transaction, title, Some(id)).await?)
            }
            _ => None,
        };
        sqlx::query(
            "UPDATE articles
             SET slug = coalesce(?, slug), title = coalesce(?, title),
                 description = coalesce(?, description), body = coalesce(?, body),
                 updated_at = strftime('%Y-%m-%dT%H:%M:%fZ')
             WHERE id = ?",
        )
        .bind(slug)
        .bind(&changes.title)
        .bind(&changes.description)
        .bind(&changes.body)
        .bind(id)
        .execute(&mut *transaction)
        .await?;
        if let Some(tags) = &changes.tag_list {
            set_tags(&mut transaction, id, tags).await?;
        }
        let article = read_back(&mut transaction, author, id).await?;
        transaction.commit().await?;
        Ok(article)
    }

    pub async fn remove_article(&self, id: i64) -> Result<()> {
        sqlx::query("DELETE FROM articles WHERE id = ?").bind(id).execute(&self.0).await?;
        Ok(())
    }

    pub async fn set_favorite(&self, user: &User, id: i64, on: bool) -> Result<Article> {
        let statement = if on {
            "INSERT OR IGNORE INTO favorites (article_id, user_id) VALUES (?, ?)"
        } else {
            "DELETE FROM favorites WHERE article_id = ? AND user_id = ?"
        };
        let mut transaction = self.write().await?;
        sqlx::query(statement).bind(id).bind(user.id).execute(&mut *transaction).await?;
        let article = read_back(&mut transaction, user, id).await?;
        transaction.commit().await?;
        Ok(article)
    }
}

/// A slug that no article has, other than `own`.
async fn slug_for(db: &mut SqliteConnection, title: &str, own: Option<i64>) -> Result<String> {
    let stem = slug_stem(title);
    // `.` follows `-`, so this range of the index is the stem and all that adds a hyphen to it.
    let query = "SELECT slug FROM articles WHERE slug >= ?1 AND slug < ?1 || '.' AND id IS NOT ?2";
    let taken: Vec<String> = sqlx::query_scalar(query).bind(&stem).bind(own).fetch_all(db).await?;
    Ok(free_slug(&stem, &taken.into_iter().collect()))
}

async fn set_tags(db: &mut SqliteConnection, article_id: i64, tags: &[String]) -> Result<()> {
    sqlx::query("DELETE FROM tags WHERE article_id = ?").bind(article_id).execute(&mut *db).await?;
    for tag in tags {
        let name = tag.trim();
        if !name.is_empty() {
            sqlx::query("INSERT OR IGNORE INTO tags (article_id, name) VALUES (?, ?)")
                .bind(article_id)
                .bind(name)
                .execute(&mut *db)
                .await?;
        }
    }
    Ok(())
}
