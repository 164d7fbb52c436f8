//! The answer in place of one that has a broken link in it.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

use axum::{
    http::StatusCode,
    response::{IntoResponse, Response},
};

use crate::error::{Exception, Problem};

/// `IntoResponse` cannot fail, so the error waits in the response for the `App` to raise it.
struct Waiting {
    cause: String,
    is_raised: AtomicBool,
}

/// Outside an `App` nothing raises it, and it is only logged.
impl Drop for Waiting {
    fn drop(&mut self) {
        if !*self.is_raised.get_mut() {
            Exception::from(self.cause.clone()).log(StatusCode::INTERNAL_SERVER_ERROR, None);
        }
    }
}

pub(super) fn response(cause: String) -> Response {
    let mut response = Problem::new(StatusCode::INTERNAL_SERVER_ERROR).into_response();
    response.extensions_mut().insert(Arc::new(Waiting { cause, is_raised: false.into() }));
    response
}

pub(crate) fn raise_broken_link(response: &Response) -> Result<(), Exception> {
    response.extensions().get::<Arc<Waiting>>().map_or(Ok(()), |waiting| {
        waiting.is_raised.store(true, Ordering::Relaxed);
        Err(waiting.cause.clone().into())
    })
}
