//! Ways to see what happened to a request, and a client that keeps cookies.

use std::{
    collections::BTreeMap,
    io, mem,
    sync::{Arc, LazyLock, Mutex},
    time::Duration,
};

use axum_mvc::{Identity, Token, prelude::*};
use axum_mvc_tests::{Call, Client, Reply};
use tracing::{Dispatch, subscriber::DefaultGuard};

#[derive(Clone, Default)]
pub struct Journal(Arc<Mutex<Vec<String>>>);

impl Journal {
    pub fn note(&self, line: impl Into<String>) {
        self.0.lock().unwrap().push(line.into());
    }

    /// What was noted since the last call.
    pub fn take(&self) -> String {
        mem::take(&mut *self.0.lock().unwrap()).join(", ")
    }

    pub async fn wait_for(&self, start: &str) {
        until(|| self.0.lock().unwrap().iter().any(|line| line.starts_with(start))).await;
    }

    pub fn probe(&self, name: &'static str) -> Probe {
        Probe { name, journal: self.clone() }
    }

    /// Collects what `tracing` is told on this thread, until the guard is dropped.
    pub fn of_logs() -> (Self, DefaultGuard) {
        // With only one subscriber, `tracing` lets a thread that has none turn a call site off for all.
        static SECOND: LazyLock<Dispatch> =
            LazyLock::new(|| Dispatch::new(tracing_subscriber::registry()));
        LazyLock::force(&SECOND);
        let journal = Self::default();
        let writer = journal.clone();
        let subscriber = tracing_subscriber::fmt()
            .with_ansi(false)
            .without_time()
            .with_writer(move || writer.clone());
        (journal, tracing::subscriber::set_default(subscriber.finish()))
    }
}

impl io::Write for Journal {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.note(String::from_utf8_lossy(bytes));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Fails the test, instead of hanging it, if the future never ends.
pub async fn soon<T>(future: impl IntoFuture<Output = T>) -> T {
    tokio::time::timeout(Duration::from_secs(120), future).await.expect("it never happened")
}

pub async fn until(condition: impl Fn() -> bool) {
    soon(async {
        while !condition() {
            tokio::time::sleep(Duration::from_millis(2)).await;
        }
    })
    .await;
}

/// Notes its calls. The header `x-do: B.pre fails` makes the probe named `B` misbehave.
pub struct Probe {
    name: &'static str,
    journal: Journal,
}

impl Probe {
    fn act<'a>(&self, exchange: &'a Exchange, call: &str) -> Result<Option<&'a str>, Exception> {
        let order = exchange.header("x-do").unwrap_or_default();
        match order.strip_prefix(&format!("{}.{call} ", self.name)) {
            Some("fails") => Err(Problem::new(StatusCode::CONFLICT).into()),
            Some("panics") => panic!("as ordered"),
            other => Ok(other),
        }
    }
}

impl Interceptor for Probe {
    async fn pre_handle(&self, exchange: &mut Exchange) -> Result<Flow, Exception> {
        self.journal.note(format!("pre {}", self.name));
        Ok(match self.act(exchange, "pre")? {
            Some("answers") => Flow::Respond(StatusCode::ACCEPTED.into_response()),
            Some("hangs") => std::future::pending().await,
            _ => Flow::Continue,
        })
    }

    async fn post_handle(
        &self,
        exchange: &mut Exchange,
        _: &mut Response,
    ) -> Result<(), Exception> {
        self.journal.note(format!("post {}", self.name));
        self.act(exchange, "post").map(drop)
    }

    async fn after_completion(&self, exchange: &Exchange, outcome: &Outcome) {
        let error = if outcome.error().is_some() { "!" } else { "" };
        self.journal.note(format!("after {} {}{error}", self.name, outcome.status().as_u16()));
        assert_eq!(outcome.cancelled(), outcome.status() == 499);
        drop(self.act(exchange, "after"));
    }
}

/// A bearer token is the caller's name, and its one role.
pub fn by_name() -> Token<Identity> {
    Token::new(|name: String| async move { Ok(Some(Identity::new(&name).roles([name]))) })
}

pub struct Browser {
    pub client: Client,
    pub cookies: BTreeMap<String, String>,
}

impl Browser {
    pub fn new(client: &Client) -> Self {
        Self { client: client.clone(), cookies: BTreeMap::new() }
    }

    /// Another browser with a copy of the cookies.
    pub fn copy(&self) -> Self {
        Self { client: self.client.clone(), cookies: self.cookies.clone() }
    }

    pub async fn get(&mut self, uri: &str) -> Reply {
        self.send(self.client.get(uri)).await
    }

    pub async fn post(&mut self, uri: &str) -> Reply {
        self.send(self.client.post(uri)).await
    }

    pub async fn send(&mut self, call: Call) -> Reply {
        let call = self
            .cookies
            .iter()
            .fold(call, |call, (name, value)| call.header("cookie", format!("{name}={value}")));
        let reply = call.header("accept", "text/html,*/*;q=0.8").await;
        for line in reply.headers.get_all("set-cookie") {
            let line = line.to_str().unwrap();
            let (name, value) = line.split(';').next().unwrap().split_once('=').unwrap();
            if line.contains("Max-Age=0") {
                self.cookies.remove(name);
            } else {
                self.cookies.insert(name.to_owned(), value.to_owned());
            }
        }
        reply
    }
}

/// The app under `/shop`.
pub fn nested(app: App) -> Client {
    Client(axum::Router::new().nest("/shop", app.build().unwrap()))
}
