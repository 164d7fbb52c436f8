//! Clients that real generators make from the OpenAPI document. `.ci/run` installs those.

use axum_mvc_tests::run_generated_client;
use tempfile::TempDir;

use crate::support::{PASSWORD, Site};

fn run(generator: &str, version: &str) {
    let site = Site::start_in(TempDir::new().unwrap(), &[("CONDUIT_OPENAPI", version)]);
    run_generated_client(generator, "conduit", &site.url(), &[("PASSWORD", PASSWORD)]);
}

#[test]
fn a_typescript_client_calls_every_operation() {
    run("typescript", "3.1");
}

#[test]
fn a_python_client_calls_every_operation() {
    run("python", "3.1");
}

#[test]
fn a_progenitor_client_compiles_and_calls() {
    run("progenitor", "3.0");
}
