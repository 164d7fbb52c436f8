//! Structs and maps.

use std::{borrow::Cow, ops::Range, vec};

use serde::de::{DeserializeSeed, MapAccess};

use super::{Entry, Error, Form, Lesson, Node};
use crate::exchange::Marks;

pub(super) struct Fields<'a> {
    node: Node<'a>,
    /// The map's visitor; `None` for a struct.
    map: Option<&'static str>,
    entries: Vec<Entry<'a>>,
    groups: vec::IntoIter<(Cow<'a, str>, Range<usize>)>,
    current: (Cow<'a, str>, Range<usize>),
}

impl<'a> Fields<'a> {
    /// Blank and absent fields are left out until serde reports that they have no default.
    pub(super) fn of_struct(
        node: Node<'a>,
        visitor: &'static str,
        names: &'static [&'static str],
    ) -> Self {
        let named = node.entries.iter().filter_map(|entry| node.field(*entry, names));
        let (entries, mut groups) =
            group(named.map(|(name, entry)| (name.into(), entry)).collect());
        let lessons = node.context.lessons.about(visitor);
        let supplied = || {
            lessons.iter().filter_map(|lesson| match lesson {
                Lesson::Supply(field) => Some(*field),
                _ => None,
            })
        };
        groups.retain(|(name, range)| {
            entries[range.clone()].iter().any(|entry| !entry.value.is_empty() || !entry.is_plain())
                || supplied().any(|field| field == name)
        });
        for field in supplied() {
            if !groups.iter().any(|(name, _)| name == field) {
                groups.push((field.into(), 0..0));
            }
        }
        Self { node, map: None, entries, groups: groups.into_iter(), current: Default::default() }
    }

    pub(super) fn of_map(node: Node<'a>, visitor: &'static str) -> Result<Self, Error> {
        if node.entries.iter().any(|entry| entry.is_plain() && !entry.value.is_empty()) {
            return Err(Error::new("needs a key for each value, as in `[key]=value`"));
        }
        let flat = node.context.lessons.knows(visitor, Lesson::FlatKeys);
        let nested = node.entries.iter().filter(|entry| !entry.is_plain());
        let named = nested.filter_map(|entry| entry.descend()).map(|(name, entry)| match flat {
            true if !entry.is_plain() => {
                (format!("{name}{}", entry.rest).into(), Entry::plain(entry.value, entry.marks))
            }
            _ => (name.into(), entry),
        });
        let (entries, groups) = group(named.collect());
        let (map, groups) = (Some(visitor), groups.into_iter());
        Ok(Self { node, map, entries, groups, current: Default::default() })
    }

    fn locate(&self, error: Error) -> Error {
        let (name, range) = &self.current;
        let error = error.about(&self.entries[range.clone()], self.node.context.secret);
        match self.map.is_some() && self.node.entries.iter().all(|entry| entry.form == Form::Nested)
        {
            true => error.inside(format_args!("[{name}]")),
            false => error.inside(format_args!(".{name}")),
        }
    }
}

type Groups<'a> = Vec<(Cow<'a, str>, Range<usize>)>;

/// Brings the entries of each name together, and keeps the names in the order first sent.
fn group<'a>(named: Vec<(Cow<'a, str>, Entry<'a>)>) -> (Vec<Entry<'a>>, Groups<'a>) {
    let mut order: Vec<usize> = (0..named.len()).collect();
    order.sort_by_key(|&at| &named[at].0);
    let mut runs: Vec<&[usize]> = order.chunk_by(|&a, &b| named[a].0 == named[b].0).collect();
    runs.sort_unstable_by_key(|run| run[0]);
    let mut entries = Vec::with_capacity(named.len());
    let groups = runs.into_iter().map(|run| {
        let start = entries.len();
        entries.extend(run.iter().map(|&at| named[at].1));
        (named[run[0]].0.clone(), start..entries.len())
    });
    let groups = groups.collect();
    (entries, groups)
}

impl<'a> Node<'a> {
    /// The field that an entry is for, or its own name if it is for none.
    pub(super) fn field(
        &self,
        entry: Entry<'a>,
        names: &'static [&'static str],
    ) -> Option<(&'a str, Entry<'a>)> {
        let (name, inner) = entry.descend().filter(|_| !entry.is_plain())?;
        let found = names.iter().find_map(|field| match entry.form {
            Form::Atom if self.context.headers => {
                same_header(field, name).then_some((*field, inner))
            }
            // A field may be renamed to `page.size` or `filter[name]`.
            Form::Whole if field.contains(['.', '[']) => Some((*field, entry.under(field)?)),
            _ => None,
        });
        Some(found.unwrap_or((name, inner)))
    }
}

fn same_header(field: &str, header: &str) -> bool {
    let fold = |byte: u8| if byte == b'_' { b'-' } else { byte.to_ascii_lowercase() };
    field.bytes().map(fold).eq(header.bytes())
}

impl<'de> MapAccess<'de> for Fields<'_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        let Some(next) = self.groups.next() else { return Ok(None) };
        self.current = next;
        let key = [Entry::plain(&self.current.0, Marks::default())];
        let key = seed.deserialize(self.node.child(&key)?);
        key.map(Some)
            .map_err(|error| if error.0.path.is_empty() { self.locate(error) } else { error })
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Error> {
        let value =
            Node { map: self.map, ..self.node.child(&self.entries[self.current.1.clone()])? };
        seed.deserialize(value).map_err(|error| self.locate(error))
    }
}
