//! Against real servers, which each test starts on a free loopback port.

mod oidc;
mod redis;
mod redis_acl;
mod redis_cluster;
mod redis_rate_limit;
mod redis_sentinel;
mod redis_server;
mod redis_tls;
mod replica;

use std::{process::Stdio, time::Duration};

use tokio::{
    io::{AsyncBufReadExt, BufReader, Lines},
    process::{Child, ChildStdout, Command},
    time::timeout,
};

/// Only so that a test which would hang fails instead.
const PATIENCE: Duration = Duration::from_secs(60);

/// A child process, until this is dropped.
struct Process {
    child: Child,
    output: Lines<BufReader<ChildStdout>>,
}

impl Process {
    fn start(command: &mut Command) -> Self {
        let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).kill_on_drop(true).spawn();
        let mut child = child.unwrap_or_else(|error| panic!("{command:?} cannot start: {error}"));
        Self { output: BufReader::new(child.stdout.take().unwrap()).lines(), child }
    }

    /// The next line of output that holds these words; `None` if the process ends first.
    async fn line_with(&mut self, words: &str) -> Option<String> {
        loop {
            let line = timeout(PATIENCE, self.output.next_line()).await.unwrap().unwrap()?;
            if line.contains(words) {
                return Some(line);
            }
        }
    }
}
