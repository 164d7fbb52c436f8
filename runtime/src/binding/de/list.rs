//! Lists: repeated, indexed or comma-separated.

use std::slice;

use serde::de::{Deserialize, DeserializeSeed, SeqAccess};

use super::{Entry, Error, Hint, Mode, Node, gather::Gathered, key::prevailing};
use crate::error::Reason;

pub(super) struct Items<'a> {
    node: Node<'a>,
    /// The items' entries, one item after another.
    entries: Vec<Entry<'a>>,
    /// Where each item ends in `entries`, and the index that it was sent with.
    ends: Vec<(usize, Option<u64>)>,
    next: usize,
    /// What followed a comma in the value just read, for a type that cannot hold one.
    remainder: Option<Entry<'a>>,
    count: usize,
    faults: Gathered,
}

impl<'a> Items<'a> {
    pub(super) fn new(node: Node<'a>) -> Result<Self, Error> {
        let mut items = Self {
            node,
            entries: Vec::with_capacity(node.entries.len()),
            ends: Vec::with_capacity(node.entries.len()),
            next: 0,
            remainder: None,
            count: 0,
            faults: Gathered::default(),
        };
        let mut indexed =
            Vec::with_capacity(node.entries.iter().filter(|entry| !entry.is_plain()).count());
        let is_alone = prevailing(node.entries.iter()).count() == 1;
        for entry in prevailing(node.entries.iter()) {
            match entry.descend().filter(|_| !entry.is_plain()) {
                None => items.add_plain(*entry, is_alone)?,
                Some((index, inner)) => match index.parse::<u64>() {
                    Ok(index) => indexed.push((index, inner)),
                    Err(_) => {
                        node.map
                            .map_or(Ok(()), |map| node.context.hints.learn(map, Hint::FlatKeys))?;
                        return Err(Error::new(
                            "list",
                            "is a list, so its items need numbers, as in `[0]`",
                        ));
                    }
                },
            }
        }
        indexed.sort_by_key(|(index, _)| *index);
        for item in indexed.chunk_by(|a, b| a.0 == b.0) {
            items.entries.extend(item.iter().map(|(_, entry)| entry));
            items.ends.push((items.entries.len(), Some(item[0].0)));
        }
        Ok(items)
    }

    fn add_plain(&mut self, entry: Entry<'a>, is_alone: bool) -> Result<(), Error> {
        let context = self.node.context;
        let mut add = |value| {
            self.entries.push(Entry::plain(value, entry.marks));
            self.ends.push((self.entries.len(), None));
            context.within_count(self.entries.len())
        };
        let filled = |piece: &&str| !piece.is_empty();
        match context.split {
            Some(_) if entry.is_space() => Ok(()),
            Some(separator) if separator.trim().is_empty() => {
                entry.value.split(separator).map(str::trim).filter(filled).try_for_each(add)
            }
            Some(separator) => entry.value.split(separator).map(str::trim).try_for_each(add),
            // RFC 9110, section 5.6.1.
            None if context.headers => {
                entry.value.split(unquoted_comma()).map(str::trim).filter(filled).try_for_each(add)
            }
            // `ids=` is how a form sends a list with nothing chosen.
            None if entry.value.is_empty() && is_alone => Ok(()),
            None => add(entry.value),
        }
    }

    pub(super) fn finish<T>(self, value: Result<T, Error>) -> Result<T, Error> {
        if let Some(faults) = self.faults.into_error() {
            return Err(faults);
        }
        if value.is_ok() && (self.remainder.is_some() || self.next < self.ends.len()) {
            let message = format!("takes {} values, and was given more", self.count);
            return Err(Reason::of_type("count", message).with("count", self.count).into());
        }
        value
    }

    /// Reads the next item, which `read` gets with its index.
    pub(super) fn next<T>(
        &mut self,
        read: impl FnOnce(Node<'_>, u64) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        let remainder = self.remainder.take();
        let (entries, index) = match (&remainder, self.ends.get(self.next)) {
            (Some(entry), _) => (slice::from_ref(entry), None),
            (None, Some(&(end, index))) => {
                let start = self.next.checked_sub(1).map_or(0, |previous| self.ends[previous].0);
                self.next += 1;
                (&self.entries[start..end], index)
            }
            (None, None) => return Ok(None),
        };
        let context = self.node.context;
        let position = index.unwrap_or(self.count as u64);
        self.count += 1;
        context.within_count(self.count)?;
        let cut = std::cell::Cell::new(None);
        let item = Node { comma: index.is_none().then_some(&cut), ..self.node.child(entries)? };
        let value = read(item, position).map_err(|error| {
            let read = cut.get().map(|at| [Entry { value: &entries[0].value[..at], ..entries[0] }]);
            error
                .about(read.as_ref().map_or(entries, |read| read), context.secret)
                .inside(format_args!("[{position}]"))
        });
        if let Some(at) = cut.get() {
            let whole = entries[0];
            self.remainder = Some(Entry { value: &whole.value[at + 1..], ..whole });
        }
        value.map(Some)
    }
}

fn unquoted_comma() -> impl FnMut(char) -> bool {
    let (mut quoted, mut escaped) = (false, false);
    move |next| {
        quoted ^= next == '"' && !escaped;
        escaped = quoted && next == '\\' && !escaped;
        next == ',' && !quoted
    }
}

impl<'de> SeqAccess<'de> for &mut Items<'_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        self.next(|item, _| seed.deserialize(item))
    }

    /// While faults are gathered, an item that has one is passed over.
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>, Error> {
        loop {
            let is_within = self.count < self.node.context.limits.parameters;
            match self.next(|item, _| item.read()) {
                Err(error) if self.node.mode == Mode::Gather && is_within => {
                    self.faults.add(error)?;
                }
                other => return other,
            }
        }
    }
}
