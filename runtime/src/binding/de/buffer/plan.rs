//! What has been learnt about the values in one buffer.

use std::{
    collections::HashMap,
    ops::{Index, IndexMut},
};

use crate::binding::{de::Error, expected::Wanted};

pub(super) type SlotId = usize;

/// The slot of the whole value.
pub(super) const ROOT: SlotId = 0;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) enum Presence {
    #[default]
    Filled,
    Blank,
    /// A struct, list or map with only blanks in it, which is `None` to an `Option`.
    Hollow,
    /// Not sent, and offered because serde missed it.
    Absent,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Keys {
    #[default]
    Unknown,
    /// Only those of a struct's fields.
    Fields,
    /// A map takes all that no field does.
    Any(Wanted),
}

/// One field, or all the items of a list, or all the entries of a map.
#[derive(Default)]
pub(super) struct Slot {
    pub(super) parent: Option<SlotId>,
    /// `None` for items and entries.
    pub(super) name: Option<String>,
    pub(super) presence: Presence,
    /// Whether the name is only one of the ways in which a field may spell what was sent.
    pub(super) is_guess: bool,
    /// In which turn it was found to be read.
    pub(super) turn: Option<usize>,
    /// Several, where the variants of an untagged enum read it.
    pub(super) wants: Vec<Wanted>,
    /// Whether serde drops an error in it, as under a flattened `Option`.
    pub(super) is_forgiven: bool,
    pub(super) is_untagged: bool,
    /// Whether a text of spaces counts as blank.
    pub(super) trims: bool,
    pub(super) variants: &'static [&'static str],
    pub(super) keys: Keys,
    /// The fields that serde missed in it.
    pub(super) supplied: Vec<&'static str>,
    /// The field that chooses its variant.
    pub(super) tag: Option<String>,
    /// How many ways to offer a blank have been refused.
    pub(super) blank_step: usize,
    /// How many readings of its value have been refused, and how many stand-ins.
    pub(super) step: usize,
    pub(super) stand_in_step: usize,
    pub(super) has_failed: bool,
    pub(super) is_left_out: bool,
}

impl Slot {
    pub(super) fn is_read(&self) -> bool {
        self.turn.is_some()
    }

    /// Whether nothing was typed in it, and it is not offered as a struct, list or map.
    pub(super) fn is_blank(&self) -> bool {
        self.presence == Presence::Blank
            || self.presence == Presence::Hollow && self.blank_step == 0
    }

    /// Whether it is known to take one value, with no names below it.
    pub(super) fn is_value(&self) -> bool {
        use Wanted::{List, Map, Other, Struct, Variant};
        self.is_read()
            && !self.wants.iter().any(|want| matches!(want, List | Struct | Map | Variant | Other))
    }

    pub(super) fn is_choice(&self) -> bool {
        self.wants.len() > 1
    }

    pub(super) fn takes_any_text(&self) -> bool {
        self.wants.contains(&Wanted::Text)
    }
}

/// The value that an error was traced to.
pub(super) struct Culprit {
    pub(super) slot: SlotId,
    pub(super) position: usize,
    /// The error, worded for this value.
    pub(super) error: Error,
    pub(super) path: String,
    pub(super) outer_path: String,
    pub(super) readings: usize,
    pub(super) is_map: bool,
    pub(super) is_stand_in: bool,
    pub(super) is_space: bool,
}

/// What holds for one attempt.
#[derive(Default)]
pub(super) struct Attempt {
    /// The slot of each value that was offered. A value is known by its position here.
    pub(super) offered: Vec<SlotId>,
    /// The position from which no value is given, and the error that is being traced so.
    pub(super) stop: Option<(usize, Error)>,
    /// The value just before the stop.
    pub(super) culprit: Option<Culprit>,
    pub(super) faults: Vec<Error>,
    /// Whether a value was offered that may be taken with no error, and yet be misread.
    pub(super) has_doubt: bool,
    pub(super) is_outdated: bool,
}

pub(super) struct Plan {
    /// The path from the value that is being read to the buffer.
    pub(super) prefix: String,
    pub(super) slots: Vec<Slot>,
    children: HashMap<(SlotId, Presence, bool, String), SlotId>,
    turns: usize,
    /// Whether the values that nothing has read are offered as probes, or else as text.
    pub(super) is_probing: bool,
    pub(super) has_probed: bool,
    /// Whether an untagged enum that takes text gets nothing else.
    pub(super) prefers_text: bool,
    /// Whether blanks are given even after a stop, so that an error is traced to what was typed.
    pub(super) spares_blanks: bool,
    /// The fields that a struct under a flattened `Option` lacks, though it has got a value.
    pub(super) missed: Vec<&'static str>,
    /// The blank whose way of offering is on trial.
    pub(super) on_trial: Option<SlotId>,
    /// The errors that do no harm, such as those of the variants that do not apply.
    pub(super) harmless: Vec<Error>,
    pub(super) faults: Vec<Error>,
    /// What the variants that were begun still need. These are faults if no other variant fits.
    pub(super) unmet: Vec<Error>,
    pub(super) attempt: Attempt,
}

impl Plan {
    pub(super) fn new(prefix: String) -> Self {
        Self {
            prefix,
            slots: vec![Slot::default()],
            children: HashMap::new(),
            turns: 0,
            is_probing: false,
            has_probed: false,
            prefers_text: false,
            spares_blanks: false,
            missed: Vec::new(),
            on_trial: None,
            harmless: Vec::new(),
            faults: Vec::new(),
            unmet: Vec::new(),
            attempt: Attempt::default(),
        }
    }

    pub(super) fn field(&self, parent: SlotId, presence: Presence, name: &str) -> Option<SlotId> {
        self.children.get(&(parent, presence, true, name.to_owned())).copied()
    }

    pub(super) fn add_field(&mut self, parent: SlotId, presence: Presence, name: &str) -> SlotId {
        self.child(parent, presence, true, name)
    }

    /// The slot that all items or entries share, or all those with this tag.
    pub(super) fn items(&mut self, parent: SlotId, presence: Presence, tag: &str) -> SlotId {
        self.child(parent, presence, false, tag)
    }

    fn child(&mut self, parent: SlotId, presence: Presence, is_field: bool, name: &str) -> SlotId {
        *self.children.entry((parent, presence, is_field, name.to_owned())).or_insert_with(|| {
            let (parent, name) = (Some(parent), is_field.then(|| name.to_owned()));
            self.slots.push(Slot { parent, name, presence, ..Slot::default() });
            self.slots.len() - 1
        })
    }

    pub(super) fn mark_read(&mut self, slot: SlotId) {
        if !self[slot].is_read() {
            self.turns += 1;
            self.slots[slot].turn = Some(self.turns);
        }
    }

    /// The slot, and those that it is inside.
    pub(super) fn ancestry(&self, slot: SlotId) -> impl Iterator<Item = SlotId> {
        std::iter::successors(Some(slot), |slot| self[*slot].parent)
    }

    /// Whether only some variants of an untagged enum need the slot.
    pub(super) fn is_in_variant(&self, slot: SlotId) -> bool {
        let own = &self[slot];
        own.parent.is_some_and(|parent| self[parent].is_untagged)
            || own.is_untagged && !own.is_choice()
    }
}

impl Index<SlotId> for Plan {
    type Output = Slot;

    fn index(&self, slot: SlotId) -> &Slot {
        &self.slots[slot]
    }
}

impl IndexMut<SlotId> for Plan {
    fn index_mut(&mut self, slot: SlotId) -> &mut Slot {
        &mut self.slots[slot]
    }
}
