use super::{Result, Store};
use crate::model::{NewUser, User, UserChanges};

impl Store {
    pub async fn user_by_subject(&self, subject: &str) -> Result<Option<User>> {
        let query = sqlx::query_as("SELECT * FROM users WHERE subject = ?").bind(subject);
        Ok(query.fetch_optional(&self.0).await?)
    }

    pub async fn user_by_email(&self, email: &str) -> Result<Option<User>> {
        let query = sqlx::query_as("SELECT * FROM users WHERE email = ?").bind(email);
        Ok(query.fetch_optional(&self.0).await?)
    }

    pub async fn add_user(&self, new: &NewUser, password_hash: &str) -> Result<User> {
        // `RETURNING` gives its row before the statement commits, so the commit is made explicit.
        let mut transaction = self.write().await?;
        let user = sqlx::query_as(
            "INSERT INTO users (username, email, password_hash) VALUES (?, ?, ?) RETURNING *",
        )
        .bind(&new.username)
        .bind(&new.email)
        .bind(password_hash)
        .fetch_one(&mut *transaction)
        .await?;
        transaction.commit().await?;
        Ok(user)
    }

    pub async fn change_user(
        &self,
        id: i64,
        changes: &UserChanges,
        password_hash: Option<&str>,
    ) -> Result<User> {
        let mut transaction = self.write().await?;
        let user = sqlx::query_as(
            "UPDATE users
             SET username = coalesce(?, username), email = coalesce(?, email),
                 password_hash = coalesce(?, password_hash),
                 bio = coalesce(?, bio), image = coalesce(?, image)
             WHERE id = ? RETURNING *",
        )
        .bind(&changes.username)
        .bind(&changes.email)
        .bind(password_hash)
        .bind(&changes.bio)
        .bind(&changes.image)
        .bind(id)
        .fetch_one(&mut *transaction)
        .await?;
        transaction.commit().await?;
        Ok(user)
    }
}
