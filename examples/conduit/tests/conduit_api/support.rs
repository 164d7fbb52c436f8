use std::{path::Path, process::Command};

use axum_mvc_tests::{Call, Client, Process, Reply};
use serde_json::{Value, json};
use tempfile::TempDir;

pub const PASSWORD: &str = "a password for tests";

pub fn program(folder: &Path) -> Command {
    let mut program = Command::new(env!("CARGO_BIN_EXE_conduit"));
    program.current_dir(folder).env_clear();
    program
}

/// A server with a database of its own.
pub struct Site {
    pub guest: Visitor,
    process: Process,
    folder: TempDir,
}

impl Site {
    pub fn start() -> Self {
        Self::start_in(TempDir::new().unwrap(), &[])
    }

    pub fn start_in(folder: TempDir, settings: &[(&str, &str)]) -> Self {
        let process = Process::start(program(folder.path()).envs(settings.iter().copied()));
        Self { guest: Visitor { client: process.client.clone(), token: None }, process, folder }
    }

    /// Kills the server, and starts another in the same folder.
    pub fn restart(self, settings: &[(&str, &str)]) -> Self {
        drop(self.process);
        Self::start_in(self.folder, settings)
    }

    pub async fn openapi(&self) -> Value {
        self.process.client.get("/openapi.json").await.is(200).json()
    }

    #[cfg(feature = "services")]
    pub fn url(&self) -> String {
        self.process.url("")
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub fn holding(&self, token: &str) -> Visitor {
        Visitor { token: Some(token.to_owned()), ..self.guest.clone() }
    }

    pub async fn register(&self, name: &str) -> Visitor {
        let reply = self.guest.post("/users").json(registration(name)).await;
        self.holding(reply.is(201).json()["user"]["token"].as_str().unwrap())
    }

    pub async fn log_in(&self, email: &str, password: &str) -> Reply {
        let sent = json!({ "user": { "email": email, "password": password } });
        self.guest.post("/users/login").json(sent).await
    }
}

/// Paths are below `/api`.
#[derive(Clone)]
pub struct Visitor {
    client: Client,
    token: Option<String>,
}

impl Visitor {
    pub fn token(&self) -> &str {
        self.token.as_deref().unwrap()
    }

    pub fn call(&self, method: &str, path: &str) -> Call {
        let call = self.client.request(method, &format!("/api{path}"));
        match &self.token {
            Some(token) => call.header("authorization", format!("Token {token}")),
            None => call,
        }
    }

    pub fn get(&self, path: &str) -> Call {
        self.call("GET", path)
    }

    pub fn post(&self, path: &str) -> Call {
        self.call("POST", path)
    }

    pub fn put(&self, path: &str) -> Call {
        self.call("PUT", path)
    }

    pub fn delete(&self, path: &str) -> Call {
        self.call("DELETE", path)
    }

    pub async fn read(&self, path: &str) -> Value {
        self.get(path).await.is(200).json()
    }

    pub async fn publish(&self, title: &str, tags: &[&str]) -> Value {
        self.post("/articles").json(draft(title, tags)).await.is(201).json()["article"].take()
    }

    pub async fn comment(&self, slug: &str, body: &str) -> Value {
        let call = self.post(&format!("/articles/{slug}/comments"));
        call.json(json!({ "comment": { "body": body } })).await.is(200).json()["comment"].take()
    }
}

pub fn registration(name: &str) -> Value {
    let email = format!("{name}@example.com");
    json!({ "user": { "username": name, "email": email, "password": PASSWORD } })
}

pub fn draft(title: &str, tags: &[&str]) -> Value {
    json!({ "article": { "title": title, "description": "In short", "body": "At length", "tagList": tags } })
}

pub fn profile(name: &str, following: bool) -> Value {
    json!({ "username": name, "bio": "", "image": "", "following": following })
}

/// Asserts the status, RealWorld's shape of an error, and that a message holds these words.
#[track_caller]
pub fn assert_refused(reply: &Reply, status: u16, words: &str) {
    assert_eq!(reply.is(status).header("content-type"), "application/json");
    let body = reply.json();
    let messages: Vec<String> = serde_json::from_value(body["errors"]["body"].clone()).unwrap();
    assert_eq!(body, json!({ "errors": { "body": messages } }));
    assert!(messages.iter().any(|message| message.contains(words)), "no {words:?} in {body}");
}

#[track_caller]
pub fn assert_timestamp(value: &Value) {
    let shape = value.as_str().unwrap().replace(|c: char| c.is_ascii_digit(), "0");
    assert_eq!(shape, "0000-00-00T00:00:00.000Z", "{value}");
}
