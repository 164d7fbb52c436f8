//! What serde's errors say during one attempt.
//!
//! serde makes an error with no deserializer at hand, so they are gathered for the thread.

use std::cell::RefCell;

use serde::de::Unexpected;

use super::plan::SlotId;
use crate::binding::{
    de::{Error, Kind},
    expected::Wanted,
};

/// A probe is a character past this one, and a probing key a number past this one.
const FIRST_PROBE: u32 = 0x1_0000;
const FIRST_KEY: u64 = 0xA5 << 48;
const MOST_ERRORS: usize = 16;

thread_local! {
    static CLUES: RefCell<Option<Clues>> = const { RefCell::new(None) };
}

pub(super) fn probe(position: usize) -> char {
    let code = u32::try_from(position).ok().and_then(|position| FIRST_PROBE.checked_add(position));
    code.and_then(char::from_u32).unwrap_or(char::MAX)
}

pub(super) fn probing_key(map: SlotId) -> u64 {
    FIRST_KEY + map as u64
}

#[derive(Default)]
pub(in crate::binding::de) struct Clues {
    /// The position of the first probe that was read, and what each reader wanted of it.
    pub(super) probe: Option<(usize, Vec<Wanted>)>,
    /// The readers that take a probe for text, and refuse that, as a variant with fields does.
    pub(super) as_text: Vec<(usize, Wanted)>,
    /// Whether the last error was about that probe.
    pub(super) ends_in_probe: bool,
    /// The map whose probing key was refused, and what was wanted of that.
    pub(super) key: Option<(SlotId, Wanted)>,
    pub(in crate::binding::de) refuses_any_key: bool,
    /// Whether a type that is no `Option` was offered one.
    pub(super) refuses_option: bool,
    /// The other errors, each with the number of times that it was made.
    pub(super) errors: Vec<(Error, usize)>,
    /// Which of those was made last.
    pub(super) last: Option<usize>,
    /// Whether a value was read that the attempt withheld.
    is_stopped: bool,
}

/// Puts the clues of an outer attempt back, also after a panic.
struct Outer(Option<Clues>);

impl Drop for Outer {
    fn drop(&mut self) {
        CLUES.set(self.0.take());
    }
}

impl Clues {
    pub(super) fn of<T>(attempt: impl FnOnce() -> T) -> (T, Self) {
        let _outer = Outer(CLUES.replace(Some(Self::default())));
        (attempt(), CLUES.take().unwrap_or_default())
    }

    pub(super) fn ignore<T>(attempt: impl FnOnce() -> T) -> T {
        let _outer = Outer(CLUES.take());
        attempt()
    }

    pub(in crate::binding::de) fn leave(add: impl FnOnce(&mut Self)) {
        CLUES.with_borrow_mut(|clues| clues.as_mut().map(add));
    }

    pub(in crate::binding::de) fn unexpected(
        &mut self,
        found: Unexpected<'_>,
        expected: &str,
        error: &Error,
    ) {
        (self.ends_in_probe, self.last) = (false, None);
        match found {
            Unexpected::Char(probe) if u32::from(probe) >= FIRST_PROBE => {
                let position = (u32::from(probe) - FIRST_PROBE) as usize;
                self.probe.take_if(|(first, _)| position < *first);
                let (first, wants) = self.probe.get_or_insert((position, Vec::new()));
                self.ends_in_probe = *first == position;
                wants.extend(self.ends_in_probe.then(|| Wanted::of(expected)));
            }
            Unexpected::Str(text) => {
                let code = text.parse::<char>().map_or(0, u32::from);
                let position = code.checked_sub(FIRST_PROBE).map(|position| position as usize);
                self.as_text.extend(position.map(|position| (position, Wanted::of(expected))));
                self.error(error);
            }
            Unexpected::Unsigned(key) if key >> 48 == FIRST_KEY >> 48 => {
                self.key.get_or_insert(((key - FIRST_KEY) as usize, Wanted::of(expected)));
            }
            Unexpected::Option => {
                self.refuses_option = true;
                self.error(error);
            }
            // What stops an attempt on purpose.
            Unexpected::NewtypeStruct => self.is_stopped = true,
            _ => self.error(error),
        }
    }

    pub(in crate::binding::de) fn error(&mut self, error: &Error) {
        // No variant takes a value that was withheld, which says nothing of those that were given.
        if self.is_stopped && error.0.kind == Kind::NoVariantFits {
            return;
        }
        let at = self.errors.iter().position(|(known, _)| known.is_like(error));
        let at = at.unwrap_or_else(|| {
            // The last one is always kept, since it may be the attempt's result.
            self.errors.truncate(MOST_ERRORS);
            self.errors.push((error.clone(), 0));
            self.errors.len() - 1
        });
        self.errors[at].1 += 1;
        (self.ends_in_probe, self.last) = (false, Some(at));
    }

    pub(super) fn count(&self, error: &Error) -> usize {
        let found = self.errors.iter().find(|(known, _)| known.is_like(error));
        found.map_or(0, |(_, count)| *count)
    }

    pub(super) fn has_untagged_enum(&self) -> bool {
        self.errors.iter().any(|(error, _)| error.0.kind == Kind::NoVariantFits)
    }
}
