//! What the choice of a mapping means for the response's headers.

use axum::http::{HeaderMap, HeaderValue, header};
use mime::Mime;

/// The type that `produces` and `Accept` agreed on.
#[derive(Clone)]
pub(crate) struct Produced(pub(crate) Mime);

impl Produced {
    /// Puts it in place of the type that axum gives any text, bytes or JSON.
    pub(super) fn label(&self, headers: &mut HeaderMap) {
        let media = &self.0;
        let label = match headers.get(header::CONTENT_TYPE).map(HeaderValue::as_bytes) {
            Some(b"text/plain; charset=utf-8")
                if media.type_() == mime::TEXT && media.get_param(mime::CHARSET).is_none() =>
            {
                format!("{media}; charset=utf-8")
            }
            Some(b"text/plain; charset=utf-8" | b"application/octet-stream") => media.to_string(),
            Some(b"application/json") if media.suffix() == Some(mime::JSON) => media.to_string(),
            _ => return,
        };
        if let Ok(label) = HeaderValue::try_from(label) {
            headers.insert(header::CONTENT_TYPE, label);
        }
    }
}

/// Marks a request that another `Accept` would have got another answer.
#[derive(Clone)]
pub(crate) struct Negotiated;

impl Negotiated {
    pub(super) fn add_vary(self, headers: &mut HeaderMap) {
        headers.append(header::VARY, HeaderValue::from_static("accept"));
    }
}
