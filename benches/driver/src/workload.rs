//! The requests that every framework serves.

use anyhow::{Result, ensure};
use jsonwebtoken::{EncodingKey, Header};
use serde_json::json;

use crate::{
    http::request,
    server::{Server, Settings},
};

/// It signs tokens for servers that live for seconds, on loopback.
pub const SECRET: &str = "a secret for measurements only, 32+ bytes";
/// Hand-written axum is first: ratios are against it.
pub const FRAMEWORKS: [&str; 5] =
    ["on_axum", "on_axum_mvc", "on_actix_web", "on_rocket", "on_hyper"];

pub struct Workload {
    pub name: &'static str,
    pub path: &'static str,
    pub headers: Vec<String>,
    pub settings: Settings<'static>,
}

impl Workload {
    pub fn request(&self) -> Vec<u8> {
        request("GET", self.path, &self.headers, b"")
    }
}

pub fn bearer(subject: &str, permission: &str) -> Result<String> {
    let claims = json!({ "sub": subject, "exp": 4_000_000_000_u64, "permissions": ["list_employee", permission] });
    let token = jsonwebtoken::encode(
        &Header::default(),
        &claims,
        &EncodingKey::from_secret(SECRET.as_bytes())?,
    )?;
    Ok(format!("Authorization: Bearer {token}"))
}

pub fn all() -> Result<[Workload; 4]> {
    let token = vec![bearer("reader", "read_employee")?];
    Ok([
        Workload { name: "plain", path: "/hello", headers: Vec::new(), settings: &[] },
        Workload {
            name: "bind",
            path: "/items/42?page=2&size=20&sort=name",
            headers: vec!["X-Trace: 7f3a9c".into()],
            settings: &[],
        },
        Workload { name: "secured", path: "/employees/7", headers: token.clone(), settings: &[] },
        Workload {
            name: "secured, cold",
            path: "/employees/7",
            headers: token,
            settings: &[("COLD", "1")],
        },
    ])
}

pub fn check_equal_answers() -> Result<()> {
    let mut expected = None;
    for framework in FRAMEWORKS {
        let server = Server::start(&[], framework, &[])?;
        let mut connection = server.connect()?;
        let answers = all()?
            .iter()
            .map(|workload| connection.expect(&workload.request(), 200))
            .collect::<Result<Vec<_>>>()?;
        connection.expect(&request("GET", "/employees/7", &[], b""), 401)?;
        connection.expect(
            &request("GET", "/employees/7", &[bearer("reader", "other")? + "x"], b""),
            401,
        )?;
        connection
            .expect(&request("GET", "/employees/7", &[bearer("reader", "other")?], b""), 403)?;
        ensure!(
            expected.as_ref().is_none_or(|expected| *expected == answers),
            "{framework} answers {answers:?}, not {expected:?}"
        );
        expected = Some(answers);
    }
    println!("All frameworks give equal answers.");
    Ok(())
}
