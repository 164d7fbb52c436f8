//! A store from another crate whose `save` is an upsert, and which a test can age and hold up.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, MutexGuard},
    time::{Duration, SystemTime},
};

use axum_mvc::{
    Sessions,
    tower_sessions::{
        SessionStore,
        session::{Id, Record},
        session_store::{Error, Result},
    },
};
use futures_util::future::{BoxFuture, FutureExt, ready};
use tokio::sync::oneshot;

#[derive(Debug, Default)]
pub struct Content {
    pub rows: HashMap<Id, Record>,
    pub saves: usize,
    /// Whether a load fails with a message that quotes the key, as a database's does.
    pub is_down: bool,
    held: Option<oneshot::Receiver<()>>,
}

#[derive(Clone, Debug, Default)]
pub struct Table(Arc<Mutex<Content>>);

impl Table {
    pub fn sessions(&self) -> Sessions {
        Sessions::new(self.clone())
    }

    pub fn content(&self) -> MutexGuard<'_, Content> {
        self.0.lock().unwrap()
    }

    /// As if this many seconds had passed.
    pub fn age(&self, seconds: u64) {
        let passed = Duration::from_secs(seconds);
        self.content().rows.values_mut().for_each(|row| row.expiry_date -= passed);
    }

    /// The seconds that each row has left.
    pub fn lifetimes(&self) -> Vec<u64> {
        let left =
            |row: &Record| SystemTime::from(row.expiry_date).duration_since(SystemTime::now());
        self.content().rows.values().map(|row| left(row).unwrap_or_default().as_secs()).collect()
    }

    /// The next `save` waits until this is dropped.
    pub fn hold_next_save(&self) -> oneshot::Sender<()> {
        let (sender, receiver) = oneshot::channel();
        self.content().held = Some(receiver);
        sender
    }
}

impl SessionStore for Table {
    fn create<'a: 'c, 'b: 'c, 'c>(&'a self, record: &'b mut Record) -> BoxFuture<'c, Result<()>> {
        self.content().rows.insert(record.id, record.clone());
        ready(Ok(())).boxed()
    }

    fn save<'a: 'c, 'b: 'c, 'c>(&'a self, record: &'b Record) -> BoxFuture<'c, Result<()>> {
        let held = self.content().held.take();
        Box::pin(async move {
            if let Some(held) = held {
                held.await.unwrap_err();
            }
            let mut content = self.content();
            content.saves += 1;
            content.rows.insert(record.id, record.clone());
            Ok(())
        })
    }

    fn load<'a: 'c, 'b: 'c, 'c>(&'a self, id: &'b Id) -> BoxFuture<'c, Result<Option<Record>>> {
        let content = self.content();
        let found = match content.is_down {
            true => Err(Error::Backend(format!("no answer for the key {id}"))),
            false => Ok(content.rows.get(id).cloned()),
        };
        ready(found).boxed()
    }

    fn delete<'a: 'c, 'b: 'c, 'c>(&'a self, id: &'b Id) -> BoxFuture<'c, Result<()>> {
        self.content().rows.remove(id);
        ready(Ok(())).boxed()
    }
}
