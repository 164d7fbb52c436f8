//! Structs and maps.

use std::{borrow::Cow, ops::Range};

use serde::de::{DeserializeSeed, MapAccess};

use super::{Entry, Error, Form, Hint, Kind, Node};
use crate::exchange::Marks;

pub(super) struct Fields<'a> {
    node: Node<'a>,
    visitor: &'static str,
    /// `None` for a map.
    names: Option<&'static [&'static str]>,
    entries: Vec<Entry<'a>>,
    groups: Groups<'a>,
    /// How many of the groups have been offered.
    offered: usize,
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
        let hints = node.context.hints.about(visitor);
        groups.retain(|(name, range)| {
            let mut trimmed = false;
            for hint in &hints {
                match hint {
                    Hint::Supply(field) if field == name => return true,
                    Hint::Trimmed(field) if field == name => trimmed = true,
                    _ => {}
                }
            }
            let is_blank = |entry: &Entry<'_>| {
                entry.is_plain() && if trimmed { entry.is_space() } else { entry.value.is_empty() }
            };
            !entries[range.clone()].iter().all(is_blank)
        });
        Self { node, visitor, names: Some(names), entries, groups, offered: 0 }.supplied(&hints)
    }

    /// A struct with a `#[serde(flatten)]` field comes here too.
    pub(super) fn of_map(node: Node<'a>, visitor: &'static str) -> Result<Self, Error> {
        if node.has_plain_value() {
            return Err(Error::new("needs a key for each value, as in `[key]=value`"));
        }
        let hints = node.context.hints.about(visitor);
        let flat = hints.contains(&Hint::FlatKeys);
        let nested = node.entries.iter().filter(|entry| !entry.is_plain());
        let named = nested.filter_map(|entry| entry.descend()).map(|(name, entry)| match flat {
            true if !entry.is_plain() => {
                let rest = entry.rest.strip_suffix("[]").unwrap_or(entry.rest);
                (format!("{name}{rest}").into(), Entry::plain(entry.value, entry.marks))
            }
            _ => (name.into(), entry),
        });
        let (entries, groups) = group(named.collect());
        Ok(Self { node, visitor, names: None, entries, groups, offered: 0 }.supplied(&hints))
    }

    /// The one variant of an enum that has a value. A form also sends the others' blank inputs.
    pub(super) fn of_variant(node: Node<'a>, visitor: &'static str) -> Result<Self, Error> {
        let mut fields = Self { names: Some(&[]), ..Self::of_map(node, visitor)? };
        if fields.groups.len() > 1 {
            let entries = &fields.entries;
            fields.groups.retain(|(_, range)| !entries[range.clone()].iter().all(Entry::is_space));
        }
        match fields.groups.len() {
            0 => Err(Error::required()),
            1 => Ok(fields),
            _ => Err(Error::new("takes one variant, and was given several")),
        }
    }

    /// Adds the absent fields that have no default.
    fn supplied(mut self, hints: &[Hint]) -> Self {
        let has_aliases = hints.contains(&Hint::HasAliases);
        for hint in hints {
            let Hint::Supply(field) = *hint else { continue };
            let is_apart = |sent| hints.contains(&Hint::Apart(field, sent));
            if !self.groups.iter().any(|(name, _)| name == field)
                && (!has_aliases || self.sent().all(is_apart))
            {
                self.groups.push((field.into(), 0..0));
            }
        }
        self
    }

    fn known(&self, name: &str) -> Option<&'static str> {
        self.names?.iter().copied().find(|field| *field == name)
    }

    fn sent(&self) -> impl Iterator<Item = &'static str> {
        let sent = self.groups.iter().filter(|(_, range)| !range.is_empty());
        sent.filter_map(|(name, _)| self.known(name))
    }

    fn current(&self) -> (&str, &[Entry<'a>]) {
        let group = self.offered.checked_sub(1).and_then(|at| self.groups.get(at));
        group.map_or(("", &[]), |(name, range)| (name, &self.entries[range.clone()]))
    }

    /// Learns what it can from an error of the visitor's own.
    pub(super) fn refused(&self, error: Error) -> Error {
        let hints = &self.node.context.hints;
        let learn = |hint| hints.learn(self.visitor, hint).err();
        let retry = match error.0.kind {
            Kind::MissingField(field) if hints.knows(self.visitor, Hint::HasAliases) => {
                let apart = self.sent().map(|sent| Hint::Apart(field, sent));
                apart.fold(learn(Hint::Supply(field)), |retry, hint| learn(hint).or(retry))
            }
            Kind::MissingField(field) => learn(Hint::Supply(field)),
            Kind::DuplicateField if self.current().1.is_empty() => learn(Hint::HasAliases),
            _ => None,
        };
        retry.unwrap_or(error)
    }

    fn locate(&self, error: Error) -> Error {
        let (name, entries) = self.current();
        let error = error.about(entries, self.node.context.secret);
        let is_nested = self.node.entries.iter().all(|entry| entry.form == Form::Nested);
        match self.names.is_none() && is_nested {
            true => error.inside(format_args!("[{name}]")),
            false => error.inside(format_args!(".{name}")),
        }
    }

    fn refused_value(&self, error: Error) -> Error {
        let (name, entries) = self.current();
        let is_space = error.0.kind != Kind::Retry
            && !entries.iter().all(|entry| entry.value.is_empty())
            && entries.iter().all(|entry| entry.is_plain() && entry.is_space());
        let learn = |field| self.node.context.hints.learn(self.visitor, Hint::Trimmed(field));
        let retry = self.known(name).filter(|_| is_space).and_then(|field| learn(field).err());
        retry.unwrap_or_else(|| self.locate(error))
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
        // A proxy that strips `x-user` passes `x_user` on, so that must not fill the same field.
        let is_header = entry.form == Form::Atom && self.context.headers;
        found.or((!is_header).then_some((name, inner)))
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
        if self.offered == self.groups.len() {
            return Ok(None);
        }
        self.offered += 1;
        let key = [Entry::plain(self.current().0, Marks::default())];
        let key = seed.deserialize(self.node.child(&key)?);
        key.map(Some)
            .map_err(|error| if error.0.path.is_empty() { self.locate(error) } else { error })
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Error> {
        let map = self.names.is_none().then_some(self.visitor);
        let value = Node { map, ..self.node.child(self.current().1)? };
        seed.deserialize(value).map_err(|error| self.refused_value(error))
    }
}
