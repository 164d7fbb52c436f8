//! Generates the client from the document at `OPENAPI_DOCUMENT`.

use std::{env, error::Error, fs, path::Path};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-env-changed=OPENAPI_DOCUMENT");
    let path = env::var("OPENAPI_DOCUMENT")?;
    println!("cargo::rerun-if-changed={path}");
    let document = serde_json::from_slice(&fs::read(path)?)?;
    let client = progenitor::Generator::default().generate_tokens(&document)?;
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("client.rs"), client.to_string())?)
}
