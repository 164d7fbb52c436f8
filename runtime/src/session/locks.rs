//! Letting one request of this process at a time rewrite a session.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use tower_sessions::session::Id;

type Lock = Arc<tokio::sync::Mutex<()>>;

/// It has a lock only for the sessions that are being written.
#[derive(Default)]
pub(super) struct Locks(Mutex<HashMap<Id, Lock>>);

impl Locks {
    fn all(&self) -> MutexGuard<'_, HashMap<Id, Lock>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs the work once all earlier work on this session is done.
    pub(super) async fn in_turn<T>(&self, id: Id, work: impl Future<Output = T>) -> T {
        let _cleanup = Cleanup(self, id);
        let lock = self.all().entry(id).or_default().clone();
        let _turn = lock.lock().await;
        work.await
    }
}

/// Removes a lock that nobody waits for, also when the request is dropped.
struct Cleanup<'a>(&'a Locks, Id);

impl Drop for Cleanup<'_> {
    fn drop(&mut self) {
        let mut all = self.0.all();
        if all.get(&self.1).is_some_and(|lock| Arc::strong_count(lock) == 1) {
            all.remove(&self.1);
        }
    }
}
