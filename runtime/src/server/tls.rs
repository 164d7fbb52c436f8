//! HTTPS, on rustls.

use std::{
    fmt, fs,
    future::poll_fn,
    io,
    path::{Path, PathBuf},
    sync::Arc,
};

use arc_swap::ArcSwap;
use rustls::{
    ServerConfig,
    crypto::{CryptoProvider, ring},
    pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject},
};
use tokio::{
    io::AsyncWriteExt,
    time::{Instant, sleep, sleep_until, timeout},
};
use tokio_rustls::TlsAcceptor;

use super::{connection::Connection, stream::Stream, timeouts::MOMENT};
use crate::error::ConfigError;

const NOT_HTTPS: &[u8] = b"HTTP/1.1 400 Bad Request\r\ncontent-type: text/plain\r\n\
    content-length: 29\r\nconnection: close\r\n\r\nThis port speaks only HTTPS.\n";

/// A certificate and its key, for [`Server::tls`](crate::Server::tls). It offers TLS 1.2 and 1.3,
/// and HTTP/2 and HTTP/1.1 by ALPN. Clones share one certificate.
///
/// ```no_run
/// use axum_mvc::{App, Server, Tls};
///
/// # async fn run(app: App) -> Result<(), axum_mvc::Exception> {
/// let tls = Tls::from_pem_files("fullchain.pem", "privkey.pem")?;
/// let listener = tokio::net::TcpListener::bind("0.0.0.0:443").await?;
/// Server::new(app).tls(tls).serve(listener).await?;
/// # Ok(())
/// # }
/// ```
#[derive(Clone)]
pub struct Tls(Arc<Files>);

struct Files {
    chain: PathBuf,
    key: PathBuf,
    loaded: ArcSwap<ServerConfig>,
}

impl Tls {
    /// Reads the certificate chain, with the server's own certificate first, and the private key,
    /// as PKCS#8, PKCS#1 or SEC1 without a passphrase. One file may hold both.
    ///
    /// # Errors
    /// A file that is missing, unreadable or malformed, or a key that is not the certificate's.
    /// The error names the file.
    pub fn from_pem_files(
        chain: impl AsRef<Path>,
        key: impl AsRef<Path>,
    ) -> Result<Self, ConfigError> {
        let (chain, key) = (chain.as_ref().to_owned(), key.as_ref().to_owned());
        let loaded = ArcSwap::from_pointee(load(&chain, &key)?);
        Ok(Self(Arc::new(Files { chain, key, loaded })))
    }

    /// Reads both files again. New connections get the new certificate, and open ones go on.
    ///
    /// # Errors
    /// As for [`from_pem_files`](Self::from_pem_files). The old certificate then stays in use.
    pub fn reload(&self) -> Result<(), ConfigError> {
        self.0.loaded.store(load(&self.0.chain, &self.0.key)?.into());
        Ok(())
    }

    /// Serves the connection once it is encrypted. Anyone can cause a failure, so none is logged
    /// above the debug level.
    pub(super) async fn handshake(self, connection: Connection) {
        let (opened, shutdown) = (Instant::now(), connection.server.shutdown());
        let stopped = async {
            shutdown.await;
            sleep(MOMENT).await;
        };
        let result = tokio::select! {
            result = self.encrypt(connection.stream) => result,
            () = sleep_until(opened + connection.timeouts.head) => Err(io::ErrorKind::TimedOut.into()),
            () = stopped => return,
        };
        match result {
            Ok(stream) => Connection { stream, ..connection }.spawn(opened),
            Err(error) => tracing::debug!(%error, "a TLS handshake failed"),
        }
    }

    async fn encrypt(&self, mut stream: Stream) -> io::Result<Stream> {
        let mut first = [0];
        if let Stream::Tcp(tcp) = &stream {
            tcp.peek(&mut first).await?;
        }
        // A method starts with a capital letter, and no TLS record does.
        if first[0].is_ascii_uppercase() {
            stream.write_all(NOT_HTTPS).await?;
            stream.shutdown().await?;
            let discard = async { while poll_fn(|cx| stream.poll_discard(cx)).await {} };
            let _ = timeout(2 * MOMENT, discard).await;
            return Err(io::Error::other("the client speaks plain HTTP"));
        }
        let stream = TlsAcceptor::from(self.0.loaded.load_full()).accept(stream).await?;
        Ok(Stream::Tls(Box::new(stream)))
    }
}

impl fmt::Debug for Tls {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tls").field("chain", &self.0.chain).field("key", &self.0.key).finish()
    }
}

fn load(chain_file: &Path, key_file: &Path) -> Result<ServerConfig, ConfigError> {
    let of_chain =
        |fault| ConfigError(format!("the certificate `{}` {fault}", chain_file.display()));
    let of_key = |fault| ConfigError(format!("the key `{}` {fault}", key_file.display()));
    let read = |file| fs::read(file).map_err(|error| format!("cannot be read: {error}"));
    let chain = CertificateDer::pem_slice_iter(&read(chain_file).map_err(of_chain)?)
        .collect::<Result<Vec<_>, _>>()
        .ok()
        .filter(|chain| !chain.is_empty())
        .ok_or_else(|| of_chain("is not a chain of certificates in PEM".into()))?;
    // The parser's own error could quote a line of the key.
    let key = PrivateKeyDer::from_pem_slice(&read(key_file).map_err(of_key)?)
        .map_err(|_| of_key("is not a private key in PEM, or has a passphrase".into()))?;
    // The warning is of having no post-quantum key exchange. The process's own provider may have one.
    #[allow(deprecated)]
    let provider =
        CryptoProvider::get_default().cloned().unwrap_or_else(|| ring::default_provider().into());
    let config = ServerConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .and_then(|builder| builder.with_no_client_auth().with_single_cert(chain, key));
    let mut config = config.map_err(|error| match error {
        rustls::Error::InconsistentKeys(_) => {
            of_key(format!("is not that of the first certificate in `{}`", chain_file.display()))
        }
        rustls::Error::InvalidCertificate(_) => of_chain(format!("cannot be used: {error}")),
        _ => of_key(format!("cannot be used: {error}")),
    })?;
    config.alpn_protocols = vec![b"h2".to_vec(), b"http/1.1".to_vec()];
    Ok(config)
}
