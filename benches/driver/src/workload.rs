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

#[derive(Clone)]
pub struct Workload {
    pub name: &'static str,
    pub path: &'static str,
    pub headers: Vec<String>,
    pub settings: Settings<'static>,
    /// Those of `FRAMEWORKS`, from the first on, that serve it.
    pub frameworks: &'static [&'static str],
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

pub fn all() -> Result<[Workload; 5]> {
    let (headers, frameworks) = (Vec::new(), &FRAMEWORKS[..]);
    let plain = Workload { name: "plain", path: "/hello", headers, settings: &[], frameworks };
    let bind = Workload {
        name: "bind",
        path: "/items/42?page=2&size=20&sort=name%2Casc",
        headers: vec!["X-Trace: 7f3a9c".into()],
        ..plain
    };
    let headers = vec![bearer("reader", "read_employee")?];
    let secured = Workload { name: "secured", path: "/employees/7", headers, ..plain };
    let cold = Workload { name: "secured, cold", settings: &[("COLD", "1")], ..secured.clone() };
    let production = Workload {
        name: "production",
        settings: &[("LOG", "1"), ("PRODUCTION", "1")],
        frameworks: &frameworks[..2],
        ..bind.clone()
    };
    Ok([plain, bind, secured, cold, production])
}

pub fn check_equal_answers() -> Result<()> {
    let mut expected = None;
    for framework in FRAMEWORKS {
        let server = Server::start(&[], framework, &[])?;
        let mut connection = server.connect()?;
        let answers = all()?
            .iter()
            .map(|workload| connection.expect(&workload.request(), 200))
            .map(|answer| answer.map(|answer| (answer.media, answer.body)))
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
    let [.., production] = all()?;
    let heads = production.frameworks.iter().map(|framework| {
        let server = Server::start(&[], framework, production.settings)?;
        server.connect()?.expect(&production.request(), 200)
    });
    let heads = heads.collect::<Result<Vec<_>>>()?;
    ensure!(heads[0] == heads[1], "in production the answers differ: {heads:?}");
    println!("All frameworks give equal answers.");
    Ok(())
}
