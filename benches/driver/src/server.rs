//! Starting a server on loopback, and reading what it used.

use std::{
    fs,
    net::TcpListener,
    path::{Path, PathBuf},
    process::{Child, Command, ExitStatus},
    thread::sleep,
    time::Duration,
};

use anyhow::{Context, Result, bail};

use crate::{http::Connection, workload::SECRET};

pub type Settings<'a> = &'a [(&'a str, &'a str)];

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

pub fn cargo(folder: &Path) -> Command {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(folder).env("CARGO_TARGET_DIR", folder.join("target"));
    cargo
}

/// The binary, run under the `wrapper` command if there is one.
pub fn command(wrapper: &[&str], binary: &str, settings: Settings<'_>) -> Command {
    let binary = root().join("target/release").join(binary);
    let mut words = wrapper.iter().map(Path::new).chain([&*binary]);
    let mut command = Command::new(words.next().unwrap_or(&binary));
    command.args(words).env("SECRET", SECRET).envs(settings.iter().copied());
    command
}

pub struct Server {
    child: Child,
    pub port: u16,
}

impl Server {
    pub fn start(wrapper: &[&str], binary: &str, settings: Settings<'_>) -> Result<Self> {
        let port = TcpListener::bind("127.0.0.1:0")?.local_addr()?.port();
        let child = command(wrapper, binary, settings).env("PORT", port.to_string()).spawn();
        let server = Self {
            child: child.with_context(|| format!("{wrapper:?} {binary} cannot be started"))?,
            port,
        };
        for _ in 0..1200 {
            if server.connect().is_ok() {
                return Ok(server);
            }
            sleep(Duration::from_millis(50));
        }
        bail!("{binary} does not listen")
    }

    pub fn connect(&self) -> Result<Connection> {
        Connection::open(self.port)
    }

    /// A line of `/proc/<id>/status`, in KiB: `VmRSS` now, `VmHWM` at the peak.
    pub fn memory(&self, field: &str) -> Result<u64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.child.id()))?;
        let line =
            status.lines().find(|line| line.starts_with(field)).context("the server has ended")?;
        Ok(line.split_whitespace().nth(1).context("no figure")?.parse()?)
    }

    pub fn terminate(mut self) -> Result<ExitStatus> {
        Command::new("sh").args(["-c", &format!("kill -TERM {}", self.child.id())]).status()?;
        Ok(self.child.wait()?)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// The whole process's instructions for one request: the difference between a run of `count`
/// requests and one of three times as many, which cancels the start and the end.
pub fn instructions(
    binary: &str,
    settings: Settings<'_>,
    request: &[u8],
    count: u64,
) -> Result<u64> {
    let total = |requests: u64| -> Result<u64> {
        let file = root().join(format!("target/callgrind.{binary}.out"));
        let output = format!("--callgrind-out-file={}", file.display());
        // A start can differ from the next: the Prometheus exporter spins to calibrate its clock.
        let valgrind = ["valgrind", "--quiet", "--tool=callgrind", "--zero-before=listen", &output];
        let server = Server::start(&valgrind, binary, settings)?;
        let mut connection = server.connect()?;
        (0..requests).try_for_each(|_| connection.expect(request, 200).map(drop))?;
        drop(connection);
        server.terminate()?;
        let profile = fs::read_to_string(file)?;
        Ok(profile
            .lines()
            .find_map(|line| line.strip_prefix("summary: "))
            .context("the profile has no total")?
            .parse()?)
    };
    let few = total(count)?;
    Ok((total(3 * count)? - few) / (2 * count))
}
