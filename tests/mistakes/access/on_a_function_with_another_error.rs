use axum_mvc::prelude::*;

struct Full;

#[secured("admin")]
fn export() -> Result<String, Full> {
    Err(Full)
}

fn main() {
    let _ = export();
}
