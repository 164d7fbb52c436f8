use axum_mvc::{Session, prelude::*};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{model::User, store::Store};

pub struct Accounts {
    pub store: Store,
    pub jwt: Jwt,
}

#[derive(Deserialize, JsonSchema)]
struct Credentials {
    username: String,
    password: String,
}

#[derive(Serialize, JsonSchema)]
struct Token {
    /// Send it as `Authorization: Bearer <token>`. It lasts an hour.
    token: String,
}

#[derive(Serialize, JsonSchema)]
struct Greeting {
    greeting: String,
}

#[controller("/api")]
#[secured]
impl Accounts {
    /// Trades a name and a password for a token.
    #[post_mapping("/login")]
    #[permit_all(anonymous)]
    async fn login(&self, #[request_body] sent: Credentials) -> Result<Token, Exception> {
        let user = self.store.log_in(&sent.username, &sent.password).await?;
        let id = user.ok_or_else(|| Unauthenticated::new("the name or the password is wrong"))?;
        Ok(Token { token: self.jwt.issue(&Claims::new(id.to_string()))? })
    }

    /// Ends the token or the session that the caller came with, and with `everywhere`, all of the
    /// user's tokens.
    #[post_mapping("/logout")]
    #[response_status(204)]
    async fn logout(
        &self,
        #[auth_user] user: &User,
        #[request_attribute(Claims::ATTRIBUTE)] claims: Option<Claims>,
        session: Session,
        #[request_param] everywhere: bool,
    ) -> Result<(), Exception> {
        let subject = user.id.to_string();
        if everywhere {
            self.jwt.revoke_subject(&subject).await?;
        }
        match claims.filter(|claims| claims.subject() == subject) {
            Some(_) if everywhere => Ok(()),
            Some(claims) => self.jwt.revoke(&claims).await,
            None => Ok(session.flush().await?),
        }
    }

    /// The caller's account.
    #[get_mapping("/me")]
    async fn me(#[auth_user] user: User) -> User {
        user
    }

    /// Greets the caller, or a guest.
    #[get_mapping("/greeting")]
    #[permit_all]
    async fn greeting(#[auth_user] user: Option<&User>) -> Greeting {
        Greeting { greeting: format!("Hello, {}", user.map_or("guest", |user| &user.username)) }
    }
}
