//! The one deserializer behind query, form, path, matrix, header and cookie values.

mod blanks;
mod buffer;
mod deserializer;
mod error;
mod fields;
mod gather;
mod groups;
mod hints;
mod key;
mod list;
mod scalar;

use std::{borrow::Cow, cell::Cell};

use error::Kind;
pub(crate) use error::{Error, MOST_FAULTS};
use gather::Mode;
use hints::{Hint, TypeHints};
pub(crate) use key::{Entry, Form};
use serde::de::DeserializeOwned;

use crate::{error::Reason, exchange::Limits};

/// What holds for a whole parameter.
pub(crate) struct Context<'a> {
    hints: TypeHints,
    limits: &'a Limits,
    split: Option<&'static str>,
    headers: bool,
    /// Whether messages must not repeat a value.
    pub(crate) secret: bool,
}

impl<'a> Context<'a> {
    pub(crate) fn new(
        limits: &'a Limits,
        split: Option<&'static str>,
        headers: bool,
        secret: bool,
    ) -> Self {
        Self { hints: TypeHints::default(), limits, split, headers, secret }
    }

    /// The value, or all the faults that can be found.
    pub(crate) fn bind<T: DeserializeOwned>(&self, entries: &[Entry<'_>]) -> Result<T, Error> {
        match T::deserialize(self.root(entries)) {
            Ok(value) if self.hints.count() == 0 => Ok(value),
            _ => self.bind_again(entries),
        }
    }

    #[cold]
    fn bind_again<T: DeserializeOwned>(&self, entries: &[Entry<'_>]) -> Result<T, Error> {
        let root = Node { mode: Mode::Gather, ..self.root(entries) };
        loop {
            // A `deserialize_with` function may swallow or reword the error that asks for a retry.
            let known = self.hints.count();
            let attempt = root.read();
            if self.hints.count() == known {
                return attempt;
            }
        }
    }

    #[inline]
    fn root<'e>(&'e self, entries: &'e [Entry<'e>]) -> Node<'e> {
        let (option, map, comma) = (None, None, None);
        Node { entries, context: self, option, map, comma, depth: 0, mode: Mode::First }
    }

    fn within_count(&self, items: usize) -> Result<(), Error> {
        match self.limits.parameters {
            limit if items > limit => {
                let message = format!("has more items than the limit of {limit}");
                Err(Reason::new("length", "max", message)
                    .with("max", limit)
                    .with("unit", "items")
                    .into())
            }
            _ => Ok(()),
        }
    }
}

/// The entries under one name.
#[derive(Clone, Copy)]
struct Node<'a> {
    entries: &'a [Entry<'a>],
    context: &'a Context<'a>,
    /// The visitors of the `Option` and of the map that this value is directly inside.
    option: Option<&'static str>,
    map: Option<&'static str>,
    /// For an item of a list: where to note that only the text before a comma was read.
    comma: Option<&'a Cell<Option<usize>>>,
    depth: u32,
    mode: Mode,
}

impl<'a> Node<'a> {
    /// A recursive type could otherwise descend for ever on one plain value.
    fn child<'c>(&self, entries: &'c [Entry<'c>]) -> Result<Node<'c>, Error>
    where
        'a: 'c,
    {
        if self.depth as usize > self.context.limits.nesting.saturating_add(8) {
            return Err(Error::new("", "is nested too deeply"));
        }
        let (context, depth, mode) = (self.context, self.depth + 1, self.mode);
        Ok(Node { entries, context, option: None, map: None, comma: None, depth, mode })
    }

    /// Reads a type that cannot hold a comma. In a list, that is up to the first one.
    #[inline]
    fn commaless<T>(&self, read: impl FnOnce(&Node<'_>) -> Result<T, Error>) -> Result<T, Error> {
        let before = self.before_comma();
        read(&Node { entries: before.as_ref().map_or(self.entries, |entry| entry), ..*self })
    }

    fn before_comma(&self) -> Option<[Entry<'a>; 1]> {
        let (cut, [entry]) = (self.comma?, self.entries) else { return None };
        cut.set(entry.value.find(','));
        Some([Entry { value: &entry.value[..cut.get()?], ..*entry }])
    }

    fn has_plain_value(&self) -> bool {
        self.entries.iter().any(|entry| entry.is_plain() && !entry.value.is_empty())
    }

    fn has_field(&self, names: &'static [&'static str]) -> bool {
        let filled = self.entries.iter().filter(|entry| !entry.value.is_empty());
        filled.filter_map(|entry| self.field(*entry, names)).any(|(name, _)| names.contains(&name))
    }

    fn is_some(&self, option: &'static str) -> bool {
        self.entries.iter().any(|entry| !entry.value.is_empty())
            && self.context.hints.about(option).into_iter().all(|hint| match hint {
                Hint::HoldsFields(names) => self.has_field(names) || self.has_plain_value(),
                Hint::HoldsValue { trimmed } => self.entries.iter().any(|entry| {
                    entry.is_plain()
                        && !if trimmed { entry.is_space() } else { entry.value.is_empty() }
                }),
                _ => true,
            })
    }

    fn text_for(&self, visitor: &'static str) -> Result<Cow<'a, str>, Error> {
        let knows = |hint| self.context.hints.knows(visitor, hint);
        let text = if knows(Hint::Trim) { self.word()? } else { self.text(false)? };
        match knows(Hint::Seconds) && scalar::lacks_seconds(&text) {
            true => Ok(format!("{text}:00").into()),
            false => Ok(text),
        }
    }

    /// A type that refuses a text is no `String`, so it may be given the text tidied.
    fn refused_text(&self, visitor: &'static str, text: &str, error: Error) -> Error {
        let hint = match text {
            _ if text.is_empty() || text.trim() != text => Hint::Trim,
            _ if scalar::lacks_seconds(text) => Hint::Seconds,
            _ => return error,
        };
        self.context.hints.learn(visitor, hint).err().unwrap_or(error)
    }

    /// Whether the name goes on to a variant and its content, as in `shape.Circle.radius=1`.
    fn names_variant(&self, variants: &[&str]) -> bool {
        let is_variant =
            |entry: &Entry<'_>| entry.descend().is_some_and(|(name, _)| variants.contains(&name));
        !self.entries.is_empty()
            && !self.entries.iter().any(Entry::is_plain)
            // In a map the rest of the name may instead be part of the key.
            && (self.map.is_none() || self.entries.iter().all(is_variant))
    }

    fn check_struct(&self, names: &'static [&'static str]) -> Result<(), Error> {
        if self.has_plain_value() {
            let message = format!("needs its fields by name: {}", names.join(", "));
            return Err(Reason::of_type("object", message).into());
        }
        match self.option.filter(|_| !self.has_field(names)) {
            Some(option) => self.context.hints.learn(option, Hint::HoldsFields(names)),
            None => Ok(()),
        }
    }
}
