//! Runs the measurements that `docs/performance.md` reports: all of them, or those named.

mod build_time;
mod connections;
mod endurance;
mod http;
mod rate_limit;
mod server;
mod size;
mod speed;
mod throughput;
mod workload;

use anyhow::{Result, bail, ensure};

type Measurement = (&'static str, fn() -> Result<()>);

const MEASUREMENTS: [Measurement; 7] = [
    ("instructions", speed::instructions),
    ("throughput", throughput::run),
    ("size", size::run),
    ("build-time", build_time::run),
    ("connections", connections::run),
    ("rate-limit", rate_limit::run),
    ("endurance", endurance::run),
];

fn main() -> Result<()> {
    let wanted: Vec<String> = std::env::args().skip(1).collect();
    if let Some(unknown) =
        wanted.iter().find(|name| MEASUREMENTS.iter().all(|(own, _)| own != name))
    {
        bail!("`{unknown}` is none of: {}", MEASUREMENTS.map(|(name, _)| name).join(", "));
    }
    let built = server::cargo(&server::root())
        .args(["build", "--release", "--workspace", "--bins"])
        .status()?;
    ensure!(built.success(), "the servers do not build");
    workload::check_equal_answers()?;
    for (name, measure) in MEASUREMENTS {
        if wanted.is_empty() || wanted.iter().any(|own| own == name) {
            println!("\n## {name}");
            measure()?;
        }
    }
    Ok(())
}
