//! What is wrong with a value, apart from where it is.

use std::{borrow::Cow, fmt::Display};

/// A code with its arguments, and the English words for them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Reason {
    pub(crate) code: Cow<'static, str>,
    /// Which of the code's messages applies: the attribute that translates it.
    pub(crate) case: &'static str,
    pub(crate) arguments: Vec<(Cow<'static, str>, String)>,
    pub(crate) message: Cow<'static, str>,
    /// Whether the application wrote the message.
    pub(crate) is_own: bool,
}

impl Reason {
    pub(crate) fn new(
        code: impl Into<Cow<'static, str>>,
        case: &'static str,
        message: impl Into<Cow<'static, str>>,
    ) -> Self {
        let (code, message) = (code.into(), message.into());
        Self { code, case, arguments: Vec::new(), message, is_own: false }
    }

    pub(crate) fn own(code: impl Into<Cow<'static, str>>, message: String) -> Self {
        Self { is_own: true, ..Self::new(code, "", message) }
    }

    /// For a rule that has no code.
    pub(crate) fn invalid(message: String) -> Self {
        Self::own("invalid", message)
    }

    pub(crate) fn with(mut self, name: impl Into<Cow<'static, str>>, value: impl Display) -> Self {
        self.arguments.push((name.into(), value.to_string()));
        self
    }

    pub(crate) fn required() -> Self {
        Self::new("required", "", "is required")
    }

    /// For a value that does not convert.
    pub(crate) fn of_type(case: &'static str, message: impl Into<Cow<'static, str>>) -> Self {
        Self::new("type", case, message)
    }

    pub(crate) fn too_many_faults() -> Self {
        Self::new("invalid", "too-many", "has faults that are too many to list")
    }

    pub(crate) fn email() -> Self {
        Self::new("email", "", "must be an email address")
    }

    pub(crate) fn pattern(pattern: &str) -> Self {
        Self::new("pattern", "", format!("must match {pattern}")).with("pattern", pattern)
    }

    #[cfg(feature = "garde")]
    pub(crate) fn matches(other: &str) -> Self {
        Self::new("matches", "", format!("must be the same as {other}")).with("other", other)
    }

    pub(crate) fn range<N: Display>(min: Option<N>, max: Option<N>) -> Self {
        Self::bounded("range", min, max, |bounds, _| format!("must be {bounds}"))
    }

    /// `unit` is in the plural, and `None` where a validator does not tell what it counted.
    pub(crate) fn length<N: Display>(min: Option<N>, max: Option<N>, unit: Option<&str>) -> Self {
        let reason = Self::bounded("length", min, max, |bounds, is_one| match unit {
            None => format!("length must be {bounds}"),
            _ if bounds == "at least 1" => "must not be empty".to_owned(),
            Some("entries") if is_one => format!("must have {bounds} entry"),
            Some(unit) if is_one => format!("must have {bounds} {}", unit.trim_end_matches('s')),
            Some(unit) => format!("must have {bounds} {unit}"),
        });
        reason.with("unit", unit.unwrap_or("unknown"))
    }

    /// `words` gets the bounds in words, and whether those end in the number one.
    fn bounded<N: Display>(
        code: &'static str,
        min: Option<N>,
        max: Option<N>,
        words: impl FnOnce(&str, bool) -> String,
    ) -> Self {
        let [min, max] = [min, max].map(|bound| bound.map(|bound| bound.to_string()));
        let (case, bounds) = match (&min, &max) {
            (Some(min), Some(max)) if min == max => ("exact", format!("exactly {min}")),
            (Some(min), Some(max)) => ("between", format!("from {min} to {max}")),
            (Some(min), None) => ("min", format!("at least {min}")),
            (None, max) => ("max", format!("at most {}", max.as_deref().unwrap_or_default())),
        };
        let reason = Self::new(code, case, words(&bounds, bounds.ends_with(" 1")));
        let given = [("min", min), ("max", max)].into_iter();
        given.fold(reason, |reason, (name, bound)| match bound {
            Some(bound) => reason.with(name, bound),
            None => reason,
        })
    }
}
