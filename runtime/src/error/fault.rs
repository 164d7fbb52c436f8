//! One thing wrong with one value.

use std::{collections::BTreeMap, fmt};

use serde::Serialize;

use super::Reason;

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

/// One thing wrong with one value. It serialises as `{ "in", "name", "code", "message" }`.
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
    /// What is wrong, for programs and translations: `required`, `type`, `length`, `range`,
    /// `pattern`, `email`, the rule's own code, or `invalid` for a rule that has none.
    pub code: String,
    /// What is wrong, for people, such as "is required".
    pub message: String,
    /// What the message is made from, such as `min` and `max`. Never the value that was sent.
    #[serde(skip)]
    pub arguments: BTreeMap<String, String>,
    #[serde(skip)]
    pub(crate) case: &'static str,
    #[serde(skip)]
    pub(crate) has_own_message: bool,
}

impl Fault {
    pub(crate) fn new(source: Source, name: impl Into<String>, reason: Reason) -> Self {
        let arguments = reason.arguments.into_iter().map(|(name, value)| (name.into(), value));
        Self {
            source,
            name: name.into(),
            code: reason.code.into(),
            message: reason.message.into(),
            arguments: arguments.collect(),
            case: reason.case,
            has_own_message: reason.is_own,
        }
    }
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
