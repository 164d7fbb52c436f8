use axum_mvc::prelude::*;
use garde::Validate;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use sqlx::FromRow;

use super::not_blank;

/// The caller. It is not `Serialize`, so that the hash cannot end up in an answer.
#[derive(Principal, FromRow)]
pub struct User {
    pub id: i64,
    pub subject: String,
    pub username: String,
    pub email: String,
    pub password_hash: String,
    pub bio: String,
    pub image: String,
}

impl User {
    pub fn account(&self, token: String) -> Account {
        Account {
            username: self.username.clone(),
            email: self.email.clone(),
            bio: self.bio.clone(),
            image: self.image.clone(),
            token,
        }
    }
}

/// A user as they see themselves.
#[derive(Serialize, JsonSchema)]
pub struct Account {
    username: String,
    email: String,
    bio: String,
    image: String,
    token: String,
}

/// A user as the caller sees them.
#[derive(Clone, Serialize, JsonSchema, FromRow)]
pub struct Profile {
    #[serde(skip)]
    #[sqlx(rename = "user_id")]
    pub id: i64,
    username: String,
    bio: String,
    image: String,
    pub following: bool,
}

#[derive(Deserialize, JsonSchema, Validate)]
pub struct Credentials {
    #[garde(custom(not_blank))]
    pub email: String,
    #[garde(custom(not_blank))]
    pub password: String,
}

#[derive(Deserialize, JsonSchema, Validate)]
pub struct NewUser {
    #[garde(custom(usable_name))]
    pub username: String,
    #[garde(email)]
    pub email: String,
    #[garde(custom(not_blank))]
    pub password: String,
}

#[derive(Default, PartialEq, Deserialize, JsonSchema, Validate)]
pub struct UserChanges {
    #[garde(inner(custom(usable_name)))]
    pub username: Option<String>,
    #[garde(email)]
    pub email: Option<String>,
    #[garde(inner(custom(not_blank)))]
    pub password: Option<String>,
    #[garde(length(chars, max = 10_000))]
    pub bio: Option<String>,
    #[garde(length(chars, max = 2_000))]
    pub image: Option<String>,
}

impl UserChanges {
    pub fn not_empty(&self, (): &()) -> garde::Result {
        if *self == Self::default() {
            return Err(garde::Error::new("must have a field to change"));
        }
        Ok(())
    }
}

fn usable_name(name: &str, context: &()) -> garde::Result {
    not_blank(name, context)?;
    let fault = if name.chars().count() > 100 {
        "must be at most 100 characters"
    } else if name.trim() != name || name.contains(char::is_control) {
        "must have no control characters, and no space at either end"
    } else if matches!(name, "." | "..") {
        // Clients resolve these in a URL, so the profile would be out of reach.
        "must not be `.` or `..`"
    } else {
        return Ok(());
    };
    Err(garde::Error::new(fault))
}
