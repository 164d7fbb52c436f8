use axum_mvc::prelude::*;

#[secured("admin")]
fn export() -> String {
    String::new()
}

fn main() {
    let _ = export();
}
