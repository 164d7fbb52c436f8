//! The headers that tell a browser to be careful.

use axum::{
    http::{HeaderName, HeaderValue, header},
    response::Response,
};

use crate::{Description, Exception, Exchange, Interceptor};

/// Adds these headers to every response that does not have them already:
///
/// | header | value |
/// | --- | --- |
/// | `X-Content-Type-Options` | `nosniff` |
/// | `X-Frame-Options` | `DENY` |
/// | `Referrer-Policy` | `same-origin` |
/// | `Strict-Transport-Security` | `max-age=31536000`, if the [origin](Exchange::origin) is HTTPS |
///
/// ```
/// use axum_mvc::{SecurityHeaders, axum::http::header, prelude::*};
///
/// let headers = SecurityHeaders::new()
///     .content_security_policy("default-src 'self'")
///     .header(header::X_FRAME_OPTIONS, "SAMEORIGIN");
/// App::new().interceptor(headers).build()?;
/// # Ok::<(), axum_mvc::BuildError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct SecurityHeaders {
    headers: Vec<(HeaderName, HeaderValue)>,
    malformed: Vec<HeaderName>,
}

impl Default for SecurityHeaders {
    fn default() -> Self {
        let headers = [
            (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
            (header::X_FRAME_OPTIONS, "DENY"),
            (header::REFERRER_POLICY, "same-origin"),
            (header::STRICT_TRANSPORT_SECURITY, "max-age=31536000"),
        ];
        let headers = headers.map(|(name, value)| (name, HeaderValue::from_static(value)));
        Self { headers: headers.into(), malformed: Vec::new() }
    }
}

impl SecurityHeaders {
    /// The four headers above, and no content security policy.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a `Content-Security-Policy`. The OpenAPI page has one of its own, and keeps it.
    pub fn content_security_policy(self, policy: &str) -> Self {
        self.header(header::CONTENT_SECURITY_POLICY, policy)
    }

    /// Adds a header, or changes its value. The value may be written over several lines. One with
    /// a control character is a [`BuildError`](crate::BuildError).
    pub fn header(self, name: HeaderName, value: &str) -> Self {
        let mut own = self.without(&name);
        match HeaderValue::try_from(value.split_ascii_whitespace().collect::<Vec<_>>().join(" ")) {
            Ok(value) => own.headers.push((name, value)),
            Err(_) => own.malformed.push(name),
        }
        own
    }

    /// Leaves a header out.
    pub fn without(mut self, name: &HeaderName) -> Self {
        self.headers.retain(|(own, _)| own != name);
        self
    }
}

impl Interceptor for SecurityHeaders {
    async fn on_response(
        &self,
        exchange: &mut Exchange,
        response: &mut Response,
    ) -> Result<(), Exception> {
        for (name, value) in &self.headers {
            // RFC 6797 forbids it over plain HTTP.
            if name != header::STRICT_TRANSPORT_SECURITY || exchange.origin().is_https() {
                response.headers_mut().entry(name).or_insert_with(|| value.clone());
            }
        }
        Ok(())
    }

    fn describe_route(&self, route: &mut Description) {
        for name in &self.malformed {
            route.mistake(format!("would send a control character in `{name}`; take it out"));
        }
    }

    fn runs_early(&self) -> bool {
        true
    }

    fn runs_once_per_request(&self) -> bool {
        true
    }
}
