use std::process::Command;

use serde_json::Value;

/// Generates a client from the document that an example serves at `url`, and runs the example's
/// script in `tests/clients` with it.
pub fn run_generated_client(generator: &str, example: &str, url: &str, settings: &[(&str, &str)]) {
    let status = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/clients/run"))
        .args([generator, example, url])
        .envs(settings.iter().copied())
        .status();
    assert!(status.unwrap().success(), "the {generator} client of {example} failed");
}

/// Asserts that each operation of a released document has its id, and its bodies their schemas' names.
#[track_caller]
pub fn assert_keeps_names(released: &Value, current: &Value) {
    fn members(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
        object.as_object().into_iter().flatten()
    }

    assert!(members(&released["paths"]).count() > 0);
    for (path, methods) in members(&released["paths"]) {
        for (method, old) in members(methods) {
            let new = &current["paths"][path][method];
            for member in ["operationId", "tags"] {
                assert_eq!(new[member], old[member], "{method} {path}");
            }
            let responses =
                members(&old["responses"]).map(|(status, own)| (own, &new["responses"][status]));
            for (old, new) in responses.chain([(&old["requestBody"], &new["requestBody"])]) {
                let schema = "/content/application~1json/schema";
                assert_eq!(new.pointer(schema), old.pointer(schema), "{method} {path}");
            }
        }
    }
}
