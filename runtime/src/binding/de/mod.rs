//! The one deserializer behind query, form, path, matrix, header and cookie values.

mod error;
mod fields;
mod hints;
mod key;
mod list;
mod scalar;

use std::{any::type_name, borrow::Cow, cell::Cell};

pub(crate) use error::{Error, Kind};
use fields::Fields;
use hints::{Hint, TypeHints};
pub(crate) use key::{Entry, Form};
use list::Items;
use serde::de::{
    DeserializeOwned, Deserializer, IntoDeserializer, Visitor, value::MapAccessDeserializer,
};

use crate::exchange::Limits;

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

    pub(crate) fn bind<T: DeserializeOwned>(&self, entries: &[Entry<'_>]) -> Result<T, Error> {
        let root = Node { entries, context: self, option: None, map: None, comma: None, depth: 0 };
        loop {
            // A `deserialize_with` function may swallow or reword the error that asks for a retry.
            let known = self.hints.count();
            let attempt = T::deserialize(root);
            if self.hints.count() == known {
                return attempt;
            }
        }
    }

    fn within_count(&self, items: usize) -> Result<(), Error> {
        match self.limits.parameters {
            limit if items > limit => {
                Err(Error::new(format!("has more items than the limit of {limit}")))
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
    depth: usize,
}

impl<'a> Node<'a> {
    /// A recursive type could otherwise descend for ever on one plain value.
    fn child<'c>(&self, entries: &'c [Entry<'c>]) -> Result<Node<'c>, Error>
    where
        'a: 'c,
    {
        if self.depth > self.context.limits.nesting.saturating_add(8) {
            return Err(Error::new("is nested too deeply"));
        }
        let (context, depth) = (self.context, self.depth + 1);
        Ok(Node { entries, context, option: None, map: None, comma: None, depth })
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
            return Err(Error::new(format!("needs its fields by name: {}", names.join(", "))));
        }
        match self.option.filter(|_| !self.has_field(names)) {
            Some(option) => self.context.hints.learn(option, Hint::HoldsFields(names)),
            None => Ok(()),
        }
    }
}

macro_rules! integers {
    ($($method:ident $visit:ident $type:ty,)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            visitor.$visit(self.commaless(|node| node.integer(<$type>::MIN, <$type>::MAX))?)
        }
    )*};
}

impl<'de> Deserializer<'de> for Node<'_> {
    type Error = Error;

    integers! {
        deserialize_i8 visit_i8 i8, deserialize_i16 visit_i16 i16, deserialize_i32 visit_i32 i32,
        deserialize_i64 visit_i64 i64, deserialize_i128 visit_i128 i128,
        deserialize_u8 visit_u8 u8, deserialize_u16 visit_u16 u16, deserialize_u32 visit_u32 u32,
        deserialize_u64 visit_u64 u64, deserialize_u128 visit_u128 u128,
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_f32(self.float()?)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_f64(self.float()?)
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_bool(self.commaless(|node| node.boolean())?)
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let text = self.text_for(type_name::<V>())?;
        visitor.visit_str(&text).map_err(|error| self.refused_text(type_name::<V>(), &text, error))
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_str(visitor)
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_str(visitor)
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_str(&self.text(false)?)
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_bytes(self.text(false)?.as_bytes())
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_bytes(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.is_some(type_name::<V>()) {
            true => visitor.visit_some(Self { option: Some(type_name::<V>()), ..self }),
            false => visitor.visit_none(),
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_unit()
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_unit()
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let mut items = Items::new(self)?;
        let value = visitor.visit_seq(&mut items)?;
        items.finish().map(|()| value)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let mut fields = Fields::of_map(self, type_name::<V>())?;
        visitor.visit_map(&mut fields).map_err(|error| fields.refused(error))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.check_struct(names)?;
        let mut fields = Fields::of_struct(self, type_name::<V>(), names);
        visitor.visit_map(&mut fields).map_err(|error| fields.refused(error))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        if self.names_variant(variants) {
            let fields = Fields::of_variant(self, type_name::<V>())?;
            return visitor.visit_enum(MapAccessDeserializer::new(fields));
        }
        self.commaless(|node| {
            visitor.visit_enum(scalar::variant(&node.word()?, variants).into_deserializer())
        })
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let listed = |entry: &Entry<'_>| {
            entry.is_plain()
                || entry.form == Form::Nested
                    && entry.descend().is_some_and(|(name, _)| name.parse::<u64>().is_ok())
        };
        match self.entries {
            [] => Err(Error::required()),
            [entry] if entry.is_plain() && entry.rest.is_empty() => self.deserialize_str(visitor),
            entries if entries.iter().all(listed) => self.deserialize_seq(visitor),
            _ => self.deserialize_map(visitor),
        }
    }
}
