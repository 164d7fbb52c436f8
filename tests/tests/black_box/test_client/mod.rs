//! `testing::Client`.

mod replies;
mod requests;
mod state;

use std::panic::{AssertUnwindSafe, catch_unwind};

/// The message with which a test would fail.
#[track_caller]
fn failure<T>(check: impl FnOnce() -> T) -> String {
    *catch_unwind(AssertUnwindSafe(check)).err().expect("it did not fail").downcast().unwrap()
}
