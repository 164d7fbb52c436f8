use axum_mvc::prelude::*;

#[derive(Debug, thiserror::Error, HttpError)]
#[error("missing")]
#[response_status(200)]
struct Missing;

fn main() {
    let _ = Missing.status();
}
