//! What one attempt learnt about the target type, for the next.
//!
//! Serde reveals a type only while a value is being built, and a visitor cannot be asked twice. So
//! when an attempt finds that it should have answered differently, it records a hint and starts again.
//! Hints are keyed by the visitor's type, not by position, so the type bounds the number of
//! attempts however large the request is.

use std::cell::RefCell;

use super::Error;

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
}

#[derive(Default)]
pub(crate) struct TypeHints(RefCell<Vec<(&'static str, Hint)>>);

impl TypeHints {
    pub(crate) fn about(&self, visitor: &'static str) -> Vec<Hint> {
        let known = self.0.borrow();
        known.iter().filter(|(own, _)| *own == visitor).map(|(_, hint)| *hint).collect()
    }

    #[inline]
    pub(crate) fn count(&self) -> usize {
        self.0.borrow().len()
    }

    #[inline]
    pub(crate) fn knows(&self, visitor: &'static str, hint: Hint) -> bool {
        self.0.borrow().contains(&(visitor, hint))
    }

    /// Fails the attempt if the hint is new.
    pub(crate) fn learn(&self, visitor: &'static str, hint: Hint) -> Result<(), Error> {
        if self.knows(visitor, hint) {
            return Ok(());
        }
        self.0.borrow_mut().push((visitor, hint));
        Err(Error::retry())
    }
}
