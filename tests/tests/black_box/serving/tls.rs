//! HTTPS.

use std::{fs, io, path::Path, sync::Arc};

use axum_mvc::{Server, Tls};
use axum_mvc_tests::certify;
use rustls::{
    ClientConfig, RootCertStore,
    pki_types::{CertificateDer, pem::PemObject},
};
use tempfile::TempDir;
use tokio::{
    io::BufReader,
    time::{Instant, sleep},
};
use tokio_rustls::{TlsConnector, client::TlsStream};

use super::{
    site::{LARGE, site},
    support::{Duplex, Http1, Http2, Running, seconds, took},
};

/// The start of a record that holds a `ClientHello`.
const HALF_A_HANDSHAKE: &[u8] = b"\x16\x03\x01\x02\x00\x01";

async fn handshake(
    stream: Box<dyn Duplex>,
    trusted: &Path,
    protocol: &str,
) -> io::Result<TlsStream<Box<dyn Duplex>>> {
    let mut roots = RootCertStore::empty();
    roots.add(CertificateDer::from_pem_file(trusted).unwrap()).unwrap();
    #[allow(deprecated)]
    let mut config =
        ClientConfig::builder_with_provider(rustls::crypto::ring::default_provider().into())
            .with_safe_default_protocol_versions()
            .unwrap()
            .with_root_certificates(roots)
            .with_no_client_auth();
    config.alpn_protocols = vec![protocol.into()];
    let connector = TlsConnector::from(Arc::new(config));
    let stream = connector.connect("localhost".try_into().unwrap(), stream).await?;
    assert_eq!(stream.get_ref().1.alpn_protocol(), Some(protocol.as_bytes()));
    Ok(stream)
}

async fn https(server: &Running, trusted: &Path) -> io::Result<Http1> {
    let stream = handshake(server.connect().await, trusted, "http/1.1").await?;
    Ok(Http1(BufReader::new(Box::new(stream))))
}

fn secured(chain: &Path, key: &Path) -> Server {
    Server::new(site()).tls(Tls::from_pem_files(chain, key).unwrap())
}

#[tokio::test]
async fn both_protocols_are_offered_and_the_origin_is_https() {
    let folder = TempDir::new().unwrap();
    let (chain, key) = certify(folder.path(), "site");
    let server = Running::on_tcp(secured(&chain, &key)).await;
    let expected = "https://example.com for 127.0.0.1";
    assert_eq!(https(&server, &chain).await.unwrap().get("/where").await.body, expected);
    let stream = handshake(server.connect().await, &chain, "h2").await.unwrap();
    assert_eq!(Http2::over(stream).await.get("/where").await, expected);
}

#[tokio::test]
async fn a_reload_drops_no_connection_and_a_failed_one_changes_nothing() {
    let folder = TempDir::new().unwrap();
    let [old, new] = ["old", "new"].map(|name| certify(folder.path(), name));
    let (chain, key) = (folder.path().join("chain.pem"), folder.path().join("key.pem"));
    fs::copy(&old.0, &chain).and(fs::copy(&old.1, &key)).unwrap();
    let tls = Tls::from_pem_files(&chain, &key).unwrap();
    let server = Running::on_tcp(Server::new(site()).tls(tls.clone())).await;
    let mut open = https(&server, &old.0).await.unwrap();

    fs::copy(&new.0, &chain).unwrap();
    assert!(tls.reload().unwrap_err().to_string().contains("key.pem` is not that of"));
    assert_eq!(https(&server, &old.0).await.unwrap().get("/hello").await.body, "hello");

    fs::copy(&new.1, &key).unwrap();
    tls.reload().unwrap();
    assert!(https(&server, &old.0).await.is_err());
    assert_eq!(https(&server, &new.0).await.unwrap().get("/hello").await.body, "hello");
    assert_eq!(open.get("/hello").await.body, "hello");
}

#[test]
fn a_bad_file_is_named() {
    let folder = TempDir::new().unwrap();
    let file = |name: &str| folder.path().join(name);
    let pem = |label| format!("-----BEGIN {label}-----\nAAAA\n-----END {label}-----\n");
    let (chain, key) = certify(folder.path(), "a");
    certify(folder.path(), "b");
    fs::create_dir(file("folder")).unwrap();
    fs::write(file("bad.crt"), pem("CERTIFICATE")).unwrap();
    fs::write(file("bad.key"), pem("PRIVATE KEY")).unwrap();
    for (chain, key, words) in [
        ("none.crt", "a.key", "none.crt` cannot be read"),
        ("a.crt", "none.key", "none.key` cannot be read"),
        ("a.crt", "folder", "folder` cannot be read"),
        ("b.key", "a.key", "b.key` is not a chain"),
        ("a.crt", "b.crt", "b.crt` is not a private key"),
        ("a.crt", "b.key", "b.key` is not that of the first certificate in"),
        ("bad.crt", "a.key", "bad.crt` cannot be used"),
        ("a.crt", "bad.key", "bad.key` cannot be used"),
    ] {
        let error = Tls::from_pem_files(file(chain), file(key)).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
    fs::write(file("both"), [fs::read(key).unwrap(), fs::read(chain).unwrap()].concat()).unwrap();
    Tls::from_pem_files(file("both"), file("both")).unwrap();
}

#[tokio::test]
async fn plain_http_and_broken_handshakes_cost_the_others_nothing() {
    let folder = TempDir::new().unwrap();
    let (chain, key) = certify(folder.path(), "site");
    let server = Running::on_tcp(secured(&chain, &key)).await;
    let mut stalled = server.http1().await;
    stalled.send(HALF_A_HANDSHAKE).await;
    let answer = server.http1().await.get("/hello").await;
    assert_eq!((answer.status, &*answer.body), (400, "This port speaks only HTTPS.\n"));
    server.http1().await.send(b"\x16\x03\x01\0\x04\xff\0\0\0").await.rest().await;
    assert_eq!(https(&server, &chain).await.unwrap().get("/hello").await.body, "hello");
}

#[tokio::test(start_paused = true)]
async fn the_handshake_and_the_first_head_share_one_limit() {
    let folder = TempDir::new().unwrap();
    let (chain, key) = certify(folder.path(), "site");
    let mut server = Running::on_unix(secured(&chain, &key));
    let (start, late) = (Instant::now(), server.connect().await);
    let mut stalled = server.http1().await;
    stalled.send(HALF_A_HANDSHAKE).await;
    sleep(seconds(20)).await;
    let late = handshake(late, &chain, "http/1.1").await.unwrap();
    for mut client in [stalled, Http1(BufReader::new(Box::new(late)))] {
        client.rest().await;
        took(start, 30.0..31.0);
    }

    let mut unread = https(&server, &chain).await.unwrap();
    unread.ask("/large").await;
    sleep(seconds(61)).await;
    assert!(unread.rest().await.len() < LARGE);

    let mut stalled = server.http1().await;
    stalled.send(HALF_A_HANDSHAKE).await;
    let start = server.stop();
    server.ended().await;
    took(start, 0.0..1.0);
}
