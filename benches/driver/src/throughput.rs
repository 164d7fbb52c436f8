//! Requests a second under wrk, on each framework.

use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::{
    server::Server,
    speed::{heading, median},
    workload::{self, FRAMEWORKS, Workload},
};

const ROUNDS: usize = 11;

/// The frameworks take turns within each round, so that a drift of the machine hits them alike.
/// axum also goes last, which shows how far the same code differs from itself.
pub fn run() -> Result<()> {
    println!(
        "Requests a second (quartiles) / 99th percentile, as ratios to axum: the median of {ROUNDS} \
         rounds. The last cell is axum again."
    );
    heading();
    for workload in workload::all()? {
        let frameworks = || workload.frameworks.iter().chain(&FRAMEWORKS[..1]);
        let round = |_| frameworks().map(|own| wrk(own, &workload)).collect::<Result<Vec<_>>>();
        let rounds = (0..ROUNDS).map(round).collect::<Result<Vec<_>>>()?;
        let of_axum = |figure: usize| median(rounds.iter().map(|round| round[0][figure]).collect());
        print!("| {} | {:.0} / {:.2} ms |", workload.name, of_axum(0), of_axum(1));
        for at in 1..frameworks().count() {
            let [rates, latencies] = [0, 1].map(|figure| {
                let ratios = rounds.iter().map(|round| round[at][figure] / round[0][figure]);
                let mut ratios: Vec<_> = ratios.collect();
                ratios.sort_by(f64::total_cmp);
                [1, 2, 3].map(|quarter| ratios[ROUNDS * quarter / 4])
            });
            print!(" {:.2} ({:.2}–{:.2}) / {:.2} |", rates[1], rates[0], rates[2], latencies[1]);
        }
        println!();
    }
    Ok(())
}

/// Requests a second, and the 99th percentile in milliseconds.
fn wrk(framework: &str, workload: &Workload) -> Result<[f64; 2]> {
    let server = Server::start(&["taskset", "-c", "0"], framework, workload.settings)?;
    let mut wrk = Command::new("taskset");
    wrk.args(["-c", "1", "wrk", "-t1", "-c32", "-d1s", "--latency"])
        .args(workload.headers.iter().flat_map(|header| ["-H", header]));
    let output = wrk
        .arg(format!("http://127.0.0.1:{}{}", server.port, workload.path))
        .output()
        .context("wrk cannot be started")?;
    let report = String::from_utf8(output.stdout)?;
    ensure!(
        !report.contains("Non-2xx") && !report.contains("Socket errors"),
        "{framework} failed:\n{report}"
    );
    let field = |label| {
        report
            .lines()
            .find_map(|line| line.trim().strip_prefix(label))
            .map(str::trim)
            .context("wrk's report is incomplete")
    };
    let latency = field("99%")?;
    let units = [("us", 0.001), ("ms", 1.0), ("s", 1000.0)];
    let (number, scale) = units
        .into_iter()
        .find_map(|(unit, scale)| Some((latency.strip_suffix(unit)?, scale)))
        .context("no unit")?;
    Ok([field("Requests/sec:")?.parse()?, number.parse::<f64>()? * scale])
}
