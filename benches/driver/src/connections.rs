//! What `App::serve` does with many connections: idle ones, stalled ones, and at SIGTERM.

use std::{
    process::Command,
    sync::atomic::{AtomicU64, Ordering::Relaxed},
    thread::{self, sleep},
    time::{Duration, Instant},
};

use anyhow::{Result, anyhow, ensure};

use crate::{
    http::{Connection, post, request},
    server::Server,
};

const MANY: usize = 5_000;
const CLIENTS: usize = 64;
const ROUNDS: usize = 10;

/// What a connection sends before it stalls, and the default limit in seconds that ends it.
const STALLS: [(&str, &str, u64); 4] = [
    ("silent", "", 30),
    ("half a head", "GET /group0/part0/1 HTTP/1.1\r\nHo", 30),
    (
        "half a body",
        "POST /json HTTP/1.1\r\nContent-Type: application/json\r\nContent-Length: 9\r\n\r\n[",
        60,
    ),
    ("idle", "GET /group0/part0/1 HTTP/1.1\r\n\r\n", 75),
];

pub fn run() -> Result<()> {
    // The servers inherit the limit.
    let limit = ["--nofile=8192:", "--pid", &std::process::id().to_string()];
    ensure!(Command::new("prlimit").args(limit).status()?.success(), "too few descriptors");
    let axum = idle_bytes("on_axum", &[])?;
    let ours = idle_bytes("on_axum_mvc", &[])?;
    let ratio = ours as f64 / axum as f64;
    println!("Bytes per idle connection: axum::serve {axum}, App::serve {ours} ({ratio:.2}).");
    stalled()?;
    let finished = (0..ROUNDS).map(|_| terminated_under_load()).sum::<Result<u64>>()?;
    println!("SIGTERM under load, {ROUNDS} times: {finished} requests begun, and none lost.");
    terminated_when_quiet()
}

fn idle_bytes(binary: &str, settings: &[(&str, &str)]) -> Result<u64> {
    let server = Server::start(&[], binary, settings)?;
    let idle = |_| {
        let mut connection = server.connect()?;
        connection.expect(&request("GET", "/hello", &[], b""), 200)?;
        Ok(connection)
    };
    let (_warm, before) = (idle(0)?, server.memory("VmRSS")?);
    let _open = (0..MANY).map(idle).collect::<Result<Vec<_>>>()?;
    Ok((server.memory("VmRSS")? - before) * 1024 / MANY as u64)
}

fn check_answer(connection: &mut Connection, number: u64) -> Result<()> {
    let answer =
        connection.expect(&request("GET", &format!("/group0/part0/{number}"), &[], b""), 200)?;
    ensure!(answer.body == number.to_string(), "{number} was answered with {answer:?}");
    Ok(())
}

fn stalled() -> Result<()> {
    let server = Server::start(&[], "stressed", &[])?;
    let (mut good, mut answers, mut open) = (server.connect()?, 0, Vec::new());
    for kind in (0..STALLS.len()).cycle().take(MANY) {
        let (opened, mut connection) = (Instant::now(), server.connect()?);
        connection.write(STALLS[kind].1.as_bytes())?;
        open.push((kind, opened, connection));
        // Keeps the backlog from overflowing, which would delay a connection by a second.
        check_answer(&mut good, 0)?;
    }
    let (start, mut lifetimes) = (Instant::now(), STALLS.map(|_| Vec::new()));
    while !open.is_empty() {
        ensure!(start.elapsed().as_secs() < 90, "{} connections are still open", open.len());
        for _ in 0..100 {
            answers += 1;
            check_answer(&mut good, answers)?;
        }
        check_answer(&mut server.connect()?, answers)?;
        for (kind, opened, _) in open.extract_if(.., |(.., connection)| connection.is_closed()) {
            lifetimes[kind].push(opened.elapsed().as_secs_f64());
        }
        sleep(Duration::from_millis(200));
    }
    println!("Beside {MANY} stalled connections, all {answers} answers were right. Closed after:");
    for ((name, _, limit), mut lifetimes) in STALLS.into_iter().zip(lifetimes) {
        lifetimes.sort_by(f64::total_cmp);
        let (first, last) = (lifetimes[0], lifetimes[lifetimes.len() - 1]);
        println!("- {name}: {first:.1} to {last:.1} s");
        ensure!(first >= limit as f64, "one was closed before its limit of {limit} s");
    }
    Ok(())
}

/// Each client sends requests back to back, until it is told that its connection closes. Any that
/// it has sent must be answered.
fn terminated_under_load() -> Result<u64> {
    let server = Server::start(&[], "stressed", &[])?;
    let connections = (0..CLIENTS).map(|_| server.connect()).collect::<Result<Vec<_>>>()?;
    let (begun, body) = (AtomicU64::new(0), post("/json", "application/json", br#"[{"x":7}]"#));
    let client = |mut connection: Connection| loop {
        begun.fetch_add(1, Relaxed);
        let answer = connection.expect(&body, 200)?;
        ensure!(answer.body == "7", "a wrong answer: {answer:?}");
        if answer.closes {
            return Ok(());
        }
    };
    thread::scope(|scope| {
        let clients: Vec<_> =
            connections.into_iter().map(|own| scope.spawn(move || client(own))).collect();
        sleep(Duration::from_millis(500));
        ensure!(server.terminate()?.success(), "the server did not end cleanly");
        clients
            .into_iter()
            .try_for_each(|own| own.join().map_err(|_| anyhow!("a client panicked"))?)
    })?;
    Ok(begun.into_inner())
}

fn terminated_when_quiet() -> Result<()> {
    let server = Server::start(&[], "stressed", &[])?;
    let open = |path: &str| {
        let mut connection = server.connect()?;
        connection.expect(&request("GET", path, &[], b""), 200)?;
        Ok(connection)
    };
    let _idle = (0..MANY / 2).map(|_| open("/group0/part0/1")).collect::<Result<Vec<_>>>()?;
    let streams = (0..MANY / 2).map(|_| open("/events")).collect::<Result<Vec<_>>>()?;
    let start = Instant::now();
    ensure!(server.terminate()?.success(), "the server did not end cleanly");
    let took = start.elapsed();
    for stream in streams {
        ensure!(stream.rest()?.ends_with("0\r\n\r\n"), "an event stream was cut off");
    }
    println!("With {MANY} idle connections and quiet event streams, SIGTERM took {took:.2?}.");
    ensure!(took < Duration::from_secs(2), "that is over two seconds");
    Ok(())
}
