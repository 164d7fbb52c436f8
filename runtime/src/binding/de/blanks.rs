//! Names that come with no value: a blank that clears a field, and a bare flag.

use std::{any::type_name, cell::RefCell, collections::BTreeMap};

use serde::de::Deserialize;

use super::{Context, Entry, Error, Hint, Mode, Node};
use crate::exchange::Marks;

thread_local! {
    /// Whether a blank clears a field, by the addresses of its visitor's name and of its own. Only
    /// offering the blank tells, and a wrong offer costs an attempt, so it is asked once.
    static CLEARS: RefCell<BTreeMap<(usize, usize, usize), bool>> =
        const { RefCell::new(BTreeMap::new()) };
}

fn key(visitor: &'static str, field: &'static str) -> (usize, usize, usize) {
    (visitor.as_ptr().addr(), field.as_ptr().addr(), field.len())
}

pub(super) fn clears(visitor: &'static str, field: &'static str) -> Option<bool> {
    CLEARS.with_borrow(|known| known.get(&key(visitor, field)).copied())
}

pub(super) fn remember(visitor: &'static str, field: &'static str, clears: bool) -> bool {
    CLEARS.with_borrow_mut(|known| known.insert(key(visitor, field), clears));
    clears
}

#[inline]
pub(super) fn is_double_option(type_name: &str) -> bool {
    type_name.starts_with("core::option::Option<core::option::Option<")
}

impl Node<'_> {
    /// Whether the name was sent, with nothing in it.
    pub(super) fn is_blank(&self) -> bool {
        !self.entries.is_empty()
            && self.entries.iter().all(|entry| entry.is_plain() && entry.value.is_empty())
    }

    /// Whether a field of this type tells a blank from an absence: it is an `Option<Option<_>>`, or
    /// its `deserialize_with` function reads an `Option`, as those that fill one do.
    pub(super) fn is_cleared_by_blank<'de, T: Deserialize<'de>>(self) -> bool {
        let reads_option = || {
            let nones = &self.context.hints.memory().nones;
            let before = nones.get();
            let blank = [Entry::plain("", Marks::default())];
            Node { entries: &blank, mode: Mode::First, ..self }.read::<T>().is_ok()
                && nones.get() > before
        };
        is_double_option(type_name::<T>())
            || type_name::<T>().contains("::__DeserializeWith") && reads_option()
    }

    pub(super) fn start_again(&self) -> Error {
        let hints = &self.context.hints;
        hints.learn("", Hint::Restart(hints.count())).err().unwrap_or_else(Error::retry)
    }
}

impl Context<'_> {
    /// Makes `true` of each name with no `=` that a `bool` reads. To any other type it is a blank.
    /// `bind` is run once, to see which those are.
    #[cold]
    pub(crate) fn raise_flags(&self, entries: &mut [Entry<'_>], bind: impl FnOnce(&[Entry<'_>])) {
        const TRUE: &str = "true";
        // Each has a text of its own, so that its address tells which was read.
        let texts = TRUE.repeat(entries.len());
        let text = |at: usize| &texts[at * TRUE.len()..][..TRUE.len()];
        let tried = entries.iter().enumerate().map(|(at, entry)| match entry.marks.bare {
            true => Entry { value: text(at), ..*entry },
            false => *entry,
        });
        bind(&tried.collect::<Vec<_>>());
        for address in self.hints.memory().flags.take() {
            let at = address.wrapping_sub(texts.as_ptr().addr()) / TRUE.len();
            entries.get_mut(at).into_iter().for_each(|entry| entry.value = TRUE);
        }
    }
}
