use axum_mvc::prelude::*;

#[controller]
#[request_mapping("/notes")]
struct Notes;

fn main() {
    let _ = Notes;
}
