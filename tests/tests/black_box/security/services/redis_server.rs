//! One `redis-server`, in any role.

use std::{io, net::TcpListener};

use axum_mvc::RedisStore;
use tempfile::TempDir;
use tokio::{
    io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader},
    net::TcpStream,
    process::Command,
};

use super::Process;
use crate::security::provider::eventually;

pub struct Redis {
    process: Process,
    pub port: u16,
    pub tls_port: u16,
    pub bus_port: u16,
    data: TempDir,
}

impl Redis {
    pub async fn start() -> Self {
        Self::with("").await
    }

    /// With these further lines of configuration, where `TLS_PORT` and `BUS_PORT` are free ports.
    pub async fn with(settings: &str) -> Self {
        // Another test may take a port before the server does.
        for _ in 0..5 {
            let free = [(); 3].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
            let [port, tls_port, bus_port] = free.map(|free| free.local_addr().unwrap().port());
            let data = tempfile::tempdir().unwrap();
            let settings = format!(
                "bind 127.0.0.1\nport {port}\nsave \"\"\nrepl-diskless-sync-delay 0\n{}\n",
                settings
                    .replace("TLS_PORT", &tls_port.to_string())
                    .replace("BUS_PORT", &bus_port.to_string())
            );
            std::fs::write(data.path().join("redis.conf"), settings).unwrap();
            if let Some(process) = Self::run(&data).await {
                return Self { process, port, tls_port, bus_port, data };
            }
        }
        panic!("redis-server did not start");
    }

    async fn run(data: &TempDir) -> Option<Process> {
        let settings = data.path().join("redis.conf");
        let is_sentinel = std::fs::read_to_string(&settings).unwrap().contains("sentinel monitor");
        let mut command = Command::new("redis-server");
        command.arg(settings).args(is_sentinel.then_some("--sentinel")).current_dir(data);
        let ready = if is_sentinel { "+monitor" } else { "Ready to accept connections" };
        let mut process = Process::start(&mut command);
        process.line_with(ready).await.map(|_| process)
    }

    pub async fn stop(&mut self) {
        self.ask("SAVE").await;
        self.kill().await;
    }

    pub async fn kill(&mut self) {
        self.process.child.kill().await.unwrap();
    }

    /// Its connections stay open, and nothing answers.
    pub async fn freeze(&self) {
        let signal = format!("kill -STOP {}", self.process.child.id().unwrap());
        assert!(Command::new("sh").args(["-c", &signal]).status().await.unwrap().success());
    }

    pub async fn restart(&mut self) {
        self.process = Self::run(&self.data).await.expect("it did not start again");
    }

    pub fn url(&self) -> String {
        format!("redis://127.0.0.1:{}", self.port)
    }

    pub fn store(&self, namespace: &str) -> RedisStore {
        RedisStore::new(&self.url(), namespace).unwrap()
    }

    /// For a command whose answer is a text, or a number.
    pub async fn ask(&self, command: &str) -> String {
        self.try_ask(command).await.unwrap_or_else(|answer| panic!("{command}: {answer}"))
    }

    /// A sentinel closes a server's connections when it changes the server's role.
    async fn try_ask(&self, command: &str) -> io::Result<String> {
        let mut stream = BufReader::new(TcpStream::connect(("127.0.0.1", self.port)).await?);
        stream.write_all(format!("{command}\r\n").as_bytes()).await?;
        let mut first = String::new();
        stream.read_line(&mut first).await?;
        match first.trim_end().split_at_checked(1) {
            None | Some(("-", _) | ("$", "-1")) => Err(io::Error::other(first)),
            Some(("$", length)) => {
                let mut text = String::new();
                stream.take(length.parse().unwrap()).read_to_string(&mut text).await?;
                Ok(text)
            }
            Some((_, rest)) => Ok(rest.to_owned()),
        }
    }

    pub async fn seconds_left(&self, key: &str) -> i64 {
        self.ask(&format!("TTL {key}")).await.parse().unwrap()
    }

    /// Waits until the answer to a command holds these words.
    pub async fn says(&self, command: &str, words: &str) {
        eventually(async || self.try_ask(command).await.is_ok_and(|text| text.contains(words)))
            .await;
    }

    /// Waits until this replica has all that its master has so far.
    pub async fn catches_up_with(&self, master: &Self) {
        let offset = async |server: &Self| {
            let info = server.ask("INFO replication").await;
            let offset = info.lines().find_map(|line| line.strip_prefix("master_repl_offset:"));
            offset.unwrap().parse::<u64>().unwrap()
        };
        self.says("INFO replication", "master_link_status:up").await;
        let wanted = offset(master).await;
        eventually(async || offset(self).await >= wanted).await;
    }
}
