//! An axum-mvc application for the measurements of size, connections and endurance.

use std::{
    collections::HashMap,
    convert::Infallible,
    time::{Duration, Instant},
};

use axum::response::sse::{Event, KeepAlive, Sse};
use axum_mvc::{
    __private::{Mapping, Spec},
    Controller, Session, Sessions,
    prelude::*,
};
use serde::Deserialize;

#[get_mapping("/numbered/{id}")]
#[permit_all(anonymous)]
async fn numbered(#[path_variable] id: u64) -> u64 {
    id
}

/// One handler under many patterns. Macros take only literal paths, so this fills in their
/// description itself; the routes that result are the same.
struct Numbered(usize);

impl Controller for Numbered {
    fn __describe(&self, spec: &mut Spec) {
        for number in 0..self.0 {
            let path: &str = format!("/group{}/part{}/{{id}}", number / 10, number % 10).leak();
            let handler = spec.member();
            __mapping_of_numbered(handler);
            handler.mapping(&Mapping {
                paths: vec![path].leak(),
                methods: &["GET"],
                ..Mapping::default()
            });
        }
    }
}

#[derive(Deserialize)]
struct Row {
    x: u64,
}

#[derive(Deserialize)]
struct Rows {
    rows: Vec<Row>,
}

#[derive(Deserialize)]
struct Flattened {
    #[serde(flatten)]
    inner: Rows,
}

/// Their sum, or else the number of faults.
fn sum(rows: Result<Vec<Row>, BindErrors>) -> u64 {
    rows.map_or_else(|errors| errors.faults().len() as u64, Work::rows)
}

struct Work;

#[controller]
#[permit_all(anonymous)]
impl Work {
    #[post_mapping("/rows")]
    fn rows(#[request_param] rows: Vec<Row>) -> u64 {
        rows.iter().map(|row| row.x).sum()
    }

    #[post_mapping("/checked")]
    fn checked(#[request_param] rows: Result<Vec<Row>, BindErrors>) -> u64 {
        sum(rows)
    }

    #[post_mapping("/flattened")]
    fn flattened(#[request_param(flatten)] all: Result<Flattened, BindErrors>) -> u64 {
        sum(all.map(|all| all.inner.rows))
    }

    #[post_mapping("/map")]
    fn map(#[request_param(flatten)] all: HashMap<String, u64>) -> u64 {
        all.values().sum()
    }

    #[post_mapping("/json")]
    fn json(#[request_body] rows: Vec<Row>) -> u64 {
        Self::rows(rows)
    }

    #[post_mapping("/upload")]
    fn upload(#[request_part] file: UploadedFile) -> u64 {
        file.len()
    }

    #[get_mapping("/me")]
    fn me(#[auth_user] user: &Claims) -> String {
        user.subject().to_owned()
    }

    #[post_mapping("/session")]
    async fn remember(session: Session, #[request_param] value: u64) -> Result<(), Exception> {
        Ok(session.insert("value", value).await?)
    }

    #[get_mapping("/session")]
    fn recall(#[session_attribute] value: u64) -> u64 {
        value
    }

    #[get_mapping("/events")]
    fn events() -> Response {
        let events = futures_util::stream::pending::<Result<Event, Infallible>>();
        Sse::new(events).keep_alive(KeepAlive::new()).into_response()
    }

    #[get_mapping("/slow")]
    async fn slow() -> &'static str {
        tokio::time::sleep(Duration::from_secs(2)).await;
        "finished"
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> anyhow::Result<()> {
    let mappings = std::env::var("MAPPINGS").map_or(Ok(10), |count| count.parse())?;
    let jwt = Jwt::hs256(servers::secret())?;
    let app = || {
        App::new()
            .controller(Numbered(mappings))
            .controller(Work)
            .authenticator(jwt.clone())
            .sessions(Sessions::in_memory())
    };
    if std::env::var_os("BUILD_ONLY").is_some() {
        let start = Instant::now();
        let _router = app().build()?;
        println!("{}", start.elapsed().as_millis());
        return Ok(());
    }
    Ok(app().serve(tokio::net::TcpListener::bind(servers::address()).await?).await?)
}
