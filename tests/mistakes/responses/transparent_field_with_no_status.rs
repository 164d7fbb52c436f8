use axum_mvc::prelude::*;

#[derive(Debug, thiserror::Error)]
#[error("the disk is full")]
struct Full;

#[derive(Debug, thiserror::Error, HttpError)]
enum NoteError {
    #[error(transparent)]
    #[response_status(transparent)]
    Disk(Full),
}

fn main() {}
