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

    /// A new password comes with a new subject, so that no earlier token names the user. `None`
    /// if that has just happened to this subject.
    pub async fn change_user(
        &self,
        subject: &str,
        changes: &UserChanges,
        password_hash: Option<&str>,
    ) -> Result<Option<User>> {
        let mut transaction = self.write().await?;
        let user = sqlx::query_as(
            "UPDATE users
             SET username = coalesce(?1, username), email = coalesce(?2, email),
                 password_hash = coalesce(?3, password_hash),
                 subject = iif(?3 IS NULL, subject, lower(hex(randomblob(16)))),
                 bio = coalesce(?4, bio), image = coalesce(?5, image)
             WHERE subject = ?6 RETURNING *",
        )
        .bind(&changes.username)
        .bind(&changes.email)
        .bind(password_hash)
        .bind(&changes.bio)
        .bind(&changes.image)
        .bind(subject)
        .fetch_optional(&mut *transaction)
        .await?;
        transaction.commit().await?;
        Ok(user)
    }
}
