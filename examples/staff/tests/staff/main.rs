//! The built program, driven over a real socket.

mod access;
mod audit;
mod employees;
mod logout;
mod openapi;
mod operations;
mod pages;
mod released;
#[cfg(feature = "services")]
mod services;
mod serving;
mod start;

use std::process::Command;

use axum_mvc_tests::{Client, Process, Reply};
use serde_json::{Value, json};
use tempfile::TempDir;

const PASSWORD: &str = "a password for tests";
const API_KEY: &str = "a key for tests";
const PNG: &[u8] = include_bytes!("../browser/photo.png");

/// A folder for the database, which outlives a restart.
struct Home(TempDir);

impl Home {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn command(&self) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_staff"));
        command.env_clear().env("STAFF_LOG", "warn").current_dir(&self.0);
        command.env("STAFF_PASSWORD", PASSWORD).env("STAFF_API_KEY", API_KEY);
        command
    }

    fn start(&self) -> Process {
        Process::start(&mut self.command())
    }
}

async fn token(client: &Client, username: &str) -> String {
    let sent = json!({ "username": username, "password": PASSWORD });
    client.post("/api/login").json(sent).await.is(200).json()["token"].as_str().unwrap().to_owned()
}

/// Logs in on the page, and gives the `Cookie` header.
async fn session(client: &Client, username: &str) -> String {
    let form = format!("username={username}&password={}", PASSWORD.replace(' ', "+"));
    cookie(client.post("/login").form(&form).await.is(303))
}

fn cookie(reply: &Reply) -> String {
    reply.header("set-cookie").split(';').next().unwrap().to_owned()
}

fn employee(name: &str, email: &str) -> Value {
    json!({ "name": name, "email": email, "department": "Legal", "hired_on": "2025-02-03" })
}
