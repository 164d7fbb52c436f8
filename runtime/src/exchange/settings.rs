use std::sync::LazyLock;

use axum::http::Extensions;

use super::Proxies;
use crate::error::KnownErrors;

/// How much of a request is read before it is refused. Set with [`App::limits`](crate::App::limits).
///
/// ```
/// use axum_mvc::{App, Limits};
///
/// let app = App::new().limits(Limits::default().body(64 * 1024).parameters(200));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Limits {
    pub(crate) body: usize,
    pub(crate) multipart: usize,
    pub(crate) parts: usize,
    pub(crate) parameters: usize,
    pub(crate) nesting: usize,
    pub(crate) token: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            body: 2 << 20,
            multipart: 32 << 20,
            parts: 1_000,
            parameters: 10_000,
            nesting: 32,
            token: 16 << 10,
        }
    }
}

impl Limits {
    /// Bytes of a body that is held in memory, and of a multipart body's text fields: 2 MiB.
    /// axum's `DefaultBodyLimit` layer overrides it.
    pub fn body(self, bytes: usize) -> Self {
        Self { body: bytes, ..self }
    }

    /// Bytes of a whole multipart body: 32 MiB. axum's `DefaultBodyLimit` layer overrides it.
    pub fn multipart(self, bytes: usize) -> Self {
        Self { multipart: bytes, ..self }
    }

    /// Parts of a multipart body: 1,000.
    pub fn parts(self, count: usize) -> Self {
        Self { parts: count, ..self }
    }

    /// Parameters in the query and the form together: 10,000.
    pub fn parameters(self, count: usize) -> Self {
        Self { parameters: count, ..self }
    }

    /// Levels in a parameter's name, as in `a[b].c`: 32.
    pub fn nesting(self, levels: usize) -> Self {
        Self { nesting: levels, ..self }
    }

    /// Bytes of a token or other credential: 16 KiB.
    pub fn token(self, bytes: usize) -> Self {
        Self { token: bytes, ..self }
    }
}

/// What an application's requests have in common.
#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub(crate) limits: Limits,
    pub(crate) proxies: Proxies,
    pub(crate) errors: KnownErrors,
    /// The values given to `App::state`.
    pub(crate) states: Extensions,
    /// The settings of the modules above this one, by type.
    pub(crate) parts: Extensions,
}

impl Settings {
    /// The defaults, for layers and extractors that run outside an `App`.
    pub(crate) fn standalone() -> &'static Self {
        static DEFAULTS: LazyLock<Settings> = LazyLock::new(Settings::default);
        &DEFAULTS
    }
}
