//! The cost of a request, on each framework.

use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::{
    server::{self, Server},
    workload::{self, FRAMEWORKS, Workload},
};

const ROUNDS: usize = 5;

fn heading() {
    println!("| workload | {} |", FRAMEWORKS.map(|name| name[3..].replace('_', "-")).join(" | "));
    println!("|{}", " --- |".repeat(FRAMEWORKS.len() + 1));
}

pub fn instructions() -> Result<()> {
    heading();
    for workload in workload::all()? {
        let count = |framework| {
            server::instructions(framework, workload.settings, &workload.request(), 500)
        };
        let counts = workload.frameworks.iter().copied().map(count).collect::<Result<Vec<_>>>()?;
        let cells: Vec<_> = counts
            .iter()
            .map(|own| format!("{own} ({:.2})", *own as f64 / counts[0] as f64))
            .collect();
        println!("| {} | {} |", workload.name, cells.join(" | "));
    }
    let [plain, bind, secured, ..] = workload::all()?;
    let mut cross_origin = Workload { name: "bind with an Origin", ..bind.clone() };
    cross_origin.headers.push("Origin: https://elsewhere.example".into());
    // Hand-written axum heeds only LOG and PRODUCTION.
    for (workload, setting) in [
        (&plain, "AXUM_SERVE"),
        (&bind, "AXUM_SERVE"),
        (&secured, "AXUM_SERVE"),
        (&bind, "LOG"),
        (&bind, "SESSIONS"),
        (&bind, "CORS"),
        (&cross_origin, "CORS"),
        (&bind, "PRODUCTION"),
    ] {
        let count = |framework| {
            server::instructions(framework, &[(setting, "1")], &workload.request(), 500)
        };
        let (axum, ours) = (count("on_axum")?, count("on_axum_mvc")?);
        println!(
            "{}, {setting}: {ours} ({:.2} of {axum})",
            workload.name,
            ours as f64 / axum as f64
        );
    }
    Ok(())
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The frameworks take turns within each round, so that a drift of the machine hits them alike.
pub fn throughput() -> Result<()> {
    println!(
        "Requests a second / 99th percentile, as ratios to axum: the median of {ROUNDS} rounds."
    );
    heading();
    for workload in workload::all()? {
        let round = |_| {
            workload
                .frameworks
                .iter()
                .map(|framework| wrk(framework, &workload))
                .collect::<Result<Vec<_>>>()
        };
        let rounds = (0..ROUNDS).map(round).collect::<Result<Vec<_>>>()?;
        let cell = |at: usize| {
            let ratio = |figure: usize| {
                median(rounds.iter().map(|round| round[at][figure] / round[0][figure]).collect())
            };
            let own =
                |figure: usize| median(rounds.iter().map(|round| round[at][figure]).collect());
            if at == 0 {
                format!("{:.0} / {:.2} ms", own(0), own(1))
            } else {
                format!("{:.2} / {:.2}", ratio(0), ratio(1))
            }
        };
        println!(
            "| {} | {} |",
            workload.name,
            (0..workload.frameworks.len()).map(cell).collect::<Vec<_>>().join(" | ")
        );
    }
    Ok(())
}

/// Requests a second, and the 99th percentile in milliseconds.
fn wrk(framework: &str, workload: &Workload) -> Result<[f64; 2]> {
    let server = Server::start(&[], framework, workload.settings)?;
    let mut wrk = Command::new("wrk");
    wrk.args(["-t1", "-c32", "-d2s", "--latency"])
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
