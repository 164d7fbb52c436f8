//! Registering, logging in, and the caller's own account.

use axum_mvc::{password, prelude::*};
use garde::Validate;
use schemars::JsonSchema;
use serde::Deserialize;

use super::responses::UserResponse;
use crate::{
    model::{Credentials, NewUser, User, UserChanges},
    store::Store,
};

#[derive(Deserialize, JsonSchema, Validate)]
struct Registration {
    #[garde(dive)]
    user: NewUser,
}

#[derive(Deserialize, JsonSchema, Validate)]
struct Login {
    #[garde(dive)]
    user: Credentials,
}

#[derive(Deserialize, JsonSchema, Validate)]
struct Update {
    #[garde(dive, custom(UserChanges::not_empty))]
    user: UserChanges,
}

/// The token that the caller came with. Were they given a new one, a stolen token would never end.
#[derive(Extract)]
struct Presented {
    #[request_header]
    authorization: String,
}

impl Presented {
    fn token(&self) -> String {
        self.authorization.split_whitespace().last().unwrap_or_default().to_owned()
    }
}

pub struct Users {
    pub store: Store,
    pub jwt: Jwt,
}

/// Send the token as `Authorization: Token <token>`.
#[controller("/api", tag = "User and Authentication", errors = [401, 422])]
impl Users {
    /// Registers a user.
    #[post_mapping("/users", name = "CreateUser")]
    #[permit_all(anonymous)]
    #[response_status(201)]
    async fn register(
        &self,
        #[request_body]
        #[valid]
        sent: Registration,
    ) -> Result<UserResponse, Exception> {
        let hash = password::hash(&sent.user.password).await?;
        self.with_new_token(&self.store.add_user(&sent.user, &hash).await?)
    }

    /// Trades an email address and a password for a token.
    #[post_mapping("/users/login", name = "Login")]
    #[permit_all(anonymous)]
    async fn log_in(
        &self,
        #[request_body]
        #[valid]
        sent: Login,
    ) -> Result<UserResponse, Exception> {
        let user = self.store.user_by_email(&sent.user.email).await?;
        let hash = user.as_ref().map(|user| user.password_hash.as_str());
        match (password::verify(&sent.user.password, hash).await?, user) {
            (true, Some(user)) => self.with_new_token(&user),
            _ => Err(Unauthenticated::new("wrong email or password").into()),
        }
    }

    /// The caller's account.
    #[get_mapping("/user", name = "GetCurrentUser")]
    #[secured]
    fn current(#[auth_user] user: &User, presented: Presented) -> UserResponse {
        UserResponse { user: user.account(presented.token()) }
    }

    /// Changes the caller's account.
    #[put_mapping("/user", name = "UpdateCurrentUser")]
    #[secured]
    async fn update(
        &self,
        #[auth_user] user: &User,
        presented: Presented,
        #[request_body]
        #[valid]
        sent: Update,
    ) -> Result<UserResponse, Exception> {
        let hash = match &sent.user.password {
            Some(new) => Some(password::hash(new).await?),
            None => None,
        };
        let changed = self.store.change_user(&user.subject, &sent.user, hash.as_deref()).await?;
        let user = changed.ok_or_else(|| Unauthenticated::new("the password has been changed"))?;
        match hash {
            Some(_) => self.with_new_token(&user),
            None => Ok(UserResponse { user: user.account(presented.token()) }),
        }
    }

    fn with_new_token(&self, user: &User) -> Result<UserResponse, Exception> {
        Ok(UserResponse { user: user.account(self.jwt.issue(&Claims::new(&user.subject))?) })
    }
}
