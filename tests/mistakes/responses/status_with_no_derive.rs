use axum_mvc::prelude::*;

#[derive(Debug, thiserror::Error)]
#[error("missing")]
#[response_status(404)]
struct Missing;

fn main() {
    let _ = Missing;
}
