//! What the servers share, so that they differ only in their framework. Each runs on one thread.

use std::{
    net::SocketAddr,
    sync::{
        LazyLock,
        atomic::{AtomicU64, Ordering},
    },
};

use jsonwebtoken::{Algorithm, DecodingKey, Validation};
use serde::{Deserialize, Serialize};

pub const GREETING: &str = "Hello, world";
pub const PERMISSION: &str = "read_employee";

pub fn address() -> SocketAddr {
    SocketAddr::from(([127, 0, 0, 1], std::env::var("PORT").unwrap().parse().unwrap()))
}

pub fn secret() -> String {
    std::env::var("SECRET").unwrap()
}

pub fn is_set(name: &str) -> bool {
    std::env::var_os(name).is_some()
}

/// Formats every event at INFO or above, and writes it nowhere.
pub fn start_logging() {
    tracing_subscriber::fmt().with_ansi(false).with_writer(std::io::sink).init();
}

pub fn next_request_number() -> u64 {
    static COUNT: AtomicU64 = AtomicU64::new(1_000_000);
    COUNT.fetch_add(1, Ordering::Relaxed)
}

#[derive(Deserialize)]
pub struct Paging {
    pub page: u32,
    pub size: u32,
    pub sort: String,
}

#[derive(Serialize)]
pub struct Item {
    pub id: u64,
    pub page: u32,
    pub size: u32,
    pub sort: String,
    pub trace: String,
}

#[derive(Serialize)]
pub struct Employee {
    pub id: u64,
    pub reader: String,
    pub request: u64,
}

#[derive(Deserialize)]
pub struct User {
    pub sub: String,
    permissions: Vec<String>,
}

/// The check as it is written by hand: the user, or the status to refuse with.
pub fn authorize(header: Option<&str>) -> Result<User, u16> {
    static CHECK: LazyLock<(DecodingKey, Validation)> = LazyLock::new(|| {
        (DecodingKey::from_secret(secret().as_bytes()).unwrap(), Validation::new(Algorithm::HS256))
    });
    let token = header.and_then(|header| header.strip_prefix("Bearer ")).ok_or(401_u16)?;
    let user: User = jsonwebtoken::decode(token, &CHECK.0, &CHECK.1).map_err(|_| 401_u16)?.claims;
    if user.permissions.iter().any(|own| own == PERMISSION) { Ok(user) } else { Err(403) }
}
