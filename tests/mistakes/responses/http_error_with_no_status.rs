use axum_mvc::prelude::*;

#[derive(Debug, thiserror::Error, HttpError)]
#[error("missing")]
struct Missing;

fn main() {
    let _ = Missing.status();
}
