use super::{Result, Store, StoreError};
use crate::model::{Comment, NewComment, User};

/// Selects `Comment`s of the article `?2` for the viewer `?1`. Nothing ever updates a comment.
macro_rules! select_comments {
    ($rest:literal) => {
        concat!(
            "SELECT comments.*, created_at AS updated_at, ",
            profile_columns!(),
            " FROM comments JOIN users ON users.id = author_id WHERE article_id = ?2 ",
            $rest
        )
    };
}

impl Store {
    pub async fn comments(&self, viewer: Option<&User>, article_id: i64) -> Result<Vec<Comment>> {
        Ok(sqlx::query_as(select_comments!("ORDER BY comments.id DESC"))
            .bind(viewer.map(|user| user.id))
            .bind(article_id)
            .fetch_all(&self.0)
            .await?)
    }

    pub async fn comment(&self, viewer: &User, article_id: i64, id: i64) -> Result<Comment> {
        sqlx::query_as(select_comments!("AND comments.id = ?3"))
            .bind(viewer.id)
            .bind(article_id)
            .bind(id)
            .fetch_optional(&self.0)
            .await?
            .ok_or(StoreError::Missing("comment"))
    }

    pub async fn add_comment(
        &self,
        author: &User,
        article_id: i64,
        new: &NewComment,
    ) -> Result<Comment> {
        let mut transaction = self.write().await?;
        sqlx::query("INSERT INTO comments (article_id, author_id, body) VALUES (?, ?, ?)")
            .bind(article_id)
            .bind(author.id)
            .bind(&new.body)
            .execute(&mut *transaction)
            .await?;
        let comment = sqlx::query_as(select_comments!("AND comments.id = last_insert_rowid()"))
            .bind(author.id)
            .bind(article_id)
            .fetch_one(&mut *transaction)
            .await?;
        transaction.commit().await?;
        Ok(comment)
    }

    pub async fn remove_comment(&self, id: i64) -> Result<()> {
        sqlx::query("DELETE FROM comments WHERE id = ?").bind(id).execute(&self.0).await?;
        Ok(())
    }
}
