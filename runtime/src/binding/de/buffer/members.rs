//! Offering the fields of a struct or the entries of a map, some of which go into a buffer.

use std::{any::type_name, borrow::Cow, ops::Range, slice};

use serde::de::{Deserialize, DeserializeSeed, IgnoredAny, MapAccess};

use super::{
    clues,
    offer::{Offer, Path},
    plan::{Keys, Plan, Presence, ROOT, Slot, SlotId},
    reading::Reading,
};
use crate::binding::{
    de::{Entry, Error, Form, Node, groups::group},
    expected::Wanted,
};

struct Member<'a> {
    /// `None` for the key that finds out whether a map reads these.
    name: Option<Cow<'a, str>>,
    entries: Range<usize>,
    slot: SlotId,
}

pub(super) struct Members<'a> {
    offer: &'a Offer<'a>,
    entries: Vec<Entry<'a>>,
    /// Those still to offer, the next one last.
    members: Vec<Member<'a>>,
    current: Option<Member<'a>>,
    is_tagged: bool,
}

pub(super) fn is_blank(entries: &[Entry<'_>], trims: bool) -> bool {
    let is_empty =
        |entry: &Entry<'_>| if trims { entry.is_space() } else { entry.value.is_empty() };
    entries.iter().all(|entry| entry.is_plain() && is_empty(entry))
}

/// `filled` is the slot that the entries have unless they are blank.
pub(super) fn presence_of(entries: &[Entry<'_>], filled: Option<&Slot>) -> Presence {
    let trims = filled.is_some_and(|slot| slot.trims);
    // To a single value, the names below its own mean nothing.
    let is_value = filled.is_some_and(Slot::is_value) && entries.iter().any(Entry::is_plain);
    let mut own = entries.iter().filter(|entry| !is_value || entry.is_plain());
    match entries.iter().all(|entry| entry.value.is_empty()) {
        _ if own.all(|entry| is_blank(slice::from_ref(entry), trims)) => Presence::Blank,
        true => Presence::Hollow,
        false => Presence::Filled,
    }
}

impl<'a> Members<'a> {
    pub(super) fn new(offer: &'a Offer<'a>, is_tagged: bool) -> Self {
        let (entries, groups) = group(named(offer));
        let mut members = Vec::with_capacity(groups.len());
        let is_enum = offer.plan.borrow()[offer.slot].wants == [Wanted::Variant];
        for (name, range) in groups {
            let own = &entries[range.clone()];
            // A form also sends the blank inputs of the variants that were not chosen.
            if !(is_enum && own.iter().all(Entry::is_space)) {
                let slot = slot_of(offer, &name, own);
                members.push(Member { name: Some(name), entries: range, slot });
            }
        }
        let plan = &mut *offer.plan.borrow_mut();
        for field in plan[offer.slot].supplied.clone() {
            if !members.iter().any(|member| member.name.as_deref() == Some(field)) {
                let slot = plan.add_field(offer.slot, Presence::Absent, field);
                members.push(Member { name: Some(field.into()), entries: 0..0, slot });
            }
        }
        members.retain(|member| {
            let (slot, is_probing) = (&plan[member.slot], plan.is_probing);
            let is_made_up = slot.is_guess || slot.presence == Presence::Absent;
            let is_offered = !slot.is_left_out && (slot.is_read() || is_probing || !is_made_up);
            plan.attempt.has_doubt |= !is_offered;
            is_offered
        });
        // In the order in which they are read, so that an error can be traced to the last.
        members.sort_by_key(|member| plan[member.slot].turn.unwrap_or(usize::MAX));
        members.reverse();
        if plan.is_probing && plan[offer.slot].keys == Keys::Unknown && !is_enum {
            let slot = plan.items(offer.slot, Presence::Filled, "");
            members.push(Member { name: None, entries: 0..0, slot });
        }
        Self { offer, entries, members, current: None, is_tagged }
    }

    fn value(&self) -> Result<Offer<'_>, Error> {
        let (outer, member) = (self.offer, self.current.as_ref().ok_or_else(Error::retry)?);
        let node = outer.node.child(&self.entries[member.entries.clone()]);
        let name = member.name.as_deref().unwrap_or_default();
        let is_key = outer.plan.borrow()[outer.slot].wants.first() == Some(&Wanted::Map)
            && outer.node.entries.first().is_some_and(|entry| entry.form == Form::Nested);
        let path =
            if is_key { Path::Key(&outer.path, name) } else { Path::Field(&outer.path, name) };
        let node = node.map_err(|error| outer.fault(error))?;
        Ok(Offer { node, plan: outer.plan, slot: member.slot, path })
    }
}

/// Each entry under the name that it is for, and under each that a field may have been renamed to.
fn named<'a>(offer: &Offer<'a>) -> Vec<(Cow<'a, str>, Entry<'a>)> {
    let plan = &mut *offer.plan.borrow_mut();
    let has_map = matches!(plan[offer.slot].keys, Keys::Any(_));
    let holds_values = |presence| {
        let entries = plan.items(offer.slot, presence, "");
        plan[entries].is_value()
    };
    let takes_whole_names =
        has_map && [Presence::Filled, Presence::Hollow].into_iter().any(holds_values);
    let mut named = Vec::with_capacity(offer.node.entries.len());
    for entry in offer.node.entries.iter().filter(|entry| !entry.is_plain()) {
        let Some((name, inner)) = entry.descend() else { continue };
        let is_header = entry.form == Form::Atom && offer.node.context.headers;
        let whole = || entry.whole_name();
        let guesses = match entry.form {
            // A proxy that strips `x-user` passes `x_user` on, so that must not fill the same field.
            _ if is_header && name.contains('_') => continue,
            _ if is_header => header_spellings(name),
            _ if inner.is_plain() => Vec::new(),
            _ if takes_whole_names
                && !is_field(plan, offer.slot, name)
                && !is_field(plan, offer.slot, &whole()) =>
            {
                named.push((whole().into(), Entry::plain(inner.value, inner.marks)));
                continue;
            }
            // A field may be renamed to `page.size` or `filter[name]`.
            Form::Whole if !inner.is_listed() => vec![whole()],
            _ => Vec::new(),
        };
        named.push((name.into(), inner));
        for guess in guesses {
            // Once a map is found to take the other names, no further field will be.
            if guess == name || has_map && !is_field(plan, offer.slot, &guess) {
                continue;
            }
            for presence in [Presence::Filled, Presence::Blank] {
                let slot = plan.add_field(offer.slot, presence, &guess);
                plan[slot].is_guess = true;
            }
            named.push((guess.into(), Entry::plain(inner.value, inner.marks)));
        }
    }
    named
}

/// `x_user`, `X-User` and `X-USER` for `x-user`.
fn header_spellings(name: &str) -> Vec<String> {
    let titled = name.split('-').map(|word| {
        let (first, rest) = word.split_at_checked(1).unwrap_or_default();
        first.to_ascii_uppercase() + rest
    });
    let titled = titled.collect::<Vec<_>>().join("-");
    let mut spellings = vec![name.replace('-', "_"), titled, name.to_ascii_uppercase()];
    spellings.dedup();
    spellings
}

fn is_field(plan: &Plan, parent: SlotId, name: &str) -> bool {
    let sent = [Presence::Filled, Presence::Blank, Presence::Hollow];
    let slots = sent.map(|presence| plan.field(parent, presence, name));
    slots.into_iter().flatten().any(|slot| plan[slot].is_read())
}

fn slot_of(offer: &Offer<'_>, name: &str, entries: &[Entry<'_>]) -> SlotId {
    let mut plan = offer.plan.borrow_mut();
    let filled = plan.field(offer.slot, Presence::Filled, name);
    if matches!(plan[offer.slot].keys, Keys::Any(_)) && !is_field(&plan, offer.slot, name) {
        drop(plan);
        return offer.item_slot(entries);
    }
    match (filled, presence_of(entries, filled.map(|slot| &plan[slot]))) {
        (Some(filled), Presence::Filled) => filled,
        (_, presence) => plan.add_field(offer.slot, presence, name),
    }
}

impl<'de> MapAccess<'de> for Members<'_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        self.current = self.members.pop();
        let Some(member) = &self.current else { return Ok(None) };
        let plan = self.offer.plan.borrow();
        let key = match (&member.name, plan[self.offer.slot].keys) {
            (None, _) => Reading::Integer(clues::probing_key(self.offer.slot).into()),
            (Some(name), Keys::Any(Wanted::Integer { .. }))
                if name.parse::<i64>().is_ok() || name.parse::<u64>().is_ok() =>
            {
                Reading::Integer(name.parse().unwrap_or_default())
            }
            (Some(name), Keys::Any(Wanted::Boolean)) if name.parse::<bool>().is_ok() => {
                Reading::Boolean(name == "true")
            }
            (Some(name), _) => Reading::Text(Cow::Borrowed(name)),
        };
        drop(plan);
        seed.deserialize(key).map(Some)
    }

    /// serde fills its buffer with this.
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Error> {
        seed.deserialize(self.value()?)
    }

    /// And with this it reads a field that is not buffered: a tag, or one beside a flattened field.
    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T, Error> {
        let offer = self.value()?;
        let node: Node<'_> = offer.node;
        if self.offer.slot != ROOT || type_name::<T>() == type_name::<IgnoredAny>() {
            return T::deserialize(Reading::None);
        }
        let is_new_blank = {
            let mut plan = offer.plan.borrow_mut();
            let is_new = !plan[offer.slot].is_read();
            plan.mark_read(offer.slot);
            is_new && plan[offer.slot].presence == Presence::Blank
        };
        if is_new_blank && !node.is_cleared_by_blank::<T>() {
            return Err(offer.leave_out(None));
        }
        node.read().or_else(|error| {
            // Another variant than the one that was meant would only add false faults.
            let stand_in = || node.stand_in(&error).filter(|_| !self.is_tagged);
            offer.recover(&error, stand_in)
        })
    }
}

impl Offer<'_> {
    /// For a field that is not buffered, and has failed.
    fn recover<T>(&self, error: &Error, stand_in: impl FnOnce() -> Option<T>) -> Result<T, Error> {
        if error.is_retry() {
            return Err(error.clone());
        }
        // A type that refuses a text of spaces is no `String`, so for it that text is blank.
        if self.plan.borrow()[self.slot].presence == Presence::Filled
            && is_blank(self.node.entries, true)
        {
            let mut plan = self.plan.borrow_mut();
            (plan[self.slot].trims, plan.attempt.is_outdated) = (true, true);
            return Err(Error::retry());
        }
        let value = stand_in().ok_or_else(|| self.leave_out(Some(error.clone())))?;
        self.fault(error.clone());
        Ok(value)
    }

    fn leave_out(&self, fault: Option<Error>) -> Error {
        let mut plan = self.plan.borrow_mut();
        (plan[self.slot].is_left_out, plan.attempt.is_outdated) = (true, true);
        if let Some(error) = fault {
            let error = error.about(self.node.entries, self.node.context.secret);
            plan[self.slot].has_failed = true;
            plan.faults.push(error.inside(format_args!("{}", self.path)));
        }
        Error::retry()
    }
}
