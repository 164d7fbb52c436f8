//! What the test client is told of a request, beyond its response.
//!
//! The client keeps the list in its own task. Any other request finds none and records nothing, so
//! the `testing` feature may be on in production.

#![cfg_attr(
    not(all(feature = "testing", feature = "views", feature = "sessions")),
    allow(dead_code)
)]

use std::any::Any;

use serde_json::{Map, Value};

/// Why the answer is a 5xx.
pub(crate) struct Failed(pub(crate) String);

/// A view's name, and all that its template was given.
pub(crate) struct Rendered(pub(crate) String, pub(crate) Map<String, Value>);

/// The values of a flash that was stored.
pub(crate) struct Flashed(pub(crate) Map<String, Value>);

#[cfg(feature = "testing")]
tokio::task_local! {
    static EVENTS: std::cell::RefCell<Events>;
}

#[inline]
#[cfg_attr(not(feature = "testing"), allow(unused_variables))]
pub(crate) fn record<T: Any + Send>(event: impl FnOnce() -> T) {
    #[cfg(feature = "testing")]
    let _ = EVENTS.try_with(|events| {
        // Making one event may record another.
        let event = Box::new(event());
        events.borrow_mut().0.push(event);
    });
}

#[derive(Default)]
pub(crate) struct Events(Vec<Box<dyn Any + Send>>);

#[cfg(feature = "testing")]
impl Events {
    pub(crate) async fn of<T>(future: impl Future<Output = T>) -> (T, Self) {
        let both = async { (future.await, EVENTS.with(std::cell::RefCell::take)) };
        EVENTS.scope(Self::default().into(), both).await
    }

    /// Takes out those of one type, oldest first.
    pub(crate) fn take<T: Any>(&mut self) -> impl Iterator<Item = T> {
        self.0
            .extract_if(.., |event| event.is::<T>())
            .filter_map(|event| Some(*event.downcast().ok()?))
    }
}
