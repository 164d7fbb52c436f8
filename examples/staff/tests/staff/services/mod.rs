//! Tests that need other programs. `.ci/run` installs them.

mod clients;
mod prometheus;
mod replicas;

use super::*;

fn run(command: &mut Command) {
    let status = command.status().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(status.success(), "{:?} failed", command.get_program());
}

#[test]
fn the_pages_work_in_chromium() {
    let home = Home::new();
    let staff = home.start();
    let screenshots = concat!(env!("CARGO_TARGET_TMPDIR"), "/screenshots");
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/browser/walk.js");
    run(Command::new("node").args([script, &staff.url(""), PASSWORD, screenshots]));
}

#[test]
fn the_openapi_page_works_under_its_policy_in_chromium() {
    let home = Home::new();
    let staff = home.start();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/browser/docs.js");
    run(Command::new("node").args([script, &staff.url("")]));
}

#[tokio::test]
async fn the_api_keeps_to_its_openapi_document() {
    let home = Home::new();
    let Process { client, address, .. } = &home.start();
    let document = home.0.path().join("openapi.json");
    std::fs::write(&document, client.get("/openapi.json").await.ok()).unwrap();
    run(Command::new("openapi-spec-validator").arg(&document));

    let admin = token(client, "admin").await;
    let checks = "not_a_server_error,status_code_conformance,content_type_conformance,\
                  response_headers_conformance,response_schema_conformance";
    // Logging out comes last, or the rest would run as a guest.
    for selection in ["--exclude-path", "--include-path"] {
        client.get("/api/me").bearer(&admin).await.is(200);
        run(Command::new("schemathesis")
            .current_dir(&home.0)
            .args(["run", "openapi.json", "--url", &format!("http://{address}")])
            .args(["--seed", "1", "--max-examples", "30", "--checks", checks])
            .args(["--header", &format!("Authorization: Bearer {admin}")])
            .args(["--header", &format!("X-API-Key: {API_KEY}")])
            .args([selection, "/api/logout"]));
    }
}
