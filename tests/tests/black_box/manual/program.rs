//! Runs a page's `main` in a process of its own, since it reads the environment, takes over the
//! signals, and may install a logger and a recorder of metrics.

use std::{
    env,
    io::{self, BufRead, BufReader, Read},
    net::SocketAddr,
    process::{Child, Command, Stdio},
    thread,
};

const PART: &str = "MANUAL_PROGRAM";

/// In the new process, the name that was given to [`Program::start`].
pub fn asked_for() -> Option<String> {
    env::var(PART).ok()
}

/// Killed when this is dropped.
pub struct Program {
    pub address: SocketAddr,
    child: Child,
}

impl Program {
    /// Runs the calling test again, with these variables. An early end gives its error output.
    pub fn start(name: &str, variables: &[(&str, &str)]) -> Result<Self, String> {
        let mut child = Command::new(env::current_exe().unwrap())
            .args(["--exact", thread::current().name().unwrap(), "--nocapture"])
            .env(PART, name)
            .envs(variables.iter().copied())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut output = BufReader::new(child.stdout.take().unwrap());
        let address = output.by_ref().lines().find_map(|line| {
            Some(line.unwrap().split_once("listening on http://")?.1.parse().unwrap())
        });
        let Some(address) = address else {
            return Err(String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap());
        };
        thread::spawn(move || io::copy(&mut output, &mut io::sink()));
        Ok(Self { address, child })
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
