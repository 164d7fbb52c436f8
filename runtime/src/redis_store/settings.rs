//! Where the servers are, and how a client for them is made.

use redis::{
    AsyncConnectionConfig, Client, ConnectionAddr, ConnectionInfo, IntoConnectionInfo, RedisResult,
    aio::MultiplexedConnection, cluster::ClusterClient,
};
#[cfg(feature = "redis-tls")]
use redis::{ClientTlsConfig, TlsCertificates};

use super::TIMEOUT;
use crate::error::ConfigError;

#[derive(Clone)]
pub(super) enum Servers {
    One(ConnectionInfo),
    Cluster(Vec<ConnectionInfo>),
    Sentinel { sentinels: Vec<ConnectionInfo>, name: String, master: ConnectionInfo },
}

impl Servers {
    pub(super) fn one(url: &str) -> Result<Self, ConfigError> {
        parse(url).map(Self::One)
    }

    pub(super) fn cluster(urls: impl IntoIterator<Item: AsRef<str>>) -> Result<Self, ConfigError> {
        parse_all(urls, "node of the Redis cluster").map(Self::Cluster)
    }

    pub(super) fn sentinel(
        urls: impl IntoIterator<Item: AsRef<str>>,
        master: &str,
    ) -> Result<Self, ConfigError> {
        let unnamed =
            || ConfigError("write the Redis master like redis://mymaster, with its name".into());
        let master = if master.contains("://") { parse(master)? } else { return Err(unnamed()) };
        let (ConnectionAddr::Tcp(name, _) | ConnectionAddr::TcpTls { host: name, .. }) =
            master.addr().clone()
        else {
            return Err(unnamed());
        };
        Ok(Self::Sentinel { sentinels: parse_all(urls, "Redis sentinel")?, name, master })
    }

    /// The servers that hold the records.
    pub(super) fn nodes(&self) -> &[ConnectionInfo] {
        match self {
            Self::One(node) | Self::Sentinel { master: node, .. } => std::slice::from_ref(node),
            Self::Cluster(nodes) => nodes,
        }
    }

    pub(super) fn sentinels(&self) -> &[ConnectionInfo] {
        match self {
            Self::Sentinel { sentinels, .. } => sentinels,
            Self::One(_) | Self::Cluster(_) => &[],
        }
    }
}

/// A host and a port that a sentinel or a cluster has named.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Address(pub(super) String, pub(super) u16);

impl Address {
    /// That server's settings, at this address.
    pub(super) fn of(self, server: ConnectionInfo) -> ConnectionInfo {
        let mut address = server.addr().clone();
        if let ConnectionAddr::Tcp(host, port) | ConnectionAddr::TcpTls { host, port, .. } =
            &mut address
        {
            (*host, *port) = (self.0, self.1);
        }
        server.set_addr(address)
    }
}

/// The URL may hold a password, so no error repeats it.
fn parse(url: &str) -> Result<ConnectionInfo, ConfigError> {
    url.into_connection_info().map_err(|_| {
        let wants_tls = url.starts_with("rediss:") || url.starts_with("valkeys:");
        ConfigError(match wants_tls && cfg!(not(feature = "redis-tls")) {
            true => {
                "the Redis URL is malformed, or TLS is off; turn on axum-mvc's `redis-tls` feature"
                    .into()
            }
            false => "the Redis URL is malformed; write it like redis://host:6379".into(),
        })
    })
}

fn parse_all(
    urls: impl IntoIterator<Item: AsRef<str>>,
    what: &str,
) -> Result<Vec<ConnectionInfo>, ConfigError> {
    let all = urls.into_iter().map(|url| parse(url.as_ref())).collect::<Result<Vec<_>, _>>()?;
    match all.is_empty() {
        true => Err(ConfigError(format!("give the URL of at least one {what}"))),
        false => Ok(all),
    }
}

#[derive(Clone)]
pub(super) struct Settings {
    pub(super) servers: Servers,
    #[cfg(feature = "redis-tls")]
    certificates: Option<TlsCertificates>,
}

impl Settings {
    pub(super) fn new(servers: Servers) -> Self {
        Self {
            servers,
            #[cfg(feature = "redis-tls")]
            certificates: None,
        }
    }

    pub(super) fn check(&self) -> Result<(), ConfigError> {
        match &self.servers {
            Servers::Cluster(nodes) if self.cluster_client(nodes.clone()).is_err() => {
                Err(ConfigError(
                    "the nodes of a Redis cluster are reached by TCP, with one scheme, user and password"
                        .into(),
                ))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn client(&self, server: ConnectionInfo) -> RedisResult<Client> {
        #[cfg(feature = "redis-tls")]
        if let Some(certificates) = self.certificates.clone().filter(|_| is_tls(&server)) {
            return Client::build_with_tls(server, certificates);
        }
        Client::open(server)
    }

    pub(super) async fn connect(
        &self,
        server: ConnectionInfo,
    ) -> RedisResult<MultiplexedConnection> {
        let config = AsyncConnectionConfig::new()
            .set_connection_timeout(Some(TIMEOUT))
            .set_response_timeout(Some(TIMEOUT));
        self.client(server)?.get_multiplexed_async_connection_with_config(&config).await
    }

    /// By default it would try 16 times, over many minutes. These tries are for following a slot
    /// that is on the move.
    pub(super) fn cluster_client(&self, nodes: Vec<ConnectionInfo>) -> RedisResult<ClusterClient> {
        let builder = ClusterClient::builder(nodes)
            .connection_timeout(TIMEOUT)
            .response_timeout(TIMEOUT)
            .retries(3)
            .min_retry_wait(10)
            .max_retry_wait(50);
        #[cfg(feature = "redis-tls")]
        if let Some(certificates) = self.certificates.clone() {
            return builder.certs(certificates).build();
        }
        builder.build()
    }

    /// The redis crate takes rustls's process-wide provider, and panics if that is in doubt. This
    /// is put off until a connection is opened, so that an application can install its own first.
    pub(super) fn ensure_tls_provider(&self) {
        #[cfg(any(feature = "redis-tls", feature = "jwks"))]
        if self.uses_tls() && rustls::crypto::CryptoProvider::get_default().is_none() {
            #[allow(deprecated)]
            let _ = rustls::crypto::ring::default_provider().install_default();
        }
    }

    #[cfg(any(feature = "redis-tls", feature = "jwks"))]
    fn uses_tls(&self) -> bool {
        self.servers.nodes().iter().chain(self.servers.sentinels()).any(is_tls)
    }
}

#[cfg(any(feature = "redis-tls", feature = "jwks"))]
fn is_tls(server: &ConnectionInfo) -> bool {
    matches!(server.addr(), ConnectionAddr::TcpTls { .. })
}

#[cfg(feature = "redis-tls")]
impl Settings {
    pub(super) fn root_certificates(mut self, pem: &[u8]) -> Result<Self, ConfigError> {
        crate::security::certificates::roots(pem)?;
        self.certificates()?.root_cert = Some(pem.to_vec());
        Ok(self)
    }

    pub(super) fn client_certificate(
        mut self,
        chain: &[u8],
        key: &[u8],
    ) -> Result<Self, ConfigError> {
        use rustls::pki_types::{PrivateKeyDer, pem::PemObject};
        crate::security::certificates::read(chain)?;
        PrivateKeyDer::from_pem_slice(key)
            .map_err(|_| ConfigError("the client's key is no private key in PEM".into()))?;
        self.certificates()?.client_tls =
            Some(ClientTlsConfig { client_cert: chain.to_vec(), client_key: key.to_vec() });
        Ok(self)
    }

    fn certificates(&mut self) -> Result<&mut TlsCertificates, ConfigError> {
        if !self.uses_tls() {
            return Err(ConfigError(
                "certificates need a Redis URL that starts with rediss://".into(),
            ));
        }
        Ok(self.certificates.get_or_insert(TlsCertificates { client_tls: None, root_cert: None }))
    }
}
