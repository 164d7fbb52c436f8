//! Finding every fault, though serde stops at the first.
//!
//! A value that fails is read again. A list or a map then passes over each item at fault. A struct
//! needs a value for each field, and gets a stand-in; where no stand-in fits, it is read once more
//! without that field.

use std::{any::type_name, collections::HashSet};

use serde::de::Deserialize;

use super::{Entry, Error, Hint, Kind, Node, buffer, error::MOST_FAULTS};
use crate::{binding::expected::stand_ins, exchange::Marks};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// Stop at the first fault.
    First,
    Gather,
    /// Any value of the type will do.
    StandIn,
}

/// Builds the value from a node, and keeps it. One closure serves all attempts, so that little
/// code is made for each type.
pub(super) type Build<'b> = &'b mut dyn FnMut(Node<'_>) -> Result<(), Error>;

impl Node<'_> {
    /// Reads a value whose type is at hand, and so can be tried more than once.
    #[inline]
    pub(super) fn read<'de, T: Deserialize<'de>>(self) -> Result<T, Error> {
        if self.mode == Mode::First && !self.context.hints.knows("", Hint::Buffers) {
            return T::deserialize(self);
        }
        let mut value = None;
        let build = &mut |node: Node<'_>| T::deserialize(node).map(|built| value = Some(built));
        self.read_with(type_name::<T>(), build)?;
        value.ok_or_else(Error::retry)
    }

    fn read_with(self, name: &'static str, build: Build<'_>) -> Result<(), Error> {
        if self.mode != Mode::Gather {
            return buffer::read(self, name, build);
        }
        // Only a value that fails is searched: its type may forgive the faults inside it.
        match buffer::read(Node { mode: Mode::First, ..self }, name, build) {
            Err(error) if !(error.is_retry() || error.0.is_gathered || self.is_one_word()) => {
                self.gather(name, build)
            }
            other => other,
        }
    }

    fn is_one_word(&self) -> bool {
        matches!(self.entries, [entry] if entry.is_plain() && !entry.value.contains(','))
            && self.context.split.is_none()
    }

    fn gather(self, name: &'static str, build: Build<'_>) -> Result<(), Error> {
        let (mut left, mut found) = (None::<Vec<Entry<'_>>>, Vec::<Error>::new());
        loop {
            let entries = left.as_deref().unwrap_or(self.entries);
            let Err(mut error) = buffer::read(Node { entries, ..self }, name, build) else { break };
            if error.is_retry() {
                return Err(error);
            }
            let stopped_at: HashSet<_> = error.0.stopped_at.drain(..).collect();
            // A field that was left out is missing, which is no further fault.
            let is_new = |new: &Error| !found.iter().any(|old| is_within(&old.0.path, &new.0.path));
            found.extend(error.split().filter(is_new).collect::<Vec<_>>());
            let others = entries.iter().filter(|entry| !stopped_at.contains(&entry.address()));
            let others: Vec<_> = others.copied().collect();
            if others.len() == entries.len() || found.len() > MOST_FAULTS {
                break;
            }
            left = Some(others);
        }
        Error::join(found).map_or(Ok(()), Err)
    }

    /// Some value of the type, for a field that failed with this error.
    pub(super) fn stand_in<'de, T: Deserialize<'de>>(self, error: &Error) -> Option<T> {
        let mut value = None;
        let build = &mut |node: Node<'_>| T::deserialize(node).map(|built| value = Some(built));
        self.try_stand_ins(error, type_name::<T>(), build);
        value
    }

    fn try_stand_ins(self, error: &Error, name: &'static str, build: Build<'_>) {
        let mut attempt = |entries: &[Entry<'_>]| {
            let node = Node { entries, comma: None, map: None, mode: Mode::StandIn, ..self };
            buffer::read(node, name, build)
        };
        if error.is_retry() || attempt(&[]).is_ok() {
            return;
        }
        for text in stand_ins() {
            let mut attempt = |text| attempt(&[Entry::plain(text, Marks::default())]);
            match attempt(text).map_err(|error| error.0.kind) {
                Ok(()) => return,
                Err(Kind::UnknownVariant(names)) => {
                    let _ = names.iter().find(|name| attempt(name).is_ok());
                    return;
                }
                Err(_) => {}
            }
        }
    }
}

fn is_within(path: &str, outer: &str) -> bool {
    path.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
}

/// The faults of one struct, list or map.
#[derive(Default)]
pub(super) struct Gathered {
    errors: Vec<Error>,
    count: usize,
    stopped_at: Option<Vec<usize>>,
}

impl Gathered {
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.errors.is_empty()
    }

    /// Fails if there is no use in going on.
    pub(super) fn add(&mut self, error: Error) -> Result<(), Error> {
        if error.is_retry() {
            self.errors.clear();
            return Err(error);
        }
        self.count += error.count();
        self.errors.push(error);
        if self.count > MOST_FAULTS { Err(self.stop(Vec::new())) } else { Ok(()) }
    }

    /// The error with which to end the visitor, at the field that has these values.
    pub(super) fn stop(&mut self, addresses: Vec<usize>) -> Error {
        self.stopped_at = Some(addresses);
        Error::required()
    }

    #[inline]
    pub(super) fn into_error(self) -> Option<Error> {
        if self.is_empty() { None } else { Some(self.with(None)) }
    }

    /// The faults, and the error that the visitor ended with.
    pub(super) fn with(self, last: Option<Error>) -> Error {
        let last = match last {
            Some(last) if last.is_retry() || self.errors.is_empty() => return last,
            last => last.filter(|_| self.stopped_at.is_none()),
        };
        let mut all = Error::join(self.errors.into_iter().chain(last)).unwrap_or_else(Error::retry);
        all.0.stopped_at = self.stopped_at.unwrap_or_default();
        all
    }
}
