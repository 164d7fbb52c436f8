//! Each client has a large upload refused twice, and then sends it with a token.

use axum_mvc::{Server, Tls};
use axum_mvc_tests::certify;
use tempfile::TempDir;
use tokio::process::Command;

use super::{UPLOAD, curl, printed, upload};
use crate::serving::{
    site::{site, token},
    support::Running,
};

#[tokio::test]
async fn curl_reads_the_refusal_on_each_protocol() {
    let folder = TempDir::new().unwrap();
    let (chain, key) = certify(folder.path(), "site");
    let clear = Running::on_tcp(site()).await;
    let tls = Tls::from_pem_files(&chain, key).unwrap();
    let encrypted = Running::on_tcp(Server::new(site()).tls(tls)).await;
    let (file, bearer) = (upload(&clear), format!("authorization: Bearer {}", token()));
    for (scheme, port, option, version) in [
        ("http", clear.port, "--http1.1", "1.1"),
        ("http", clear.port, "--http2-prior-knowledge", "2"),
        ("https", encrypted.port, "--http1.1", "1.1"),
        ("https", encrypted.port, "--http2", "2"),
    ] {
        for (path, header, body, status) in [
            ("private", "expect:", r#""status":401"#, 401),
            ("private", "expect: 100-continue", r#""status":401"#, 401),
            ("text", "expect:", r#""status":413"#, 413),
            ("private", &bearer, &UPLOAD.to_string(), 200),
        ] {
            let mut curl = curl();
            curl.args([option, "-H", header, "-H", "content-type: text/plain", "--cacert"])
                .arg(&chain);
            curl.args(["--data-binary", &format!("@{}", file.display())]);
            curl.args(["--write-out", " %{http_code} %{http_version}"]);
            let answer = printed(curl.arg(format!("{scheme}://127.0.0.1:{port}/{path}"))).await;
            assert!(answer.contains(body), "{curl:?}: {answer}");
            assert!(answer.ends_with(&format!(" {status} {version}")), "{curl:?}: {answer}");
        }
    }
}

const PYTHON: &str = r#"
import http.client, sys
connection = http.client.HTTPConnection("127.0.0.1", int(sys.argv[1]), timeout=60)
token = {"authorization": "Bearer " + sys.argv[2]}
for size in [12_000_000, 100_000]:
    for path, headers in [("/private", {}), ("/text", {}), ("/private", token)]:
        connection.request("POST", path, b"x" * size, {"content-type": "text/plain", **headers})
        answer = connection.getresponse()
        body = answer.read().decode()
        print(body if answer.status == 200 else answer.status)
"#;

const NODE: &str = r#"
const token = { authorization: `Bearer ${process.argv[2]}` };
for (const size of [12_000_000, 100_000]) {
  for (const [path, headers] of [["/private", {}], ["/text", {}], ["/private", token]]) {
    const url = `http://127.0.0.1:${process.argv[1]}${path}`;
    const answer = await fetch(url, { method: "POST", headers, body: "x".repeat(size) });
    const body = await answer.text();
    console.log(answer.ok ? body : `${answer.status}`);
  }
}
"#;

async fn uploads_with(interpreter: &mut Command) {
    let server = Running::on_tcp(site()).await;
    let answers = printed(interpreter.args([server.port.to_string(), token()])).await;
    assert_eq!(answers, "401\n413\n12000000\n401\n100000\n100000\n");
}

#[tokio::test]
async fn python_reads_the_refusal_and_retries() {
    uploads_with(Command::new("python3").args(["-c", PYTHON])).await;
}

#[tokio::test]
async fn node_reads_the_refusal_and_retries() {
    uploads_with(Command::new("node").args(["--input-type=module", "-e", NODE])).await;
}
