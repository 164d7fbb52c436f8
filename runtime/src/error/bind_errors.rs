use std::{collections::BTreeMap, fmt};

use axum::http::StatusCode;
use serde::{Serialize, ser::SerializeStruct};

use super::{Exception, Fault, HttpError, Problem, Reason, Source};

/// The values of a request that failed to bind or validate: a 400.
///
/// A parameter of type `Result<T, BindErrors>` receives them instead, with the text that was
/// submitted. For a template they serialise as `{ "errors": { name: message }, "values":
/// { name: text }, "lists": { name: [text] } }`.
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
    pub(crate) submitted: BTreeMap<String, Vec<String>>,
}

impl BindErrors {
    /// One fault, with the code `invalid`.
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
        self.faults.push(Fault::new(source, name, Reason::invalid(message.into())));
        self
    }

    /// Sets the code of the fault that was added last, by which it is translated.
    #[must_use]
    pub fn code(mut self, code: impl Into<String>) -> Self {
        if let Some(last) = self.faults.last_mut() {
            last.code = code.into();
        }
        self
    }

    #[cold]
    pub(crate) fn raise(source: Source, name: &str, reason: Reason) -> Exception {
        Self::from_faults(vec![Fault::new(source, name, reason)]).into()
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
        self.submitted.get(name)?.last().map(String::as_str)
    }
}

impl Serialize for BindErrors {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        crate::recording::record(|| self.faults.clone());
        let first_wins = self.faults.iter().rev().map(|fault| (&fault.name, &fault.message));
        let mut out = serializer.serialize_struct("BindErrors", 3)?;
        out.serialize_field("errors", &first_wins.collect::<BTreeMap<_, _>>())?;
        let last = self.submitted.iter().map(|(name, texts)| (name, texts.last()));
        out.serialize_field("values", &last.collect::<BTreeMap<_, _>>())?;
        out.serialize_field("lists", &self.submitted)?;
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
