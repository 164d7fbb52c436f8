//! The name under which serde reads a field. A validator knows only its name in Rust, so the type's
//! `Deserialize` is walked along the validator's path, and asked at each struct.

use std::cell::RefCell;

use serde::de::{
    Deserialize, DeserializeOwned, DeserializeSeed, Deserializer, IntoDeserializer, MapAccess,
    SeqAccess, Visitor, value::Error,
};

use super::spelling::fold;
use crate::probe::{Rank0, Rank1};

#[derive(Clone, Copy)]
pub(super) struct Names(fn(Walk<'_>) -> Option<Error>);

/// `None` for a type that serde does not read.
pub struct SerdeNames(pub(super) Option<Names>);

impl<T: DeserializeOwned> Rank0<T> {
    pub fn serde_names(&self) -> SerdeNames {
        SerdeNames(Some(Names(|walk| T::deserialize(walk).err())))
    }
}

impl<T> Rank1<T> {
    pub fn serde_names(&self) -> SerdeNames {
        SerdeNames(None)
    }
}

impl Names {
    /// A path such as `.rows[0].birth_date`, as the client spells it. What the type does not reveal
    /// stays as it is.
    pub(super) fn translate(self, path: &str) -> String {
        let found =
            RefCell::new(Found { spelt: String::new(), rest: path.to_owned(), ..Found::default() });
        self.0(Walk(&found));
        if found.borrow().is_flattened {
            self.find_flattened(path, Walk(&found));
        }
        let found = found.into_inner();
        found.spelt + &found.rest
    }

    /// Walks again, and offers the flattened struct each spelling of the next step, with a
    /// character that numbers it. The error tells which one was read.
    fn find_flattened(self, path: &str, walk: Walk<'_>) {
        let Some((step, name)) = walk.next() else { return };
        let inner = spellings(&name);
        let again =
            RefCell::new(Found { rest: path.to_owned(), inner: inner.clone(), ..Found::default() });
        let message = self.0(Walk(&again)).map(|error| error.to_string()).unwrap_or_default();
        if let Some(at) = (0..inner.len()).find(|at| message.contains(number(*at))) {
            walk.advance(&step, &format!(".{}", inner[at]));
        }
    }
}

#[derive(Default)]
struct Found {
    spelt: String,
    rest: String,
    depth: usize,
    /// Whether the walk ended at a flattened field.
    is_flattened: bool,
    /// The keys to offer to the inside of that field.
    inner: Vec<String>,
}

fn number(at: usize) -> char {
    ('\u{10fff0}'..).nth(at).unwrap_or_default()
}

#[derive(Clone, Copy)]
pub(super) struct Walk<'a>(&'a RefCell<Found>);

fn end<T>() -> Result<T, Error> {
    Err(serde::de::Error::custom(""))
}

impl Walk<'_> {
    /// The next step as it is written, and its name.
    fn next(self) -> Option<(String, String)> {
        let rest = &self.0.borrow().rest;
        let length = match rest.strip_prefix('.') {
            Some(after) => 1 + after.find(['.', '[']).unwrap_or(after.len()),
            // A map's key may hold dots and brackets, so the rest may start with anything.
            None => 2 + rest.strip_prefix('[')?.find(']')?,
        };
        Some((rest[..length].to_owned(), rest[1..length].trim_end_matches(']').to_owned()))
    }

    fn advance(self, step: &str, spelt: &str) {
        let found = &mut *self.0.borrow_mut();
        found.rest.drain(..step.len());
        found.spelt.push_str(spelt);
    }

    /// A recursive type could otherwise be unwrapped for ever.
    fn unwrap_once(self) -> Result<Self, Error> {
        self.0.borrow_mut().depth += 1;
        if self.0.borrow().depth > 256 { end() } else { Ok(self) }
    }
}

/// The name as each rule of `rename_all` makes it.
fn spellings(name: &str) -> Vec<String> {
    let titled = name.split('_').map(|word| {
        let (first, rest) = word.split_at_checked(1).unwrap_or(("", word));
        first.to_ascii_uppercase() + rest
    });
    let pascal: String = titled.collect();
    let (first, rest) = pascal.split_at_checked(1).unwrap_or(("", &pascal));
    let (camel, kebab) = (first.to_ascii_lowercase() + rest, name.replace('_', "-"));
    let mut all = vec![name.to_owned()];
    for other in [camel, kebab.to_uppercase(), kebab, pascal, name.to_uppercase()] {
        all.extend((!all.contains(&other)).then_some(other));
    }
    all
}

impl<'de> Deserializer<'de> for Walk<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Error> {
        end()
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_some(self.unwrap_once()?)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_newtype_struct(self.unwrap_once()?)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let Some((step, _)) = self.next() else { return end() };
        self.advance(&step, &step);
        visitor.visit_seq(self)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        let Some((step, name)) = self.next() else { return end() };
        let spellings = spellings(&name);
        let renamed = spellings.iter().find_map(|spelt| fields.iter().find(|own| *own == spelt));
        let close = || fields.iter().find(|own| fold(own).eq(fold(&name)));
        let Some(field) = renamed.or_else(close) else { return end() };
        self.advance(&step, &format!(".{field}"));
        visitor.visit_map(Keys { walk: self, keys: vec![(*field).to_owned()], asked: None })
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let Some((step, name)) = self.next() else { return end() };
        if !std::any::type_name::<V>().contains("::__Visitor") {
            self.advance(&step, &step);
            return visitor.visit_map(Keys { walk: self, keys: vec![name], asked: None });
        }
        // A struct with a flattened field lists none, so each spelling is offered.
        let mut keys = Keys { walk: self, keys: spellings(&name), asked: Some(step.clone()) };
        keys.keys.splice(..0, self.0.borrow().inner.iter().cloned());
        let result = visitor.visit_map(&mut keys);
        // No field has that name, so it is the flattened one, whose name no client sends.
        if keys.asked.is_some() && self.0.borrow().rest[step.len()..].starts_with('.') {
            self.advance(&step, "");
            self.0.borrow_mut().is_flattened = true;
        }
        result
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        unit_struct tuple tuple_struct enum identifier ignored_any
    }
}

impl<'de> SeqAccess<'de> for Walk<'_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        seed.deserialize(*self).and_then(|_| end())
    }
}

struct Keys<'a> {
    walk: Walk<'a>,
    /// The one on offer last.
    keys: Vec<String>,
    /// The step whose field is being looked for, until it is found.
    asked: Option<String>,
}

impl<'de> MapAccess<'de> for Keys<'_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        self.keys.last().map(|key| seed.deserialize(key.as_str().into_deserializer())).transpose()
    }

    /// A value for serde's buffer.
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Error> {
        self.keys.pop();
        seed.deserialize(number(self.keys.len()).into_deserializer())
    }

    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T, Error> {
        if let (Some(step), Some(key)) = (self.asked.take(), self.keys.pop()) {
            self.walk.advance(&step, &format!(".{key}"));
        }
        T::deserialize(self.walk).and_then(|_| end())
    }

    fn next_entry<K: Deserialize<'de>, V: Deserialize<'de>>(
        &mut self,
    ) -> Result<Option<(K, V)>, Error> {
        V::deserialize(self.walk).and_then(|_| end())
    }
}
