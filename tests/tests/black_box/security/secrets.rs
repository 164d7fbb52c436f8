//! Secrets and tokens appear in no `Debug` output, log or error body.

use std::{
    fmt::Debug,
    fs::File,
    io::{Read, Seek},
    sync::Arc,
};

use axum_mvc::{
    ApiKey, AuthLayer, Basic, Identity, Jwks, JwtKey, MemoryRevocations, RedisStore, Revocations,
    TokenSource, prelude::*,
};
use axum_mvc_tests::Client;
use jsonwebtoken::Algorithm;
use tracing::{Dispatch, Level, subscriber::DefaultGuard};

use super::{
    app, basic, people,
    provider::{Answer, Key, Provider, client},
};

const SECRET: &str = "hunter2-hunter2-hunter2-hunter2-hunter2";

/// All that this thread logs, until this is dropped.
pub struct Log {
    file: Arc<File>,
    _guards: (DefaultGuard, Dispatch),
}

impl Log {
    pub fn start() -> Self {
        let file = Arc::new(tempfile::tempfile().unwrap());
        let subscriber =
            tracing_subscriber::fmt().with_max_level(Level::TRACE).with_writer(file.clone());
        // With a lone subscriber, tracing lets another test's thread decide that an event is off.
        let second = Dispatch::new(tracing_subscriber::registry());
        Self { file, _guards: (tracing::subscriber::set_default(subscriber.finish()), second) }
    }

    pub fn text(&self) -> String {
        let (mut file, mut written) = (&*self.file, String::new());
        file.rewind().unwrap();
        file.read_to_string(&mut written).unwrap();
        written
    }
}

#[track_caller]
fn hides(value: &dyn Debug) {
    let shown = format!("{value:?}");
    assert!(!shown.contains("hunter2") && !shown.contains("104, 117, 110"), "{shown}");
}

#[tokio::test]
async fn debug_output_shows_no_secret() {
    let (jwt, revoked) = (Jwt::hs256(SECRET).unwrap(), MemoryRevocations::new());
    revoked.revoke_token(SECRET, std::time::SystemTime::now()).await.unwrap();
    hides(&jwt);
    hides(&revoked);
    hides(&JwtKey::secret(Algorithm::HS256, SECRET));
    hides(&ApiKey::new([(SECRET, Identity::new("payroll"))]));
    hides(&Claims::new("ada").with("refresh_token", SECRET));
    hides(&AuthLayer::new(jwt.clone()));
    hides(&app(jwt));
}

#[tokio::test]
async fn an_error_in_the_settings_shows_no_secret() {
    hides(&Jwt::hs256("hunter2").unwrap_err());
    hides(&JwtKey::private_pem(Algorithm::RS256, SECRET).unwrap_err());
    hides(&RedisStore::new("redis://:hunter2@[", "app").unwrap_err());
}

struct Logger;

impl Interceptor for Logger {
    async fn after_completion(&self, exchange: &Exchange, outcome: &Outcome) {
        tracing::info!("completed {exchange:?} {:?} {outcome:?}", exchange.context());
    }
}

#[tokio::test]
async fn neither_the_log_nor_an_error_body_shows_a_credential() {
    let log = Log::start();
    let sources = [TokenSource::bearer(), TokenSource::query("key"), TokenSource::cookie("key")];
    let app = app(Jwt::hs256(SECRET).unwrap().read_from(sources))
        .authenticator(Basic::<Identity>::new("staff", |_| async { Ok(None) }))
        .authenticator(people().read_from([TokenSource::header("x-token")]))
        .interceptor(Logger.scoped().early());
    let (client, encoded) = (Client::new(app), basic("ada:hunter2"));
    for (call, status) in [
        (client.get("/me").bearer(SECRET), 401),
        (client.get("/me").bearer(&SECRET.repeat(500)), 400),
        (client.get("/me?key=hunter2"), 401),
        (client.get("/me").header("cookie", "key=hunter2"), 401),
        (client.get("/me").header("authorization", &encoded), 401),
        (client.get("/me").header("x-token", "down|hunter2"), 503),
    ] {
        hides(call.await.is(status));
    }

    let written = log.text();
    assert!(
        written.contains("completed") && written.contains("the directory is down"),
        "{written}"
    );
    assert!(!written.contains(&encoded[6..]));
    hides(&written);
}

#[test]
fn a_key_sets_url_is_shown_without_its_password_or_query() {
    for url in [
        "https://app:hunter2@id.invalid/keys",
        "https://hunter2@id.invalid/keys",
        "https://id.invalid/keys?key=hunter2",
        "https://id.invalid/keys?key=a@hunter2",
        "https://app:1/hunter2@id.invalid/keys",
        "https://app:hunter2?@id.invalid/keys",
        "http://app:hunter2@id.invalid/keys",
        "app:hunter2@id.invalid/keys",
    ] {
        for keys in [Jwks::url(url), Jwks::discover(url)] {
            hides(&keys);
            hides(&Jwt::jwks(keys));
        }
    }
    assert!(
        format!("{:?}", Jwks::url("https://a:b@id.invalid/k?c")).contains("https://id.invalid/k")
    );
}

#[tokio::test]
async fn a_failed_fetch_is_logged_without_the_urls_password_or_query() {
    let (log, provider) = (Log::start(), Provider::start(Answer::Failure).await);
    let issuer = provider.issuer.replace("//", "//app:hunter2@");
    let token = Key::new("ed25519").token(serde_json::json!({ "iss": issuer }));
    for keys in [Jwks::url(format!("{issuer}/keys?key=hunter2")), Jwks::discover(&issuer)] {
        hides(client(keys).get("/me").bearer(&token).await.is(503));
    }
    let written = log.text();
    assert!(written.contains("502") && written.contains("the provider's issuer is"), "{written}");
    hides(&written);
}
