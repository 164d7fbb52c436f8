//! Reading one value from text.

use std::{borrow::Cow, fmt::Display, str::FromStr};

use super::{Error, Hint, Node, key::prevailing};
use crate::binding::expected::integer_between;

impl<'a> Node<'a> {
    /// The one value here, which may be empty.
    #[inline]
    pub(super) fn text(&self, trimmed: bool) -> Result<Cow<'a, str>, Error> {
        match self.entries {
            [entry] if entry.is_plain() && !entry.marks.malformed && !trimmed => {
                Ok(entry.value.into())
            }
            _ => self.agreed_text(trimmed),
        }
    }

    fn agreed_text(&self, trimmed: bool) -> Result<Cow<'a, str>, Error> {
        let mut values = self.values(trimmed)?;
        let first = values.next().ok_or_else(Error::required)?;
        if values.clone().all(|other| other == first) {
            Ok(first.into())
        } else if self.context.headers && !trimmed {
            // The lines of a header are one comma-separated value.
            Ok(values.fold(first.to_owned(), |joined, line| joined + ", " + line).into())
        } else {
            Err(Error::new("several", "takes one value, and was given several that differ"))
        }
    }

    /// The plain values here. Finding none, or nested ones, may teach an enclosing type something.
    fn values(
        &self,
        trimmed: bool,
    ) -> Result<impl Iterator<Item = &'a str> + Clone + use<'a>, Error> {
        let plain = prevailing(self.entries.iter().filter(|entry| entry.is_plain()));
        if plain.clone().any(|entry| entry.marks.malformed) {
            return Err(Error::new(
                "charset",
                "is not valid UTF-8, or not in the declared charset",
            ));
        }
        if let Some(map) = self.map.filter(|_| self.entries.iter().any(|entry| !entry.is_plain())) {
            self.context.hints.learn(map, Hint::FlatKeys)?;
        }
        let values = plain.map(move |entry| if trimmed { entry.value.trim() } else { entry.value });
        if let Some(option) = self.option.filter(|_| values.clone().all(str::is_empty)) {
            self.context.hints.learn(option, Hint::HoldsValue { trimmed })?;
        }
        Ok(values)
    }

    pub(super) fn word(&self) -> Result<Cow<'a, str>, Error> {
        Some(self.text(true)?).filter(|text| !text.is_empty()).ok_or_else(Error::required)
    }

    /// Whether any of the values is true: a ticked box is sent beside its hidden "false".
    pub(super) fn boolean(&self) -> Result<bool, Error> {
        for entry in self.entries.iter().filter(|entry| entry.marks.bare && entry.is_plain()) {
            self.context.hints.memory().flags.borrow_mut().push(entry.address());
        }
        self.values(true)?.try_fold(false, |any, text| {
            let among = |words: [&str; 4]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
            match text {
                _ if among(["true", "on", "yes", "1"]) => Ok(true),
                _ if text.is_empty() || among(["false", "off", "no", "0"]) => Ok(any),
                _ => {
                    Err(Error::new("boolean", "must be true, on, yes or 1, or false, off, no or 0"))
                }
            }
        })
    }

    pub(super) fn integer<T: FromStr + Display>(&self, min: T, max: T) -> Result<T, Error> {
        if let [entry] = self.entries
            && entry.is_plain()
            && let Ok(number) = entry.value.parse()
        {
            return Ok(number);
        }
        let text = self.word()?;
        text.parse().map_err(|_| {
            // The type's bounds help only the sender of a number that is beyond them.
            let digits = text.strip_prefix(['+', '-']).unwrap_or(&text);
            match digits.bytes().all(|byte| byte.is_ascii_digit()) {
                true => integer_between(min, max).into(),
                false => Error::new("integer", "must be a whole number"),
            }
        })
    }

    pub(super) fn float<T: FromStr + Into<f64> + Copy>(&self) -> Result<T, Error> {
        let text = self.word()?;
        match text.parse::<T>() {
            Ok(number) if number.into().is_finite() => Ok(number),
            Ok(_) => Err(Error::new("number", "must be a finite number, not NaN or infinity")),
            Err(_) if text.contains(',') => Err(Error::new(
                "decimal-point",
                "must be a number with a decimal point, and no comma",
            )),
            Err(_) => Err(Error::new("number", "must be a number")),
        }
    }
}

/// The variant with this name, or else the only one that differs from it by case.
pub(super) fn variant<'t>(text: &'t str, variants: &'static [&'static str]) -> &'t str {
    if variants.contains(&text) {
        return text;
    }
    let lower = text.to_lowercase();
    let mut close = variants.iter().filter(|variant| variant.to_lowercase() == lower);
    close.next().filter(|_| close.next().is_none()).map_or(text, |variant| variant)
}

/// Whether the text ends in a time as a browser's input sends it, with no seconds.
pub(super) fn lacks_seconds(text: &str) -> bool {
    let time = text.rsplit('T').next().unwrap_or(text).as_bytes();
    matches!(time, [b'0'..=b'2', b'0'..=b'9', b':', b'0'..=b'5', b'0'..=b'9'])
}
