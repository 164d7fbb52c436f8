//! Argon2 password hashes, computed off the async threads.
//!
//! ```
//! use axum_mvc::password;
//!
//! # #[tokio::main] async fn main() -> Result<(), axum_mvc::Exception> {
//! let stored = password::hash("correct horse").await?;
//! assert!(password::verify("correct horse", Some(&stored)).await?);
//! assert!(!password::verify("correct horse", None).await?);
//! # Ok(()) }
//! ```

use std::{num::NonZero, sync::LazyLock, thread};

use argon2::{
    Argon2,
    password_hash::{self, PasswordHasher, PasswordVerifier, phc::PasswordHash},
};
use tokio::sync::Semaphore;

use crate::error::Exception;

/// Hashes a password with Argon2id and a random salt, to a PHC string.
///
/// # Errors
/// If the system has no random numbers to give.
pub async fn hash(password: &str) -> Result<String, Exception> {
    let password = password.to_owned();
    off_thread(move || Ok(Argon2::default().hash_password(password.as_bytes())?.to_string())).await
}

/// Whether the password is the one that was hashed. For an unknown user pass `None`: the answer is
/// false, and takes as long as a wrong password does with a hash from [`hash`].
///
/// # Errors
/// If the stored text is no Argon2 hash.
pub async fn verify(password: &str, stored: Option<&str>) -> Result<bool, Exception> {
    let Some(stored) = stored.map(str::to_owned) else {
        return hash(password).await.map(|_| false);
    };
    let password = password.to_owned();
    off_thread(move || {
        match Argon2::default().verify_password(password.as_bytes(), &PasswordHash::new(&stored)?) {
            Ok(()) => Ok(true),
            Err(password_hash::Error::PasswordInvalid) => Ok(false),
            Err(error) => Err(error.into()),
        }
    })
    .await
}

/// Each hash takes 19 MiB, so a flood of logins queues for one turn per core.
async fn off_thread<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Exception> + Send + 'static,
) -> Result<T, Exception> {
    static TURNS: LazyLock<Semaphore> =
        LazyLock::new(|| Semaphore::new(thread::available_parallelism().map_or(1, NonZero::get)));
    let turn = TURNS.acquire().await?;
    tokio::task::spawn_blocking(move || {
        let _turn = turn;
        work()
    })
    .await?
}
