//! One replica of an application that keeps its sessions and revocations in Redis.

use std::time::Duration;

use axum_mvc::{Identity, Login, RedisStore, Session, SessionAuth, Sessions, prelude::*};
use axum_mvc_tests::{Call, Client, Reply};
use tokio::time::timeout;

use crate::security::{app, provider::eventually, tokens::jwt};

/// A command has two seconds. The rest is for a busy machine, and is less than a client library's
/// own retries or a TCP timeout would take.
const PROMPT: Duration = Duration::from_secs(15);

pub async fn answered(call: Call) -> Reply {
    timeout(PROMPT, call).await.expect("the request hangs")
}

#[post_mapping("/login")]
#[permit_all]
async fn log_in(login: Login, session: Session) -> Result<(), Exception> {
    login.sign_in(&Identity::new("ada").roles(["admin"])).await?;
    Ok(session.insert("theme", "dark").await?)
}

#[post_mapping("/logout")]
#[secured]
async fn log_out(login: Login) -> Result<(), Exception> {
    login.sign_out().await
}

pub async fn session_cookie(client: &Client) -> String {
    client.post("/login").await.is(200).header("set-cookie").split(';').next().unwrap().to_owned()
}

pub fn session_key(cookie: &str) -> String {
    cookie.replace("session=", "app:v1:session:")
}

pub struct Replica {
    pub client: Client,
    pub jwt: Jwt,
}

/// A header that names a caller, and the status that it must get.
pub struct Credential(&'static str, String, u16);

impl Replica {
    pub fn on(store: RedisStore) -> Self {
        let jwt = jwt().revocations(store.clone());
        let app = app(SessionAuth::<Identity>::new())
            .authenticator(jwt.clone())
            .routes(routes![log_in, log_out])
            .sessions(Sessions::new(store));
        Self { client: Client::new(app), jwt }
    }

    /// A good token and a live session; and a revoked token, a token of a revoked subject and an
    /// ended session.
    pub async fn credentials(&self, name: &str) -> Vec<Credential> {
        let issue = |name: &str| self.jwt.issue(&Claims::new(name)).unwrap();
        let left = format!("{name} who left");
        let (good, revoked, of_left) = (issue(name), issue(name), issue(&left));
        self.jwt.revoke(&self.jwt.verify(&revoked).await.unwrap()).await.unwrap();
        self.jwt.revoke_subject(&left).await.unwrap();
        let (live, ended) =
            (session_cookie(&self.client).await, session_cookie(&self.client).await);
        self.client.post("/logout").header("cookie", &ended).await.is(200);
        let tokens = [(good, 200), (revoked, 401), (of_left, 401)]
            .map(|(token, status)| Credential("authorization", format!("Bearer {token}"), status));
        let cookies =
            [(live, 200), (ended, 401)].map(|(id, status)| Credential("cookie", id, status));
        tokens.into_iter().chain(cookies).collect()
    }

    async fn status(&self, path: &str, Credential(header, value, _): &Credential) -> u16 {
        answered(self.client.get(path).header(header, value)).await.status.as_u16()
    }

    pub async fn judges(&self, credentials: &[Credential]) {
        for credential in credentials {
            assert_eq!(self.status("/me", credential).await, credential.2, "{}", credential.1);
        }
    }

    /// Also on an open route, where a guest would get a 200.
    pub async fn is_unavailable(&self, credentials: &[Credential]) {
        let calls = credentials
            .iter()
            .flat_map(|each| ["/me", "/greeting"].map(|path| self.status(path, each)));
        let statuses = futures_util::future::join_all(calls).await;
        assert!(statuses.iter().all(|status| *status == 503), "{statuses:?}");
    }

    /// Until each gets its right answer, the only other one is a 503.
    pub async fn recovers(&self, credentials: &[Credential]) {
        for credential in credentials {
            eventually(async || {
                let status = self.status("/me", credential).await;
                assert!([503, credential.2].contains(&status), "{status} for {}", credential.1);
                status == credential.2
            })
            .await;
        }
    }
}
