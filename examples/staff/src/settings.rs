//! What the environment says.

use std::{
    env::{self, VarError},
    net::{IpAddr, Ipv4Addr, SocketAddr},
    num::NonZeroU32,
    path::PathBuf,
    str::FromStr,
};

use anyhow::{Context, ensure};
use tracing::level_filters::LevelFilter;

pub const LOGINS_PER_MINUTE: NonZeroU32 = NonZeroU32::new(20).unwrap();

pub struct Settings {
    pub address: SocketAddr,
    pub database_url: String,
    pub redis_url: Option<String>,
    pub password: Option<String>,
    pub jwt_secret: Option<String>,
    pub api_key: Option<String>,
    pub office: Vec<String>,
    pub plain_http: bool,
    pub tls_cert: Option<PathBuf>,
    pub tls_key: Option<PathBuf>,
    pub audit_days: Option<NonZeroU32>,
    pub logins_per_minute: NonZeroU32,
}

impl Settings {
    pub fn from_environment() -> anyhow::Result<Self> {
        let host: IpAddr = read("STAFF_HOST")?.unwrap_or(Ipv4Addr::LOCALHOST.into());
        let office: String = read("STAFF_OFFICE")?.unwrap_or("127.0.0.1,::1".into());
        let database_url: String = read("DATABASE_URL")?.unwrap_or("sqlite://staff.db".into());
        ensure!(database_url.starts_with("sqlite:"), "DATABASE_URL must start with `sqlite:`");
        Ok(Self {
            address: SocketAddr::new(host, read("PORT")?.unwrap_or(3000)),
            database_url,
            redis_url: read("REDIS_URL")?,
            password: read("STAFF_PASSWORD")?,
            jwt_secret: read("STAFF_JWT_SECRET")?,
            api_key: read("STAFF_API_KEY")?,
            office: office.split(',').map(|network| network.trim().to_owned()).collect(),
            plain_http: read("STAFF_PLAIN_HTTP")?.unwrap_or(false),
            tls_cert: read("TLS_CERT")?,
            tls_key: read("TLS_KEY")?,
            audit_days: read("STAFF_AUDIT_DAYS")?,
            logins_per_minute: read("STAFF_LOGINS_PER_MINUTE")?.unwrap_or(LOGINS_PER_MINUTE),
        })
    }
}

pub fn log_level() -> anyhow::Result<LevelFilter> {
    Ok(read("STAFF_LOG")?.unwrap_or(LevelFilter::INFO))
}

/// An empty value counts as none.
fn read<T>(name: &str) -> anyhow::Result<Option<T>>
where
    T: FromStr<Err: std::error::Error + Send + Sync + 'static>,
{
    match env::var(name) {
        Ok(text) if !text.is_empty() => {
            text.parse().map(Some).with_context(|| format!("{name} is malformed"))
        }
        Ok(_) | Err(VarError::NotPresent) => Ok(None),
        Err(VarError::NotUnicode(_)) => anyhow::bail!("{name} is not UTF-8"),
    }
}
