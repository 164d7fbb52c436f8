//! Five minutes of good, bad and over-limit requests under a memory cap, with every answer checked.

use std::{
    sync::atomic::{AtomicU64, Ordering::Relaxed},
    thread,
    time::{Duration, Instant},
};

use anyhow::{Result, anyhow, ensure};

use crate::{
    http::{Connection, post, request},
    server::Server,
    size::upload,
    workload::bearer,
};

const CONNECTIONS: usize = 256;
const SAMPLES: u32 = 10;
const BETWEEN_SAMPLES: Duration = Duration::from_secs(30);
const CAP: u64 = 256 << 20;
const TOKENS_A_TURN: u64 = 4;

pub fn run() -> Result<()> {
    let server = Server::start(&["prlimit", &format!("--data={CAP}")], "stressed", &[])?;
    let (turns, end) = (AtomicU64::new(0), Instant::now() + BETWEEN_SAMPLES * SAMPLES);
    let client = || {
        let mut connection = server.connect()?;
        while Instant::now() < end {
            turn(&server, &mut connection, turns.fetch_add(1, Relaxed))?;
        }
        Ok(())
    };
    let samples = thread::scope(|scope| {
        let clients: Vec<_> = (0..CONNECTIONS).map(|_| scope.spawn(client)).collect();
        let sample = |_| {
            thread::sleep(BETWEEN_SAMPLES);
            Ok(server.memory("VmRSS")? / 1024)
        };
        let samples: Result<Vec<u64>> = (0..SAMPLES).map(sample).collect();
        clients
            .into_iter()
            .try_for_each(|client| client.join().map_err(|_| anyhow!("a client panicked"))?)
            .and(samples)
    })?;
    let turns = turns.into_inner();
    println!(
        "No wrong answer, with {} distinct tokens and {turns} new sessions.",
        turns * TOKENS_A_TURN
    );
    println!("Resident MiB every {BETWEEN_SAMPLES:?}, under a cap of {}: {samples:?}", CAP >> 20);
    ensure!(turns * TOKENS_A_TURN >= 1_000_000, "this machine did not reach a million tokens");
    shut_down(server)
}

fn turn(server: &Server, connection: &mut Connection, number: u64) -> Result<()> {
    for subject in (0..TOKENS_A_TURN).map(|each| format!("user-{number}-{each}")) {
        let answer =
            connection.expect(&request("GET", "/me", &[bearer(&subject, "any")?], b""), 200)?;
        ensure!(answer.body == subject, "{subject} was taken for {answer:?}");
    }
    let cookie = connection
        .expect(&request("POST", &format!("/session?value={number}"), &[], b""), 200)?
        .cookie;
    let answer =
        connection.expect(&request("GET", "/session", &[format!("Cookie: {cookie}")], b""), 200)?;
    ensure!(answer.body == number.to_string(), "session {number} holds {answer:?}");
    match number % 1000 {
        0 => connection.expect(&upload(3 << 19), 200),
        1 => connection.expect(
            &post("/rows", "application/x-www-form-urlencoded", "a=1&".repeat(10_001).as_bytes()),
            400,
        ),
        // The server does not read such a body, so the connection is spent.
        2..=9 => server
            .connect()?
            .expect(&request("POST", "/json", &["Content-Length: 3000000".into()], b""), 413),
        10..=19 => connection.expect(
            &request("GET", "/me", &[format!("Authorization: Bearer {}", "x".repeat(17_000))], b""),
            400,
        ),
        kind if kind % 4 == 0 => {
            connection.expect(&request("GET", "/me", &[bearer("forged", "any")? + "x"], b""), 401)
        }
        kind if kind % 4 == 1 => {
            connection.expect(&post("/json", "application/json", b"[{\"x\":"), 400)
        }
        kind if kind % 4 == 2 => {
            connection.expect(&request("GET", "/group0/part0/many", &[], b""), 400)
        }
        _ => connection.expect(&request("GET", "/nowhere", &[], b""), 404),
    }
    .map(drop)
}

fn shut_down(server: Server) -> Result<()> {
    let connections = (0..CONNECTIONS).map(|_| server.connect()).collect::<Result<Vec<_>>>()?;
    thread::scope(|scope| {
        let slow = |mut connection: Connection| {
            scope.spawn(move || connection.expect(&request("GET", "/slow", &[], b""), 200))
        };
        let in_flight: Vec<_> = connections.into_iter().map(slow).collect();
        thread::sleep(Duration::from_secs(1));
        ensure!(server.terminate()?.success(), "the server did not end cleanly");
        in_flight
            .into_iter()
            .try_for_each(|call| call.join().map_err(|_| anyhow!("a client panicked"))?.map(drop))
    })?;
    println!("All {CONNECTIONS} requests in flight at SIGTERM were finished.");
    Ok(())
}
