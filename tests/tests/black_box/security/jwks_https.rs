//! A provider's keys, over TLS.

use std::{io, net::SocketAddr, sync::Arc};

use axum::serve::Listener;
use axum_mvc::{Jwks, prelude::*};
use rustls::{
    ServerConfig,
    crypto::ring,
    pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject},
};
use serde_json::json;
use tokio::net::{TcpListener, TcpStream};
use tokio_rustls::{TlsAcceptor, server::TlsStream};

use super::{authority::Authority, provider::*};

struct TlsListener(TcpListener, TlsAcceptor);

impl Listener for TlsListener {
    type Addr = SocketAddr;
    type Io = TlsStream<TcpStream>;

    async fn accept(&mut self) -> (Self::Io, SocketAddr) {
        loop {
            let (stream, peer) = self.0.accept().await.unwrap();
            if let Ok(stream) = self.1.accept(stream).await {
                return (stream, peer);
            }
        }
    }

    fn local_addr(&self) -> io::Result<SocketAddr> {
        self.0.local_addr()
    }
}

async fn provider((certificate, key): (String, String), answer: Answer) -> Provider {
    let chain = vec![CertificateDer::from_pem_slice(certificate.as_bytes()).unwrap()];
    let key = PrivateKeyDer::from_pem_slice(key.as_bytes()).unwrap();
    #[allow(deprecated)]
    let config = ServerConfig::builder_with_provider(ring::default_provider().into());
    let config = config
        .with_safe_default_protocol_versions()
        .unwrap()
        .with_no_client_auth()
        .with_single_cert(chain, key);
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    Provider::on(TlsListener(listener, Arc::new(config.unwrap()).into()), "https", answer)
}

#[tokio::test]
async fn keys_are_discovered_and_a_redirect_is_followed() {
    let (authority, key) = (Authority::new(), Key::new("ed25519"));
    let provider = provider(authority.issue("127.0.0.1"), key.alone()).await;
    let token = key.token(json!({ "iss": provider.issuer }));
    for keys in [Jwks::discover(&provider.issuer), Jwks::url(format!("{}/moved", provider.issuer))]
    {
        let client = client(keys.timeout(NEVER).root_certificates(authority.pem()));
        assert_eq!(client.get("/me").bearer(&token).await.ok(), "ada");
    }
}

#[tokio::test]
async fn a_certificate_of_another_authority_or_for_another_name_gives_no_keys() {
    let (authority, key) = (Authority::new(), Key::new("ed25519"));
    let genuine = provider(authority.issue("127.0.0.1"), key.alone()).await;
    let misnamed = provider(authority.issue("other.invalid"), key.alone()).await;
    for keys in [
        genuine.jwks(),
        genuine.jwks().root_certificates(Authority::new().pem()),
        misnamed.jwks().root_certificates(authority.pem()),
    ] {
        client(keys).get("/me").bearer(&key.token(json!({}))).await.is(503);
    }
    assert_eq!((genuine.fetches(), misnamed.fetches()), (0, 0));
}

#[test]
fn root_certificates_that_cannot_be_read_are_an_error_in_the_settings() {
    let keys = Jwks::url("https://id.invalid/keys").root_certificates("roots.pem");
    assert!(Jwt::jwks(keys).unwrap_err().to_string().contains("no certificate in PEM"));
}
