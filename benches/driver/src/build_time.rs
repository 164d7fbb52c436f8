//! Building a generated application of 200 handlers, on axum-mvc and on plain axum.

use std::{fs, path::Path, time::Instant};

use anyhow::{Result, ensure};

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

fn build(folder: &Path, profile: &str) -> Result<f64> {
    let start = Instant::now();
    ensure!(
        server::cargo(folder).args(["build", "--quiet", "--profile", profile]).status()?.success(),
        "the application does not build"
    );
    Ok(start.elapsed().as_secs_f64())
}

pub fn run() -> Result<()> {
    println!("| | profile | after a one-line edit | clean | binary |\n|{}", " --- |".repeat(5));
    for (profile, output) in [("dev", "debug"), ("release", "release")] {
        for style in [PLAIN, ANNOTATED] {
            let folder = server::root().join("target/generated").join(style.name);
            style.generate(&folder)?;
            ensure!(
                server::cargo(&folder)
                    .args(["clean", "--quiet", "--profile", profile])
                    .status()?
                    .success(),
                "cargo clean failed"
            );
            let clean = build(&folder, profile)?;
            let edited = (1..=EDITS).map(|edit| {
                fs::write(folder.join("src/m7.rs"), style.module(7, edit))?;
                build(&folder, profile)
            });
            let again = median(edited.collect::<Result<_>>()?);
            let size = fs::metadata(folder.join("target").join(output).join("generated"))?.len()
                as f64
                / 1e6;
            println!("| {} | {output} | {again:.1} s | {clean:.0} s | {size:.1} MB |", style.name);
        }
    }
    Ok(())
}
