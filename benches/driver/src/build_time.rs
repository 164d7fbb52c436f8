//! Building a generated application of 200 handlers, on axum-mvc and on plain axum.

use std::{
    fs,
    path::{Path, PathBuf},
    time::Instant,
};

use anyhow::{Context, Result, ensure};

use crate::{server, speed::median};

const MODULES: usize = 20;
const EDITS: usize = 5;

/// The same ten handlers a module in both: five kinds, twice over. `N` and `K` number them.
struct Style {
    name: &'static str,
    dependency: &'static str,
    module: &'static str,
    handlers: &'static str,
    routes: &'static str,
    main: &'static str,
    register: &'static str,
}

const TYPES: &str = "
#[derive(serde::Serialize, serde::Deserialize)]
pub struct Record { id: u64, name: String }
";

const PLAIN: Style = Style {
    name: "axum",
    dependency: "",
    module: "use axum::{Json, Router, extract::{Path, Query, State}, http::{HeaderMap, StatusCode}, routing::{get, post}};
        #[derive(serde::Deserialize)] struct Paging { page: u32, name: String }
        HANDLERS
        pub fn routes() -> Router<u64> { Router::new() ROUTES }",
    handlers: r#"
        async fn list_K(State(base): State<u64>, Query(paging): Query<Paging>) -> Json<Vec<Record>> { Json(vec![Record { id: base + u64::from(paging.page), name: paging.name }]) }
        async fn show_K(Path(id): Path<u64>) -> Result<Json<Record>, StatusCode> { (id > K).then(|| Json(Record { id, name: "EDIT".into() })).ok_or(StatusCode::NOT_FOUND) }
        async fn create_K(Json(record): Json<Record>) -> (StatusCode, Json<Record>) { (StatusCode::CREATED, Json(record)) }
        async fn update_K(Path(id): Path<u64>, Json(record): Json<Record>) -> Json<Record> { Json(Record { id, ..record }) }
        async fn tag_K(Path(id): Path<u64>, headers: HeaderMap) -> Result<String, StatusCode> { Ok(format!("{id} {}", headers.get("x-tag").and_then(|tag| tag.to_str().ok()).ok_or(StatusCode::BAD_REQUEST)?)) }"#,
    routes: r#".route("/mN/K", get(list_K).post(create_K)).route("/mN/K/{id}", get(show_K).put(update_K)).route("/mN/K/{id}/tag", post(tag_K))"#,
    main: "axum::serve(listener, axum::Router::new() REGISTER .with_state(1)).await",
    register: ".merge(mN::routes())",
};

const ANNOTATED: Style = Style {
    name: "axum-mvc",
    dependency: r#"axum-mvc = { path = "../../../../runtime", default-features = false }"#,
    module: r#"use axum_mvc::prelude::*;
        pub struct Records(pub u64);
        #[controller("/mN")] impl Records { HANDLERS }"#,
    handlers: r#"
        #[get_mapping("/K")] async fn list_K(&self, #[request_param] page: u32, #[request_param] name: String) -> Vec<Record> { vec![Record { id: self.0 + u64::from(page), name }] }
        #[get_mapping("/K/{id}")] async fn show_K(&self, #[path_variable] id: u64) -> Option<Record> { (id > K).then(|| Record { id, name: "EDIT".into() }) }
        #[post_mapping("/K")] #[response_status(201)] async fn create_K(&self, #[request_body] record: Record) -> Record { record }
        #[put_mapping("/K/{id}")] async fn update_K(&self, #[path_variable] id: u64, #[request_body] record: Record) -> Record { Record { id, ..record } }
        #[post_mapping("/K/{id}/tag")] async fn tag_K(&self, #[path_variable] id: u64, #[request_header] x_tag: String) -> String { format!("{id} {x_tag}") }"#,
    routes: "",
    main: "axum_mvc::App::new() REGISTER .serve(listener).await",
    register: ".controller(mN::Records(1))",
};

impl Style {
    fn module(&self, number: usize, edit: usize) -> String {
        let twice = |text: &str| {
            [0, 1]
                .map(|copy| {
                    text.replace("_K", &format!("_{copy}"))
                        .replace("/K", &format!("/{copy}"))
                        .replace("> K", &format!("> {copy}"))
                })
                .concat()
        };
        let module = self
            .module
            .replace("HANDLERS", &twice(self.handlers))
            .replace("ROUTES", &twice(self.routes));
        module.replace("/mN", &format!("/m{number}")).replacen("EDIT", &format!("edit {edit}"), 1)
            + TYPES
    }

    fn generate(&self, folder: &Path) -> Result<()> {
        fs::create_dir_all(folder.join("src"))?;
        let manifest = format!(
            "[package]\nname = \"generated\"\nedition = \"2024\"\n[workspace]\n[dependencies]\naxum = \"0.8\"\n{}\n\
             serde = {{ version = \"1\", features = [\"derive\"] }}\ntokio = {{ version = \"1\", features = [\"macros\", \"rt-multi-thread\"] }}\n",
            self.dependency
        );
        fs::write(folder.join("Cargo.toml"), manifest)?;
        fs::copy(server::root().join("Cargo.lock"), folder.join("Cargo.lock"))?;
        let each = |text: &str| {
            (0..MODULES).map(|number| text.replace("mN", &format!("m{number}"))).collect::<String>()
        };
        let (modules, serve) =
            (each("mod mN;"), self.main.replace("REGISTER", &each(self.register)));
        let listener = "let listener = tokio::net::TcpListener::bind(\"127.0.0.1:0\").await?;";
        fs::write(
            folder.join("src/main.rs"),
            format!(
                "{modules} #[tokio::main] async fn main() -> std::io::Result<()> {{ {listener} {serve} }}"
            ),
        )?;
        (0..MODULES).try_for_each(|number| {
            Ok(fs::write(folder.join(format!("src/m{number}.rs")), self.module(number, 0))?)
        })
    }
}

/// In seconds.
#[derive(Clone, Copy)]
struct Time {
    wall: f64,
    /// User and system time, of Cargo and all that it starts.
    cpu: f64,
}

impl Time {
    fn median(all: &[Self]) -> Self {
        let of = |part: fn(&Self) -> f64| median(all.iter().map(part).collect());
        Self { wall: of(|time| time.wall), cpu: of(|time| time.cpu) }
    }
}

/// What this process's ended children have used. Linux gives it in hundredths of a second.
fn cpu_of_children() -> Result<f64> {
    let stat = fs::read_to_string("/proc/self/stat")?;
    let (_, fields) = stat.rsplit_once(')').context("/proc/self/stat has no name")?;
    let ticks = fields.split_whitespace().skip(13).take(2).map(str::parse::<f64>);
    Ok(ticks.sum::<Result<f64, _>>()? / 100.0)
}

impl Style {
    fn folder(&self) -> PathBuf {
        server::root().join("target/generated").join(self.name)
    }

    fn cargo(&self, command: &str, profile: &str) -> Result<Time> {
        let (start, before) = (Instant::now(), cpu_of_children()?);
        let status = server::cargo(&self.folder())
            .args([command, "--quiet", "--profile", profile])
            .status()?;
        ensure!(status.success(), "cargo {command} fails for {}", self.name);
        Ok(Time { wall: start.elapsed().as_secs_f64(), cpu: cpu_of_children()? - before })
    }
}

/// `output` is the folder of the binary. A check has none, and starts from the build before it.
fn compare(command: &str, profile: &str, output: Option<&str>) -> Result<()> {
    let mut rows = Vec::new();
    for style in [PLAIN, ANNOTATED] {
        style.generate(&style.folder())?;
        if output.is_some() {
            style.cargo("clean", profile)?;
        }
        rows.push((style.cargo(command, profile)?, Vec::new(), style));
    }
    // In turns, so that a change in the machine's load meets both.
    for edit in 1..=EDITS {
        for (_, times, style) in &mut rows {
            fs::write(style.folder().join("src/m7.rs"), style.module(7, edit))?;
            times.push(style.cargo(command, profile)?);
        }
    }
    let plain = Time::median(&rows[0].1);
    for (clean, times, style) in rows {
        let Time { wall, cpu } = Time::median(&times);
        let (wall_ratio, cpu_ratio) = (wall / plain.wall, cpu / plain.cpu);
        let again = format!("{wall:.2} s ({wall_ratio:.2}) | {cpu:.2} s ({cpu_ratio:.2})");
        let rest = match output {
            Some(output) => {
                let binary = style.folder().join("target").join(output).join("generated");
                let size = fs::metadata(binary)?.len() as f64 / 1e6;
                format!("{:.0} s | {:.0} s | {size:.1} MB", clean.wall, clean.cpu)
            }
            None => "| |".to_owned(),
        };
        println!("| {} | {} | {again} | {rest} |", style.name, output.unwrap_or(command));
    }
    Ok(())
}

pub fn run() -> Result<()> {
    println!("| | | after a one-line edit | CPU | clean | CPU | binary |\n|{}", " --- |".repeat(7));
    compare("build", "dev", Some("debug"))?;
    compare("check", "dev", None)?;
    compare("build", "release", Some("release"))
}
