//! A mock identity provider on loopback, and its keys.

use std::{
    net::SocketAddr,
    sync::{Arc, Mutex},
    time::Duration,
};

use axum::{Json, Router, http::HeaderMap, response::Redirect, routing::get, serve::Listener};
use axum_mvc::{Jwks, prelude::*};
use axum_mvc_tests::Client;
use futures_util::future::join_all;
use jsonwebtoken::{Algorithm, EncodingKey, jwk::Jwk};
use serde_json::{Value, json};
use tokio::{net::TcpListener, time::sleep};

use super::{serve, tokens::*};

pub const NEVER: Duration = Duration::from_secs(3600);

#[derive(Clone)]
pub enum Answer {
    Keys(Vec<Value>),
    Text(&'static str),
    Failure,
    Silence,
}

/// The answer, and how often the keys were asked for.
type Shared = Arc<Mutex<(Answer, usize)>>;

/// It ends with the test's runtime.
pub struct Provider {
    pub issuer: String,
    state: Shared,
}

impl Provider {
    pub async fn start(answer: Answer) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        Self::on(listener, "http", answer)
    }

    pub fn on(listener: impl Listener<Addr = SocketAddr>, scheme: &str, answer: Answer) -> Self {
        let issuer = format!("{scheme}://{}", listener.local_addr().unwrap());
        let state = Arc::new(Mutex::new((answer, 0)));
        let configuration = Json(json!({ "issuer": issuer, "jwks_uri": format!("{issuer}/keys") }));
        let configuration = get(move || std::future::ready(configuration.clone()));
        let router = Router::new()
            .route("/.well-known/openid-configuration", configuration.clone())
            .route("/other/.well-known/openid-configuration", configuration)
            .route("/moved", get(async || Redirect::temporary("/keys")))
            .route("/behind-a-firewall", get(Self::firewall))
            .route("/keys", get(Self::keys))
            .with_state(state.clone());
        tokio::spawn(axum::serve(listener, router).into_future());
        Self { issuer, state }
    }

    async fn firewall(state: State<Shared>, headers: HeaderMap) -> Response {
        match headers
            .get("user-agent")
            .is_some_and(|agent| agent.as_bytes().starts_with(b"axum-mvc/"))
        {
            true => Self::keys(state).await,
            false => StatusCode::FORBIDDEN.into_response(),
        }
    }

    async fn keys(State(state): State<Shared>) -> Response {
        state.lock().unwrap().1 += 1;
        let answer = state.lock().unwrap().0.clone();
        match answer {
            Answer::Keys(keys) => Json(json!({ "keys": keys })).into_response(),
            Answer::Text(text) => text.into_response(),
            Answer::Failure => StatusCode::BAD_GATEWAY.into_response(),
            Answer::Silence => std::future::pending().await,
        }
    }

    pub fn answer(&self, answer: Answer) {
        self.state.lock().unwrap().0 = answer;
    }

    pub fn fetches(&self) -> usize {
        self.state.lock().unwrap().1
    }

    pub fn jwks(&self) -> Jwks {
        Jwks::url(format!("{}/keys", self.issuer)).timeout(Duration::from_secs(60))
    }
}

pub struct Key(&'static str, Algorithm, EncodingKey);

impl Key {
    pub fn new(name: &'static str) -> Self {
        let (algorithm, key) = match name {
            "rsa" | "rsa1024" => (Algorithm::RS256, EncodingKey::from_rsa_pem(&pem(name))),
            "p256" => (Algorithm::ES256, EncodingKey::from_ec_pem(&pem(name))),
            _ => (Algorithm::EdDSA, EncodingKey::from_ed_pem(&pem(name))),
        };
        Self(name, algorithm, key.unwrap())
    }

    pub fn published(&self, changes: Value) -> Value {
        let jwk = json!(Jwk::from_encoding_key(&self.2, self.1).unwrap());
        changed(changed(jwk, json!({ "kid": self.0 })), changes)
    }

    pub fn alone(&self) -> Answer {
        Answer::Keys(vec![self.published(json!({}))])
    }

    pub fn token(&self, changes: Value) -> String {
        sign(&json!({ "alg": self.1, "kid": self.0 }), &claims(changes), &self.2)
    }
}

pub fn client(jwks: Jwks) -> Client {
    serve(Jwt::jwks(jwks).unwrap())
}

pub async fn statuses(client: &Client, token: &str) -> Vec<u16> {
    let replies = join_all((0..12).map(|_| client.get("/me").bearer(token).into_future())).await;
    let mut statuses: Vec<_> = replies.iter().map(|reply| reply.status.as_u16()).collect();
    statuses.dedup();
    statuses
}

/// For what happens in the background.
pub async fn eventually(mut holds: impl AsyncFnMut() -> bool) {
    for _ in 0..6000 {
        if holds().await {
            return;
        }
        sleep(Duration::from_millis(10)).await;
    }
    panic!("it never happened");
}
