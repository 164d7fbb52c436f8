//! Structs and maps.

use std::any::type_name;

use serde::de::{Deserialize, DeserializeSeed, MapAccess};

use super::{
    Entry, Error, Form, Hint, Kind, Mode, Node, blanks,
    gather::Gathered,
    groups::{Groups, group},
};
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
    /// The blank fields that are offered to see whether a blank clears them.
    on_trial: Vec<&'static str>,
    faults: Gathered,
}

impl<'a> Fields<'a> {
    fn new(
        node: Node<'a>,
        visitor: &'static str,
        names: Option<&'static [&'static str]>,
        (entries, groups): (Vec<Entry<'a>>, Groups<'a>),
    ) -> Self {
        let (on_trial, faults) = Default::default();
        Self { node, visitor, names, entries, groups, offered: 0, on_trial, faults }
    }

    /// Blank and absent fields are left out until serde reports that they have no default.
    pub(super) fn of_struct(
        node: Node<'a>,
        visitor: &'static str,
        names: &'static [&'static str],
    ) -> Self {
        let named = node.entries.iter().filter_map(|entry| node.field(*entry, names));
        let (entries, mut groups) =
            group(sized(named.map(|(name, entry)| (name.into(), entry)), node));
        let hints = node.context.hints.about(visitor);
        let mut on_trial = Vec::new();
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
                || names.iter().find(|field| *field == name).is_some_and(|field| {
                    let clears = blanks::clears(visitor, field);
                    on_trial.extend(clears.is_none().then_some(*field));
                    clears.unwrap_or(true)
                })
        });
        Self { on_trial, ..Self::new(node, visitor, Some(names), (entries, groups)) }
            .supplied(&hints)
    }

    pub(super) fn of_map(node: Node<'a>, visitor: &'static str) -> Result<Self, Error> {
        node.check_keys()?;
        let hints = node.context.hints.about(visitor);
        let flat = hints.contains(&Hint::FlatKeys);
        let nested = node.entries.iter().filter(|entry| !entry.is_plain());
        let named = nested.filter_map(|entry| {
            entry.descend().map(|(name, inner)| match flat && !inner.is_plain() {
                true => (entry.whole_name().into(), Entry::plain(entry.value, entry.marks)),
                false => (name.into(), inner),
            })
        });
        Ok(Self::new(node, visitor, None, group(sized(named, node))).supplied(&hints))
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
            _ => Err(Error::new("several", "takes one variant, and was given several")),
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

    #[inline]
    fn current_on_trial(&self) -> Option<&'static str> {
        self.on_trial.iter().find(|field| **field == self.current().0).copied()
    }

    /// Keeps the fault of the current value, and gives the addresses of its entries.
    #[cold]
    fn gather(&mut self, error: Error) -> Result<Vec<usize>, Error> {
        let error = self.refused_value(error);
        self.faults.add(error)?;
        Ok(self.current().1.iter().map(Entry::address).collect())
    }

    fn value(&self) -> Result<Node<'_>, Error> {
        let map = self.names.is_none().then_some(self.visitor);
        Ok(Node { map, ..self.node.child(self.current().1)? })
    }

    /// An adjacently tagged enum would keep content that came before its tag in a buffer.
    fn put_tag_first(&mut self) {
        if let Some([tag, _]) = self.names {
            self.groups.sort_by_key(|(name, _)| name != tag);
        }
    }

    /// The visitor's answer, unless faults were gathered on the way to it.
    #[inline]
    pub(super) fn finish<T>(self, value: Result<T, Error>) -> Result<T, Error> {
        match value {
            Ok(value) if self.faults.is_empty() || self.node.mode == Mode::StandIn => Ok(value),
            other => Err(self.failure(other.err())),
        }
    }

    #[cold]
    fn failure(self, own: Option<Error>) -> Error {
        let own = own.map(|error| self.refused(error));
        self.faults.with(own)
    }

    /// Learns what it can from an error of the visitor's own.
    fn refused(&self, error: Error) -> Error {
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

/// Collects what was made of a node's entries, with no room to spare.
fn sized<T>(items: impl Iterator<Item = T>, node: Node<'_>) -> Vec<T> {
    let mut all = Vec::with_capacity(node.entries.len());
    all.extend(items);
    all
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
        if size_of::<S>() > 0 && self.offered == 0 && type_name::<S>().contains("::content::Tag") {
            self.put_tag_first();
        }
        self.offered += 1;
        let key = [Entry::plain(self.current().0, Marks::default())];
        let key = seed.deserialize(self.node.child(&key)?);
        key.map(Some)
            .map_err(|error| if error.0.path.is_empty() { self.locate(error) } else { error })
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Error> {
        seed.deserialize(self.value()?).map_err(|error| self.refused_value(error))
    }

    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T, Error> {
        let node = self.value()?;
        if let Some(field) = self.current_on_trial()
            && !blanks::remember(self.visitor, field, node.is_cleared_by_blank::<T>())
        {
            return Err(node.start_again());
        }
        let error = match node.read() {
            Ok(value) => return Ok(value),
            Err(error) => error,
        };
        if node.mode == Mode::First || self.names.is_none() {
            return Err(self.refused_value(error));
        }
        let stand_in = node.stand_in(&error);
        let stopped_at = self.gather(error)?;
        stand_in.ok_or_else(|| self.faults.stop(stopped_at))
    }

    /// While faults are gathered, an entry of a map that has one is passed over.
    fn next_entry<K: Deserialize<'de>, V: Deserialize<'de>>(
        &mut self,
    ) -> Result<Option<(K, V)>, Error> {
        loop {
            let entry = self.next_key().and_then(|key| {
                key.map(|key| self.next_value().map(|value| (key, value))).transpose()
            });
            match entry {
                Err(error) if self.node.mode == Mode::Gather => self.faults.add(error)?,
                other => return other,
            }
        }
    }
}
