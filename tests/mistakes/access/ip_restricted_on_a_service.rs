use axum_mvc::prelude::*;

#[ip_restricted("192.0.2.0/24")]
fn export() -> Result<String, AccessDenied> {
    Ok(String::new())
}

fn main() {
    let _ = export();
}
