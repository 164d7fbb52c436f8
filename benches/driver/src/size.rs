//! How cost grows with the application and with the request.

use anyhow::{Result, ensure};

use crate::{
    http::{post, request},
    server::{self, Server},
};

const FORM: &str = "application/x-www-form-urlencoded";

pub fn run() -> Result<()> {
    let call = request("GET", "/group0/part7/42", &[], b"");
    let few = server::instructions("stressed", &[("MAPPINGS", "10")], &call, 2000)?;
    let many = server::instructions("stressed", &[("MAPPINGS", "1000")], &call, 2000)?;
    println!(
        "Instructions a request: {few} with 10 mappings, {many} with 1,000 ({:.2})",
        many as f64 / few as f64
    );
    let build =
        server::command(&[], "stressed", &[("MAPPINGS", "1000"), ("BUILD_ONLY", "1")]).output()?;
    println!("build() of 1,000 mappings: {} ms", String::from_utf8(build.stdout)?.trim());

    let joined = |count: usize, item: fn(usize) -> String, separator| {
        (0..count).map(item).collect::<Vec<_>>().join(separator)
    };
    println!(
        "| request | instructions | ten times the size | added KiB | ten times the size |\n|{}",
        " --- |".repeat(5)
    );
    growth("900 indexed form fields", |scale| {
        post("/rows", FORM, joined(900 * scale, |at| format!("rows[{at:04}].x=1"), "&").as_bytes())
    })?;
    growth("900 form fields in a map", |scale| {
        post(
            "/map",
            FORM,
            joined(900 * scale, |at| format!("k{:04}=1", at * 7919 % 10_000), "&").as_bytes(),
        )
    })?;
    growth("160 kB of JSON", |scale| {
        post(
            "/json",
            "application/json",
            format!("[{}]", joined(20_000 * scale, |_| r#"{"x":1}"#.into(), ",")).as_bytes(),
        )
    })?;
    growth("a 3 MiB upload", |scale| upload((3 * scale) << 20))
}

pub fn upload(bytes: usize) -> Vec<u8> {
    let head = "--cut\r\nContent-Disposition: form-data; name=\"file\"; filename=\"a.bin\"\r\n\r\n";
    post(
        "/upload",
        "multipart/form-data; boundary=cut",
        &[head.as_bytes(), &vec![b'x'; bytes], b"\r\n--cut--\r\n"].concat(),
    )
}

fn growth(name: &str, request: impl Fn(usize) -> Vec<u8>) -> Result<()> {
    let cost = |scale| server::instructions("stressed", &[], &request(scale), 2);
    let memory = |scale| added_memory(&request(0), &request(scale));
    let (small, large, light, heavy) = (cost(1)?, cost(10)?, memory(1)?, memory(10)?);
    println!(
        "| {name} | {small} | {large} ({:.1}) | {light} | {heavy} |",
        large as f64 / small as f64
    );
    Ok(())
}

/// The rise of the peak resident memory. An empty request first brings the code in.
fn added_memory(empty: &[u8], request: &[u8]) -> Result<u64> {
    let server = Server::start(&[], "stressed", &[])?;
    let mut connection = server.connect()?;
    ensure!(connection.send(empty)?.status == 200, "an empty request is refused");
    let before = server.memory("VmRSS")?;
    connection.expect(request, 200)?;
    Ok(server.memory("VmHWM")?.saturating_sub(before))
}
