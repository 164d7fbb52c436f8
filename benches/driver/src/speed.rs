//! The cost of a request, on each framework.

use anyhow::Result;

use crate::{
    server,
    workload::{self, FRAMEWORKS, Workload},
};

pub fn heading() {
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
