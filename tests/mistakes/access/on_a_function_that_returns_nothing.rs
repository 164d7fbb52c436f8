use axum_mvc::prelude::*;

#[secured("admin")]
fn clear() {}

fn main() {
    let _ = clear();
}
