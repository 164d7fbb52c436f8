//! What one attempt learnt about the target type, for the next.
//!
//! Serde reveals a type only while a value is being built, and a visitor cannot be asked twice. So
//! when an attempt finds that it should have answered differently, it records a hint and starts again.
//! Hints are keyed by the visitor's type, not by position, so the type bounds the number of
//! attempts however large the request is.

use std::cell::{Cell, OnceCell, RefCell};

use super::{Error, buffer::Buffers};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Hint {
    /// This field of a struct has no default: offer it even when it is blank or absent.
    Supply(&'static str),
    /// This field of a struct refuses a text of spaces, so that counts as blank.
    Trimmed(&'static str),
    /// A field that was supplied had been sent under an alias, so `Apart` is needed.
    HasAliases,
    /// The first field was missing though the second was sent: they are not one field's names.
    Apart(&'static str, &'static str),
    /// This type is parsed from text: trim the text.
    Trim,
    /// This type wants the seconds that a browser's time input omits.
    Seconds,
    /// This map's values do not nest: its keys are whole names.
    FlatKeys,
    /// This `Option` holds one plain value.
    HoldsValue { trimmed: bool },
    /// This `Option` holds a struct with these fields.
    HoldsFields(&'static [&'static str]),
    /// Something was learnt that is kept elsewhere, for the time of this number.
    Restart(usize),
    /// Somewhere in the type, serde keeps values in a buffer of its own.
    Buffers,
}

/// Most requests leave nothing to remember, and pay for one empty pointer.
#[derive(Default)]
pub(crate) struct TypeHints(OnceCell<Box<Memory>>);

#[derive(Default)]
pub(super) struct Memory {
    hints: RefCell<Vec<(&'static str, Hint)>>,
    /// How often an `Option` was found empty.
    pub(super) nones: Cell<usize>,
    /// The names with no `=` that a `bool` has read, by the address of their value.
    pub(super) flags: RefCell<Vec<usize>>,
    pub(super) buffers: Buffers,
}

impl TypeHints {
    pub(super) fn memory(&self) -> &Memory {
        self.0.get_or_init(Box::default)
    }

    #[inline]
    pub(super) fn remembered(&self) -> Option<&Memory> {
        self.0.get().map(|memory| &**memory)
    }

    pub(crate) fn about(&self, visitor: &'static str) -> Vec<Hint> {
        let Some(memory) = self.remembered() else { return Vec::new() };
        let known = memory.hints.borrow();
        known.iter().filter(|(own, _)| *own == visitor).map(|(_, hint)| *hint).collect()
    }

    #[inline]
    pub(crate) fn count(&self) -> usize {
        self.remembered().map_or(0, |memory| memory.hints.borrow().len())
    }

    #[inline]
    pub(crate) fn knows(&self, visitor: &'static str, hint: Hint) -> bool {
        self.remembered().is_some_and(|memory| memory.hints.borrow().contains(&(visitor, hint)))
    }

    /// Fails the attempt if the hint is new.
    pub(crate) fn learn(&self, visitor: &'static str, hint: Hint) -> Result<(), Error> {
        if self.knows(visitor, hint) {
            return Ok(());
        }
        self.memory().hints.borrow_mut().push((visitor, hint));
        Err(Error::retry())
    }
}
