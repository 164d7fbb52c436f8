//! A rate limit under a flood of client addresses.

use std::net::Ipv4Addr;

use anyhow::Result;

use crate::{http::request, server::Server};

const ADDRESSES: u32 = 1_000_000;

pub fn run() -> Result<()> {
    let server = Server::start(&[], "on_axum_mvc", &[("LIMITED", "1")])?;
    let mut connection = server.connect()?;
    let from = |number: u32| {
        let address = Ipv4Addr::from_bits(0x0a00_0000 + number);
        request("GET", "/hello", &[format!("X-Forwarded-For: {address}")], b"")
    };
    for status in [200, 200, 200, 429] {
        connection.expect(&from(0), status)?;
    }
    let mut memory = vec![server.memory("VmRSS")?];
    for number in 1..=ADDRESSES {
        connection.expect(&from(number), 200)?;
        if number % (ADDRESSES / 10) == 0 {
            connection.expect(&from(0), 429)?;
            memory.push(server.memory("VmRSS")?);
        }
    }
    println!("{ADDRESSES} new addresses were served, and the limited one stayed limited.");
    println!("Resident KiB at the start and after each tenth: {memory:?}");
    Ok(())
}
