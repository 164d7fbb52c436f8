use std::fmt;

use mime::Mime;

use crate::{SyntaxError, fail};

/// One entry of `params` or `headers`: `k`, `!k`, `k=v` or `k!=v`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Condition {
    /// The parameter or header.
    pub name: String,
    /// The value that it is compared with; without one, its presence is tested.
    pub value: Option<String>,
    /// Whether the test is inverted.
    pub negated: bool,
}

impl Condition {
    /// Parses a condition on a parameter.
    pub fn parse(text: &str) -> Result<Self, SyntaxError> {
        let (name, value, negated) = match text.split_once('=') {
            Some((name, value)) => match name.strip_suffix('!') {
                Some(name) => (name, Some(value), true),
                None => (name, Some(value), false),
            },
            None => (text.strip_prefix('!').unwrap_or(text), None, text.starts_with('!')),
        };
        if name.is_empty() || name.starts_with('!') || name.trim() != name {
            return fail("write `name`, `!name`, `name=value` or `name!=value`, with no spaces");
        }
        Ok(Self { name: name.to_owned(), value: value.map(str::to_owned), negated })
    }

    /// Parses a condition on a header, whose name is put in lower case.
    pub fn parse_header(text: &str) -> Result<Self, SyntaxError> {
        let mut condition = Self::parse(text)?;
        let token = |c: char| c.is_ascii_alphanumeric() || "!#$%&'*+-.^_`|~".contains(c);
        if !condition.name.chars().all(token) {
            return fail(format!("`{}` is not a header name; write `name=value`", condition.name));
        }
        condition.name.make_ascii_lowercase();
        if let Some((_, media)) = condition.as_media() {
            media?;
        }
        Ok(condition)
    }

    /// A condition on the value of `Content-Type` or `Accept` is one on media types. The flag is
    /// true for `Accept`.
    pub fn as_media(&self) -> Option<(bool, Result<MediaRange, SyntaxError>)> {
        let value =
            self.value.as_ref().filter(|_| matches!(&*self.name, "accept" | "content-type"));
        let range = MediaRange::parse(value?);
        let range = range.map(|range| MediaRange { negated: self.negated, ..range });
        Some((self.name == "accept", range))
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let not = if self.negated { "!" } else { "" };
        match &self.value {
            Some(value) => write!(f, "{}{not}={value}", self.name),
            None => write!(f, "{not}{}", self.name),
        }
    }
}

/// One entry of `consumes` or `produces`: `type/subtype`, `type/*` or `!type/subtype`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MediaRange {
    /// The media type, which may hold wildcards.
    pub mime: Mime,
    /// Whether it is excluded.
    pub negated: bool,
}

impl MediaRange {
    /// Parses one entry.
    pub fn parse(text: &str) -> Result<Self, SyntaxError> {
        let negated = text.starts_with('!');
        match text.strip_prefix('!').unwrap_or(text).parse::<Mime>() {
            Ok(mime) if Self::is_well_formed(&mime) => Ok(Self { mime, negated }),
            _ => fail("write one media type, such as `application/json` or `text/*`"),
        }
    }

    /// The `mime` crate also takes `text/` and `*/html`.
    pub fn is_well_formed(mime: &Mime) -> bool {
        !mime.subtype().as_str().is_empty()
            && (mime.type_() != mime::STAR || mime.essence_str() == "*/*")
    }
}

impl fmt::Display for MediaRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.negated { "!" } else { "" }, self.mime)
    }
}
