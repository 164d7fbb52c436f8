//! Lists: repeated, indexed or comma-separated.

use std::slice;

use serde::de::{DeserializeSeed, SeqAccess};

use super::{Entry, Error, Hint, Node, key::prevailing};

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
}

impl<'a> Items<'a> {
    pub(super) fn new(node: Node<'a>) -> Result<Self, Error> {
        let mut items = Self {
            node,
            entries: Vec::new(),
            ends: Vec::new(),
            next: 0,
            remainder: None,
            count: 0,
        };
        let mut indexed = Vec::new();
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

    pub(super) fn finish(&self) -> Result<(), Error> {
        match self.remainder.is_some() || self.next < self.ends.len() {
            true => Err(Error::new(format!("takes {} values, and was given more", self.count))),
            false => Ok(()),
        }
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
        let position = self.count as u64;
        self.count += 1;
        context.within_count(self.count)?;
        let cut = std::cell::Cell::new(None);
        let item = Node { comma: index.is_none().then_some(&cut), ..self.node.child(entries)? };
        let value = seed.deserialize(item).map_err(|error| {
            let read = cut.get().map(|at| [Entry { value: &entries[0].value[..at], ..entries[0] }]);
            error
                .about(read.as_ref().map_or(entries, |read| read), context.secret)
                .inside(format_args!("[{}]", index.unwrap_or(position)))
        })?;
        if let Some(at) = cut.get() {
            let whole = remainder.unwrap_or_else(|| self.entries[self.ends[self.next - 1].0 - 1]);
            self.remainder = Some(Entry { value: &whole.value[at + 1..], ..whole });
        }
        Ok(Some(value))
    }
}
