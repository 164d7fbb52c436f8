use std::fmt;

use serde::de::{Expected, Unexpected};

use crate::binding::message::scrub;

/// Why a value did not bind. The path to it grows as the error travels outwards.
#[derive(Debug)]
pub(crate) struct Error(pub(crate) Box<Failure>);

#[derive(Debug)]
pub(crate) struct Failure {
    pub(crate) kind: Kind,
    pub(crate) message: String,
    pub(crate) path: String,
    pub(crate) from_form: Option<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Something was learnt about the type; start again.
    Retry,
    MissingField(&'static str),
    DuplicateField,
    /// Serde met text where the type wants something else.
    Mismatch,
    /// The message is another crate's, and may repeat the value.
    Foreign,
    Final,
}

impl Error {
    fn of(kind: Kind, message: String) -> Self {
        Self(Box::new(Failure { kind, message, path: String::new(), from_form: None }))
    }

    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self::of(Kind::Final, message.into())
    }

    pub(crate) fn retry() -> Self {
        Self::of(Kind::Retry, String::new())
    }

    pub(crate) fn required() -> Self {
        Self::new("is required")
    }

    pub(crate) fn one_of(variants: &[&str]) -> Self {
        Self::new(format!("must be one of {}", variants.join(", ")))
    }

    pub(crate) fn inside(mut self, segment: fmt::Arguments<'_>) -> Self {
        self.0.path.insert_str(0, &segment.to_string());
        self
    }

    /// Settles an error at the innermost place that knows the values behind it.
    pub(crate) fn about(mut self, entries: &[super::Entry<'_>], secret: bool) -> Self {
        let failure = &mut *self.0;
        failure.from_form =
            failure.from_form.or(entries.first().map(|entry| entry.marks.from_form));
        if failure.kind == Kind::Foreign {
            let hidden = entries.iter().filter(|entry| secret || entry.marks.from_form);
            failure.message = scrub(&failure.message, hidden.map(|entry| entry.value));
            if entries.iter().any(|entry| entry.marks.had_plus && entry.value.contains(':')) {
                failure
                    .message
                    .push_str("; a `+` in a URL or form means a space, so write a plus as %2B");
            }
        }
        // A mismatch that no field of ours reported comes from serde's buffer, which holds text.
        if failure.kind == Kind::Mismatch && entries.iter().any(|entry| !entry.is_plain()) {
            failure.message = format!(
                "a value {}, but inside #[serde(flatten)] or a tagged enum serde reads only text; \
                 bind the inner struct with a second #[request_param(flatten)] parameter",
                failure.message
            );
        }
        if failure.kind != Kind::Retry {
            failure.kind = Kind::Final;
        }
        self
    }
}

impl serde::de::Error for Error {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self::of(Kind::Foreign, message.to_string())
    }

    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let kind = if matches!(found, Unexpected::Str(_)) { Kind::Mismatch } else { Kind::Final };
        Self::of(kind, format!("must be {expected}"))
    }

    fn invalid_value(_: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::new(format!("must be {expected}"))
    }

    fn unknown_variant(_: &str, variants: &'static [&'static str]) -> Self {
        Self::one_of(variants)
    }

    fn unknown_field(field: &str, _: &'static [&'static str]) -> Self {
        Self::new("is not expected").inside(format_args!(".{field}"))
    }

    fn missing_field(field: &'static str) -> Self {
        Self::of(Kind::MissingField(field), "is required".into()).inside(format_args!(".{field}"))
    }

    fn duplicate_field(field: &'static str) -> Self {
        Self::of(Kind::DuplicateField, "is given under two names".into())
            .inside(format_args!(".{field}"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for Error {}
