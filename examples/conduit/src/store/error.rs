use axum_mvc::prelude::*;
use sqlx::error::ErrorKind;

#[derive(Debug, thiserror::Error, HttpError)]
pub enum StoreError {
    #[error("there is no such {0}")]
    #[response_status(404)]
    Missing(&'static str),
    #[error("user.{0}: is already taken")]
    #[response_status(422)]
    Taken(&'static str),
    #[error(transparent)]
    Database(sqlx::Error),
}

/// The constraints decide, since a check before the write could be overtaken by another request.
impl From<sqlx::Error> for StoreError {
    fn from(error: sqlx::Error) -> Self {
        match error.as_database_error().map(|cause| (cause.kind(), cause.message())) {
            Some((ErrorKind::UniqueViolation, text)) if text.ends_with("users.email") => {
                Self::Taken("email")
            }
            Some((ErrorKind::UniqueViolation, text)) if text.ends_with("users.username") => {
                Self::Taken("username")
            }
            // Of the rows that others refer to, only articles are ever deleted.
            Some((ErrorKind::ForeignKeyViolation, _)) => Self::Missing("article"),
            _ => Self::Database(error),
        }
    }
}
