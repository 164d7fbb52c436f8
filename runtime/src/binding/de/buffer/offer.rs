//! Putting one value into serde's buffer, as the plan says.

use std::{cell::RefCell, fmt};

use serde::de::{DeserializeSeed, Deserializer, SeqAccess, Visitor};

use super::{
    clues,
    members::{Members, is_blank, presence_of},
    plan::{Culprit, Plan, Presence, ROOT, SlotId},
    reading::{self, Reading},
};
use crate::binding::{
    de::{Entry, Error, Mode, Node, error::MOST_FAULTS, list::Items},
    expected::Wanted,
};

/// The way from the buffer to a value. It is written out only for a fault.
#[derive(Clone, Copy)]
pub(super) enum Path<'a> {
    Root,
    Field(&'a Path<'a>, &'a str),
    Key(&'a Path<'a>, &'a str),
    Index(&'a Path<'a>, u64),
}

impl Path<'_> {
    fn indexes_at_end(&self) -> usize {
        match self {
            Self::Index(outer, _) => 1 + outer.indexes_at_end(),
            _ => 0,
        }
    }
}

impl fmt::Display for Path<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Root => Ok(()),
            Self::Field(outer, name) => write!(f, "{outer}.{name}"),
            Self::Key(outer, key) => write!(f, "{outer}[{key}]"),
            Self::Index(outer, index) => write!(f, "{outer}[{index}]"),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Offer<'a> {
    pub(super) node: Node<'a>,
    pub(super) plan: &'a RefCell<Plan>,
    pub(super) slot: SlotId,
    pub(super) path: Path<'a>,
}

impl<'a> Offer<'a> {
    pub(super) fn root(node: Node<'a>, plan: &'a RefCell<Plan>, is_struct: bool) -> Self {
        let mut own = plan.borrow_mut();
        own[ROOT].is_untagged = !is_struct;
        if is_struct {
            own[ROOT].wants = vec![Wanted::Struct];
            own.mark_read(ROOT);
        }
        let node = Node { option: None, map: None, mode: Mode::Gather, ..node };
        Self { node, plan, slot: ROOT, path: Path::Root }
    }

    pub(super) fn fields<'de, V: Visitor<'de>>(
        self,
        visitor: V,
        is_tagged: bool,
    ) -> Result<V::Value, Error> {
        self.node.check_keys().map_err(|error| self.fault(error))?;
        visitor.visit_map(Members::new(&self, is_tagged))
    }

    /// Keeps a fault of this value, and gives an error with which to end the attempt.
    pub(super) fn fault(&self, error: Error) -> Error {
        let faults = &mut self.plan.borrow_mut().attempt.faults;
        if faults.len() <= MOST_FAULTS {
            let error = error.about(self.node.entries, self.node.context.secret);
            faults.push(error.inside(format_args!("{}", self.path)));
        }
        Error::retry()
    }

    /// `None` where a value is at fault, and nothing can stand in for it.
    fn reading(&self) -> Option<Reading<'a>> {
        let mut plan = self.plan.borrow_mut();
        let position = plan.attempt.offered.len();
        plan.attempt.offered.push(self.slot);
        let stop = plan.attempt.stop.as_ref().map(|(stop, _)| *stop);
        let slot = &plan[self.slot];
        if stop.is_some_and(|stop| position >= stop) && !(plan.spares_blanks && slot.is_blank()) {
            return Some(Reading::Stop(4));
        }
        let is_unread = !slot.is_read();
        let readings = match reading::blank_readings(slot).get(slot.blank_step) {
            _ if is_unread && plan.is_probing => Ok(vec![Reading::Probe(clues::probe(position))]),
            _ if is_unread => reading::as_sent(self.node).map(|reading| vec![reading]),
            Some(blank) => Ok(vec![blank.clone()]),
            None => reading::readings(self.node, slot, plan.prefers_text),
        };
        let count = readings.as_ref().map_or(0, Vec::len);
        let is_stand_in = slot.has_failed || readings.is_err();
        let (reading, fault) = match readings {
            Err(error) => (reading::stand_in(slot), Some(error)),
            Ok(_) if slot.has_failed => (reading::stand_in(slot), None),
            Ok(readings) => (readings.into_iter().take(slot.step + 1).next_back(), None),
        };
        let wanted = slot.wants.first().copied();
        plan.attempt.has_doubt |= is_unread && plan[self.slot].presence != Presence::Filled;
        if let Some((_, error)) = plan.attempt.stop.as_ref().filter(|_| stop == Some(position + 1))
        {
            let outer_path = match self.path {
                Path::Root => String::new(),
                Path::Field(outer, _) | Path::Key(outer, _) | Path::Index(outer, _) => {
                    outer.to_string()
                }
            };
            let error = error.clone().wanting(wanted);
            plan.attempt.culprit = Some(Culprit {
                slot: self.slot,
                position,
                error: error.about(self.node.entries, self.node.context.secret),
                path: self.path.to_string(),
                outer_path,
                readings: count,
                is_map: reading == Some(Reading::Map),
                is_stand_in,
                is_space: is_blank(self.node.entries, true),
            });
        }
        if fault.is_some() && is_blank(self.node.entries, true) {
            plan.attempt.is_outdated |= plan.trim_lists_around(self.slot);
        }
        // Another variant may do without it.
        if let Some(error) = &fault
            && plan[self.slot].presence == Presence::Absent
            && plan.is_in_variant(self.slot)
        {
            (plan[self.slot].is_left_out, plan.attempt.is_outdated) = (true, true);
            let unmet = error.clone().inside(format_args!("{}", self.path));
            let is_begun = !plan.prefers_text;
            plan.unmet.extend(is_begun.then_some(unmet));
        }
        drop(plan);
        match fault {
            // A probing key has no entries, and is offered whatever is left out.
            Some(error) if reading.is_none() && !self.node.entries.is_empty() => {
                self.pass_over(error)
            }
            Some(error) => drop(self.fault(error)),
            None => {}
        }
        reading
    }

    /// Leaves out a value that has no stand-in, since it would hide the faults and flags after it.
    fn pass_over(&self, error: Error) {
        let mut plan = self.plan.borrow_mut();
        // A list cannot skip an item. Leaving it all out would lose its other faults, which does no
        // harm while flags are tried.
        let is_flag = self.node.entries.iter().all(|entry| entry.marks.bare);
        let depth = self.path.indexes_at_end();
        let member = plan.ancestry(self.slot).nth(depth).filter(|member| {
            let slot = &plan[*member];
            let is_plain = slot.presence == Presence::Filled && !slot.is_untagged;
            is_plain && !slot.is_choice() && *member != ROOT && (depth == 0 || is_flag)
        });
        let Some(member) = member else {
            drop(plan);
            return drop(self.fault(error));
        };
        // A flag that is no `bool` is a blank, so its field may still be supplied.
        plan[member].has_failed |= !is_flag;
        (plan[member].is_left_out, plan.attempt.is_outdated) = (true, true);
        if plan.faults.len() <= MOST_FAULTS {
            let error = error.about(self.node.entries, self.node.context.secret);
            plan.faults.push(error.inside(format_args!("{}", self.path)));
        }
    }

    /// The slot of one of this list's items or of this map's entries. Tagged items share one only
    /// with those of the same tag, since a field may have another type in each variant.
    pub(super) fn item_slot(&self, item: &[Entry<'_>]) -> SlotId {
        let mut plan = self.plan.borrow_mut();
        let shared = plan.items(self.slot, Presence::Filled, "");
        let presence = presence_of(item, Some(&plan[shared]));
        if presence != Presence::Filled {
            return plan.items(self.slot, presence, "");
        }
        let tag = plan[shared].tag.as_deref().and_then(|tag| {
            let mut fields = item.iter().filter_map(|entry| entry.descend());
            fields
                .find(|(name, _)| *name == tag)
                .map(|(_, entry)| entry.value.trim().to_lowercase())
        });
        tag.map_or(shared, |tag| plan.items(self.slot, Presence::Filled, &format!("={tag}")))
    }
}

impl<'de> Deserializer<'de> for Offer<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.reading().unwrap_or(Reading::Stop(4)) {
            Reading::List => {
                let items = Items::new(self.node).map_err(|error| self.fault(error))?;
                visitor.visit_seq(List { offer: &self, items })
            }
            Reading::Map => self.fields(visitor, false),
            plain => plain.deserialize_any(visitor),
        }
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

impl<'de> Deserializer<'de> for Reading<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self {
            Self::Text(text) => visitor.visit_str(&text),
            Self::Integer(number) => match u64::try_from(number) {
                Ok(number) => visitor.visit_u64(number),
                Err(_) => visitor.visit_i64(i64::try_from(number).unwrap_or(i64::MIN)),
            },
            Self::Float(number) => visitor.visit_f64(number),
            Self::Boolean(flag) => visitor.visit_bool(flag),
            Self::None => visitor.visit_none(),
            Self::Cleared => visitor.visit_some(Self::None),
            Self::Probe(probe) => visitor.visit_char(probe),
            Self::Stop(layers @ 1..) => visitor.visit_newtype_struct(Self::Stop(layers - 1)),
            Self::Stop(0) | Self::List | Self::Map => visitor.visit_unit(),
        }
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

struct List<'a> {
    offer: &'a Offer<'a>,
    items: Items<'a>,
}

impl<'de> SeqAccess<'de> for List<'_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        let list = self.offer;
        let item = self.items.next(|node, index| {
            let (slot, path) = (list.item_slot(node.entries), Path::Index(&list.path, index));
            seed.deserialize(Offer { node, plan: list.plan, slot, path })
        });
        item.map_err(|error| if error.is_retry() { error } else { list.fault(error) })
    }
}
