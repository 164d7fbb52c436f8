use axum::{
    http::StatusCode,
    response::{IntoResponse, Response},
};
use serde::Serialize;

use super::{LocalRedirect, broken_link, json};
use crate::link;

/// A `201 Created`, with the new thing's address in `Location` and a value as JSON. It adds the
/// prefix under which the `App` is served.
///
/// ```
/// use axum_mvc::{Created, link_to, prelude::*};
///
/// #[get_mapping("/notes/{id}")]
/// async fn show(#[path_variable] id: u32) {}
///
/// #[post_mapping("/notes")]
/// async fn create(#[request_body] words: Vec<String>) -> Created<Vec<String>> {
///     Created::at(link_to!(show(id = 7)), words)
/// }
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Created<T> {
    location: String,
    value: T,
}

impl<T> Created<T> {
    /// Takes a [`Link`](crate::Link), or a path of the same `App`. Anything else makes a 500.
    pub fn at(link: impl AsRef<str>, value: T) -> Self {
        Self { location: link.as_ref().to_owned(), value }
    }

    /// The address, relative to the `App`.
    pub fn location(&self) -> &str {
        &self.location
    }

    /// The value, for a `#[post_authorize]` or a test that calls the handler.
    pub fn value(&self) -> &T {
        &self.value
    }
}

impl<T: Serialize> IntoResponse for Created<T> {
    fn into_response(self) -> Response {
        let Some(location) = LocalRedirect::checked(&self.location) else {
            let other =
                || "Created::at needs a link, or a path that starts with one `/`".to_owned();
            return broken_link::response(link::error_in(&self.location).unwrap_or_else(other));
        };
        match json(&self.value) {
            Ok(response) => location.put_in(response, StatusCode::CREATED),
            Err(error) => broken_link::response(format!("{error:#}")),
        }
    }
}
