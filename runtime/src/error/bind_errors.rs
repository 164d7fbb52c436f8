use std::{collections::BTreeMap, fmt};

use axum::http::StatusCode;
use serde::{Serialize, ser::SerializeStruct};

use super::{HttpError, Problem};

/// The part of a request that a value comes from.
///
/// ```
/// use axum_mvc::{BindErrors, Source};
///
/// let errors = BindErrors::new(Source::Query, "to", "must not be before `from`");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Source {
    /// A path or host variable.
    Path,
    /// The query string.
    Query,
    /// A field of a URL-encoded or multipart form.
    Form,
    /// A header.
    Header,
    /// A cookie.
    Cookie,
    /// A matrix variable.
    Matrix,
    /// The body.
    Body,
    /// A file or JSON part of a multipart body.
    Part,
    /// A request attribute.
    Attribute,
    /// A session attribute.
    Session,
}

/// One thing wrong with one value. It serialises as `{ "in", "name", "message" }`.
///
/// ```
/// use axum_mvc::{BindErrors, Source};
///
/// let errors = BindErrors::new(Source::Query, "page", "is required");
/// assert_eq!(errors.faults()[0].to_string(), "page: is required");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Fault {
    /// Where the value was, or was looked for.
    #[serde(rename = "in")]
    pub source: Source,
    /// Its name, such as `rows[0].price`; empty for the body as a whole.
    pub name: String,
    /// What is wrong, such as "is required".
    pub message: String,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.name.as_str(), self.source) {
            ("", Source::Body) => write!(f, "body: {}", self.message),
            ("", _) => f.write_str(&self.message),
            (name, _) => write!(f, "{name}: {}", self.message),
        }
    }
}

/// The values of a request that failed to bind or validate: a 400.
///
/// A parameter of type `Result<T, BindErrors>` receives them instead, with the text that was
/// submitted. For a template they serialise as `{ "errors": { name: message }, "values":
/// { name: text } }`.
///
/// ```
/// use axum_mvc::{BindErrors, Source};
///
/// let errors = BindErrors::new(Source::Header, "range", "must be `items=<first>-<last>`");
/// assert_eq!(errors.message("range"), Some("must be `items=<first>-<last>`"));
/// ```
#[derive(Clone)]
pub struct BindErrors {
    pub(crate) faults: Vec<Fault>,
    pub(crate) submitted: BTreeMap<String, String>,
}

impl BindErrors {
    /// One fault.
    pub fn new(source: Source, name: impl Into<String>, message: impl Into<String>) -> Self {
        Self::from_faults(Vec::new()).and(source, name, message)
    }

    /// Adds a fault.
    #[must_use]
    pub fn and(
        mut self,
        source: Source,
        name: impl Into<String>,
        message: impl Into<String>,
    ) -> Self {
        self.faults.push(Fault { source, name: name.into(), message: message.into() });
        self
    }

    pub(crate) fn from_faults(faults: Vec<Fault>) -> Self {
        Self { faults, submitted: BTreeMap::new() }
    }

    /// Every fault, in the order of the handler's parameters.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    /// The first message about this name.
    pub fn message(&self, name: &str) -> Option<&str> {
        self.faults.iter().find(|fault| fault.name == name).map(|fault| fault.message.as_str())
    }

    /// The text that the query or form had under this name (the last, if several). It is kept
    /// only for a `Result<T, BindErrors>` parameter.
    pub fn submitted(&self, name: &str) -> Option<&str> {
        self.submitted.get(name).map(String::as_str)
    }
}

impl Serialize for BindErrors {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        crate::recording::record(|| self.faults.clone());
        let first_wins = self.faults.iter().rev().map(|fault| (&fault.name, &fault.message));
        let mut out = serializer.serialize_struct("BindErrors", 2)?;
        out.serialize_field("errors", &first_wins.collect::<BTreeMap<_, _>>())?;
        out.serialize_field("values", &self.submitted)?;
        out.end()
    }
}

/// Leaves out what was submitted, which may be a password.
impl fmt::Debug for BindErrors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BindErrors").field("faults", &self.faults).finish_non_exhaustive()
    }
}

impl fmt::Display for BindErrors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 10;
        for (index, fault) in self.faults.iter().take(SHOWN).enumerate() {
            write!(f, "{}{fault}", if index == 0 { "" } else { "; " })?;
        }
        match self.faults.len().saturating_sub(SHOWN) {
            0 => Ok(()),
            more => write!(f, "; and {more} more"),
        }
    }
}

impl std::error::Error for BindErrors {}

impl HttpError for BindErrors {
    fn status(&self) -> StatusCode {
        StatusCode::BAD_REQUEST
    }

    fn problem(&self) -> Problem {
        Problem::new(self.status()).detail(self.to_string()).with_faults(self.faults.clone())
    }

    fn __statuses(statuses: &mut Vec<u16>) -> bool {
        statuses.push(400);
        true
    }
}
