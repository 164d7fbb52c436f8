//! Paths that differ only by a slash at their end.

use axum::{
    http::{HeaderValue, StatusCode, header},
    response::{IntoResponse, Response},
};

use crate::{exchange::Exchange, response::LocalRedirect};

/// What a path gets that differs from a mapping's only by a slash at its end.
///
/// ```
/// use axum_mvc::{App, TrailingSlash};
///
/// let app = App::new().trailing_slash(TrailingSlash::Redirect);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TrailingSlash {
    /// A 404: they are two paths.
    #[default]
    Significant,
    /// The mapping's answer.
    Ignore,
    /// A 308 to the mapping's path.
    Redirect,
}

/// The path with its one trailing slash added or removed. The root has no such twin.
pub(super) fn toggled(path: &str) -> Option<String> {
    let stem = path.strip_suffix('/').unwrap_or(path);
    let slash = if stem.len() == path.len() { "/" } else { "" };
    (stem.starts_with('/') && !stem.ends_with('/')).then(|| format!("{stem}{slash}"))
}

pub(super) fn redirect(exchange: &Exchange, path: &str) -> Response {
    let query = exchange.uri().query().map(|query| format!("?{query}")).unwrap_or_default();
    let location: HeaderValue =
        LocalRedirect::to(format!("{path}{query}")).location(exchange.prefix());
    (StatusCode::PERMANENT_REDIRECT, [(header::LOCATION, location)]).into_response()
}
