use std::{
    collections::HashMap,
    fmt,
    sync::{Arc, PoisonError, RwLock},
    time::SystemTime,
};

use crate::error::{BoxFuture, Exception};

/// Where [`Jwt`](crate::Jwt) keeps what was revoked. It is asked on every request, and an error
/// from it is a 503.
///
/// ```
/// use axum_mvc::{Claims, Jwt, MemoryRevocations};
///
/// # #[tokio::main] async fn main() -> Result<(), axum_mvc::Exception> {
/// let jwt = Jwt::hs256([7; 32])?.revocations(MemoryRevocations::new());
/// let token = jwt.issue(&Claims::new("42"))?;
/// jwt.revoke(&jwt.verify(&token).await?).await?;
/// assert!(jwt.verify(&token).await.is_err());
/// # Ok(()) }
/// ```
pub trait Revocations: Send + Sync + 'static {
    /// Revokes the token with this id. The entry may go once `expires` has passed, and not before.
    fn revoke_token(
        &self,
        id: &str,
        expires: SystemTime,
    ) -> impl Future<Output = Result<(), Exception>> + Send;

    /// Revokes all of a subject's tokens that were issued up to `cutoff`. A later cutoff replaces
    /// an earlier one. The entry stays, since nothing bounds the life of others' tokens.
    fn revoke_subject(
        &self,
        subject: &str,
        cutoff: SystemTime,
    ) -> impl Future<Output = Result<(), Exception>> + Send;

    /// Whether the token is revoked, by its id or by a cutoff at or after `issued`.
    fn is_revoked(
        &self,
        id: &str,
        subject: &str,
        issued: SystemTime,
    ) -> impl Future<Output = Result<bool, Exception>> + Send;
}

type Pending<'a, T> = BoxFuture<'a, Result<T, Exception>>;

pub(super) trait Erased: Send + Sync {
    fn token<'a>(&'a self, id: &'a str, expires: SystemTime) -> Pending<'a, ()>;
    fn subject<'a>(&'a self, subject: &'a str, cutoff: SystemTime) -> Pending<'a, ()>;
    fn check<'a>(&'a self, id: &'a str, subject: &'a str, issued: SystemTime) -> Pending<'a, bool>;
}

impl<R: Revocations> Erased for R {
    fn token<'a>(&'a self, id: &'a str, expires: SystemTime) -> Pending<'a, ()> {
        Box::pin(self.revoke_token(id, expires))
    }

    fn subject<'a>(&'a self, subject: &'a str, cutoff: SystemTime) -> Pending<'a, ()> {
        Box::pin(self.revoke_subject(subject, cutoff))
    }

    fn check<'a>(&'a self, id: &'a str, subject: &'a str, issued: SystemTime) -> Pending<'a, bool> {
        Box::pin(self.is_revoked(id, subject, issued))
    }
}

/// [`Revocations`] in this process's memory, which a restart forgets. An entry is dropped only once
/// its token has expired. Clones share their entries.
///
/// ```
/// use axum_mvc::{Jwt, MemoryRevocations};
///
/// let jwt = Jwt::hs256([7; 32])?.revocations(MemoryRevocations::new());
/// # Ok::<(), axum_mvc::ConfigError>(())
/// ```
#[derive(Clone, Default)]
pub struct MemoryRevocations(Arc<RwLock<Entries>>);

#[derive(Default)]
struct Entries {
    tokens: HashMap<String, SystemTime>,
    subjects: HashMap<String, SystemTime>,
    /// Sweeping when the table has doubled costs a constant per entry.
    sweep_at: usize,
}

impl MemoryRevocations {
    /// Nothing revoked.
    pub fn new() -> Self {
        Self::default()
    }
}

fn raise_to(times: &mut HashMap<String, SystemTime>, key: &str, time: SystemTime) {
    let kept = times.entry(key.to_owned()).or_insert(time);
    *kept = time.max(*kept);
}

impl Revocations for MemoryRevocations {
    async fn revoke_token(&self, id: &str, expires: SystemTime) -> Result<(), Exception> {
        let mut entries = self.0.write().unwrap_or_else(PoisonError::into_inner);
        if entries.tokens.len() >= entries.sweep_at {
            let now = SystemTime::now();
            entries.tokens.retain(|_, expires| *expires >= now);
            entries.sweep_at = entries.tokens.len() * 2 + 64;
        }
        raise_to(&mut entries.tokens, id, expires);
        Ok(())
    }

    async fn revoke_subject(&self, subject: &str, cutoff: SystemTime) -> Result<(), Exception> {
        raise_to(
            &mut self.0.write().unwrap_or_else(PoisonError::into_inner).subjects,
            subject,
            cutoff,
        );
        Ok(())
    }

    async fn is_revoked(
        &self,
        id: &str,
        subject: &str,
        issued: SystemTime,
    ) -> Result<bool, Exception> {
        let entries = self.0.read().unwrap_or_else(PoisonError::into_inner);
        Ok(entries.tokens.contains_key(id)
            || entries.subjects.get(subject).is_some_and(|cutoff| issued <= *cutoff))
    }
}

impl fmt::Debug for MemoryRevocations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MemoryRevocations").finish_non_exhaustive()
    }
}
