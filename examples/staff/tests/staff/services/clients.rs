//! Clients that real generators make from the OpenAPI document.

use axum_mvc_tests::run_generated_client;

use crate::{API_KEY, Home, PASSWORD};

fn run(generator: &str) {
    let home = Home::new();
    let staff = home.start();
    let photo = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/browser/photo.png");
    let settings = [("PASSWORD", PASSWORD), ("API_KEY", API_KEY), ("PHOTO", photo)];
    run_generated_client(generator, "staff", &staff.url(""), &settings);
}

#[test]
fn a_typescript_client_calls_every_operation() {
    run("typescript");
}

#[test]
fn a_python_client_calls_every_operation() {
    run("python");
}
