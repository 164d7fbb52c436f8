use std::{fmt, mem};

use serde::de::{Expected, Unexpected};

use super::{Entry, buffer::Clues};
use crate::{
    binding::{
        expected::{self, Wanted},
        message::scrub,
    },
    error::Reason,
};

/// The faults of one parameter, in number and in text. A long key is in the path of each under it.
pub(crate) const MOST_FAULTS: usize = 100;
const MOST_TEXT: usize = 64 << 10;

/// Why a value did not bind. The path to it grows as the error travels outwards.
#[derive(Clone, Debug)]
pub(crate) struct Error(pub(crate) Box<Failure>);

#[derive(Clone, Debug)]
pub(crate) struct Failure {
    pub(super) kind: Kind,
    pub(crate) reason: Reason,
    pub(crate) path: String,
    pub(crate) from_form: Option<bool>,
    /// Further faults in the same value.
    others: Vec<Error>,
    /// Whether there were more than are kept.
    pub(crate) is_cut: bool,
    /// Whether reading the value again would find no more.
    pub(super) is_gathered: bool,
    /// The values of the field at which a struct had to stop, by address.
    pub(super) stopped_at: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Something was learnt about the type; start again.
    Retry,
    MissingField(&'static str),
    DuplicateField,
    /// With the struct's fields, unless it has flattened ones.
    UnknownField(&'static [&'static str]),
    /// An untagged enum has tried all its variants.
    NoVariantFits,
    UnknownVariant(&'static [&'static str]),
    /// The message is another crate's, and may repeat the value.
    Foreign,
    Final,
}

impl From<Reason> for Error {
    fn from(reason: Reason) -> Self {
        Self::of(Kind::Final, reason)
    }
}

impl Error {
    fn of(kind: Kind, reason: Reason) -> Self {
        Self(Box::new(Failure {
            kind,
            reason,
            path: String::new(),
            from_form: None,
            others: Vec::new(),
            is_cut: false,
            is_gathered: false,
            stopped_at: Vec::new(),
        }))
    }

    /// A value that does not convert, in this case of the code `type`.
    pub(super) fn new(case: &'static str, message: &'static str) -> Self {
        Reason::of_type(case, message).into()
    }

    pub(super) fn retry() -> Self {
        Self::of(Kind::Retry, Reason::of_type("", "is not valid"))
    }

    pub(super) fn is_retry(&self) -> bool {
        self.0.kind == Kind::Retry
    }

    pub(crate) fn required() -> Self {
        Reason::required().into()
    }

    /// The first of these faults, with the others.
    pub(super) fn join(errors: impl IntoIterator<Item = Self>) -> Option<Self> {
        let mut errors = errors.into_iter();
        Some(errors.next()?.and(errors))
    }

    pub(crate) fn and(mut self, errors: impl Iterator<Item = Self>) -> Self {
        let (mut more, room) = (errors.flat_map(Self::split), MOST_FAULTS - self.count());
        self.0.others.extend(more.by_ref().take(room));
        self.0.is_cut |= more.next().is_some() || self.0.others.iter().any(|one| one.0.is_cut);
        self
    }

    pub(crate) fn split(mut self) -> impl Iterator<Item = Self> {
        let others = mem::take(&mut self.0.others);
        [self].into_iter().chain(others)
    }

    pub(super) fn is_like(&self, other: &Self) -> bool {
        let (own, other) = (&self.0, &other.0);
        own.kind == other.kind && own.path == other.path && own.reason == other.reason
    }

    pub(super) fn count(&self) -> usize {
        1 + self.0.others.len()
    }

    pub(crate) fn inside(mut self, segment: fmt::Arguments<'_>) -> Self {
        let (segment, failure) = (segment.to_string(), &mut *self.0);
        failure.path.insert_str(0, &segment);
        failure.is_gathered = false;
        let (mut text, count) = (failure.path.len(), failure.others.len());
        failure.others.retain_mut(|other| {
            text += segment.len() + other.0.path.len();
            (text <= MOST_TEXT).then(|| other.0.path.insert_str(0, &segment)).is_some()
        });
        failure.is_cut |= failure.others.len() < count;
        self
    }

    /// Words a parser's message for people, if it is that of a well-known type.
    pub(in crate::binding) fn wanting(mut self, wanted: Option<Wanted>) -> Self {
        if let Some(wanted) =
            wanted.filter(|_| self.0.kind == Kind::Foreign && self.0.reason.is_own)
        {
            self.0.reason = expected::foreign(self.0.reason.message.to_string(), wanted);
        }
        self
    }

    /// Settles an error at the innermost place that knows the values behind it.
    pub(crate) fn about(mut self, entries: &[Entry<'_>], secret: bool) -> Self {
        let failure = &mut *self.0;
        let from_form = entries.first().map(|entry| entry.marks.from_form);
        failure.from_form = failure.from_form.or(from_form);
        for other in &mut failure.others {
            other.0.from_form = other.0.from_form.or(from_form);
        }
        if failure.kind == Kind::Foreign {
            let reason = &mut failure.reason;
            if reason.is_own {
                let hidden = entries.iter().filter(|entry| secret || entry.marks.from_form);
                reason.message = scrub(&reason.message, hidden.map(|entry| entry.value)).into();
            }
            if entries.iter().any(|entry| entry.marks.had_plus && entry.value.contains(':')) {
                reason.message += "; a `+` in a URL or form means a space, so write a plus as %2B";
            }
        }
        if failure.kind != Kind::Retry {
            failure.kind = Kind::Final;
        }
        self
    }

    fn unexpected(
        found: Unexpected<'_>,
        expected: &dyn Expected,
        word: fn(&str) -> Reason,
    ) -> Self {
        let expected = expected.to_string();
        let error = Self::from(word(&expected));
        Clues::leave(|clues| clues.unexpected(found, &expected, &error));
        error
    }

    fn witnessed(self) -> Self {
        Clues::leave(|clues| clues.error(&self));
        self
    }
}

/// serde makes its errors here, those too that it then drops.
impl serde::de::Error for Error {
    fn custom<T: fmt::Display>(message: T) -> Self {
        let message = message.to_string();
        if expected::is_untagged(&message) {
            return Self::of(Kind::NoVariantFits, expected::foreign(message, Wanted::Other))
                .witnessed();
        }
        // What `deny_unknown_fields` says beside `flatten`.
        match message.strip_prefix("unknown field `").and_then(|rest| rest.strip_suffix('`')) {
            Some(field) => Self::unknown_field(field, &[]),
            None if message == "unexpected map key" => {
                Clues::leave(|clues| clues.refuses_any_key = true);
                expected::unexpected().into()
            }
            None => Self::of(Kind::Foreign, expected::foreign(message, Wanted::Other)).witnessed(),
        }
    }

    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::unexpected(found, expected, |expected| Wanted::of(expected).reason(expected))
    }

    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::unexpected(found, expected, expected::refused_value)
    }

    fn invalid_length(_: usize, expected: &dyn Expected) -> Self {
        Self::from(expected::wrong_count(&expected.to_string())).witnessed()
    }

    fn unknown_variant(_: &str, variants: &'static [&'static str]) -> Self {
        Self::of(Kind::UnknownVariant(variants), expected::one_of(&variants.join(", "))).witnessed()
    }

    fn unknown_field(field: &str, known: &'static [&'static str]) -> Self {
        Self::of(Kind::UnknownField(known), expected::unexpected())
            .inside(format_args!(".{field}"))
            .witnessed()
    }

    fn missing_field(field: &'static str) -> Self {
        let error = Self::of(Kind::MissingField(field), Reason::required());
        error.inside(format_args!(".{field}")).witnessed()
    }

    fn duplicate_field(field: &'static str) -> Self {
        let error = Self::of(Kind::DuplicateField, expected::given_twice());
        error.inside(format_args!(".{field}")).witnessed()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.reason.message)
    }
}

impl std::error::Error for Error {}
