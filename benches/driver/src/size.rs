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
        "| request | instructions | ten times the size | heap KiB | ten times the size | resident KiB | ten times the size |\n|{}",
        " --- |".repeat(7)
    );
    for (name, path, value) in [
        ("900 indexed form fields", "/rows", "1"),
        ("the same, all wrong", "/checked", "x"),
        ("the same in a flattened struct", "/flattened", "1"),
        ("the same in a flattened struct, all wrong", "/flattened", "x"),
    ] {
        growth(name, |scale| {
            let fields: Vec<_> =
                (0..900 * scale).map(|at| format!("rows[{at:04}].x={value}")).collect();
            post(path, FORM, fields.join("&").as_bytes())
        })?;
    }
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
    let idle = peak_heap(&request(0))?;
    let heap = |scale| peak_heap(&request(scale)).map(|peak| peak.saturating_sub(idle));
    let (little, much) = (heap(1)?, heap(10)?);
    println!(
        "| {name} | {small} | {large} ({:.1}) | {little} | {much} ({:.1}) | {light} | {heavy} |",
        large as f64 / small as f64,
        much as f64 / little as f64,
    );
    Ok(())
}

/// The most that the process had allocated at once, in KiB, by massif's count.
fn peak_heap(request: &[u8]) -> Result<u64> {
    let file = server::root().join("target/massif.out");
    let output = format!("--massif-out-file={}", file.display());
    let massif =
        ["valgrind", "--quiet", "--tool=massif", "--peak-inaccuracy=0.1", "--depth=1", &output];
    let server = Server::start(&massif, "stressed", &[])?;
    server.connect()?.expect(request, 200)?;
    server.terminate()?;
    let profile = std::fs::read_to_string(file)?;
    let sizes =
        profile.lines().filter_map(|line| line.strip_prefix("mem_heap_B=")?.parse::<u64>().ok());
    Ok(sizes.max().unwrap_or(0) / 1024)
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
