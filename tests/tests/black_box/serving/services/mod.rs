//! Real peers: curl, Python, Node.js and nginx.

mod clients;
mod nginx;

use std::{fs, path::PathBuf};

use tokio::process::Command;

use super::support::Running;

const UPLOAD: usize = 12_000_000;

fn upload(server: &Running) -> PathBuf {
    let file = server.folder.path().join("upload");
    fs::write(&file, vec![b'x'; UPLOAD]).unwrap();
    file
}

/// What a command that must succeed prints.
async fn printed(command: &mut Command) -> String {
    let output = command.kill_on_drop(true).output().await.expect("run .ci/install");
    assert!(output.status.success(), "{command:?}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn curl() -> Command {
    let mut curl = Command::new("curl");
    curl.args(["--disable", "--silent", "--show-error", "--noproxy", "*", "--max-time", "60"]);
    curl
}
