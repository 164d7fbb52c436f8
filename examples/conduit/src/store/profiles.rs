use super::{Result, Store, StoreError};
use crate::model::{Profile, User};

impl Store {
    pub async fn profile(&self, viewer: Option<&User>, username: &str) -> Result<Profile> {
        sqlx::query_as(concat!("SELECT ", profile_columns!(), " FROM users WHERE username = ?2"))
            .bind(viewer.map(|user| user.id))
            .bind(username)
            .fetch_optional(&self.0)
            .await?
            .ok_or(StoreError::Missing("profile"))
    }

    pub async fn set_following(&self, user: &User, profile: &Profile, on: bool) -> Result<Profile> {
        let statement = if on {
            "INSERT OR IGNORE INTO follows (follower_id, followed_id) VALUES (?, ?)"
        } else {
            "DELETE FROM follows WHERE follower_id = ? AND followed_id = ?"
        };
        sqlx::query(statement).bind(user.id).bind(profile.id).execute(&self.0).await?;
        let mut profile = profile.clone();
        profile.following = on;
        Ok(profile)
    }
}
