//! What follows from an error that no probe caused.
//!
//! serde drops the errors of an untagged enum's other variants, which is right. It also drops those
//! under a flattened `Option`, which would turn a mistake into `None`.

use super::{
    plan::{Culprit, Keys, Plan, Presence, ROOT, SlotId},
    reading::stand_in,
    solve::{Outcome, Solver},
};
use crate::binding::{
    de::{Error, Kind},
    expected::Wanted,
};

/// Errors that differ with each value would each be traced.
const MOST_HARMLESS: usize = 32;

impl Solver<'_> {
    /// Changes the plan for the first error that matters. False if none does.
    pub(super) fn judge(&mut self, outcome: &Outcome) -> Result<bool, Error> {
        let (clues, offered) = (&outcome.clues, outcome.attempt.offered.len());
        for (at, (error, times)) in clues.errors.iter().enumerate() {
            let is_result = outcome.result.is_err() && clues.last == Some(at);
            let harmless = |plan: &Plan| {
                plan.harmless.len() > MOST_HARMLESS
                    || plan.harmless.iter().any(|own| own.is_like(error))
            };
            if !is_result && harmless(&self.plan.borrow()) {
                continue;
            }
            let changed = match error.0.kind {
                Kind::UnknownField(known) => {
                    self.plan.borrow_mut().unknown_field(error, known, outcome)
                }
                Kind::NoVariantFits if is_result && self.supply_variants(outcome)? => true,
                kind => {
                    let culprit = self.trace(error, if is_result { *times } else { 1 }, offered)?;
                    match (kind, culprit) {
                        (Kind::MissingField(field), culprit) => {
                            let is_begun =
                                !is_result && self.is_begun(error, culprit.as_ref(), offered)?;
                            let mut plan = self.plan.borrow_mut();
                            let is_shared = |last: &Culprit| {
                                plan[last.slot].is_choice() || plan.is_in_variant(last.slot)
                            };
                            if is_begun && !culprit.as_ref().is_some_and(is_shared) {
                                plan.missed.push(field);
                            }
                            (is_result || is_begun) && plan.supply(field, culprit.as_ref())
                        }
                        (_, Some(culprit)) => {
                            self.plan.borrow_mut().refused(kind, culprit, is_result)
                        }
                        (_, None) => false,
                    }
                }
            };
            if changed {
                return Ok(true);
            }
            self.plan.borrow_mut().harmless.push(error.clone());
        }
        Ok(false)
    }

    /// Whether a struct that misses a field, and whose error is dropped, has got a value that only
    /// it reads. A blank is none. `last` is the last value that was read before the error.
    fn is_begun(
        &mut self,
        error: &Error,
        last: Option<&Culprit>,
        offered: usize,
    ) -> Result<bool, Error> {
        let Some(last) = last else { return Ok(false) };
        let plan = self.plan.borrow();
        let slot = &plan[last.slot];
        let is_shared = slot.is_choice() && (last.is_map || plan.is_in_variant(last.slot));
        let (is_blank, is_read) = (slot.is_blank() && !plan.spares_blanks, slot.is_read());
        let is_own = slot.is_forgiven && !is_shared && last.slot != ROOT;
        drop(plan);
        if is_blank {
            self.plan.borrow_mut().spares_blanks = true;
            let typed = self.trace(error, 1, offered);
            let is_begun = typed.and_then(|typed| self.is_begun(error, typed.as_ref(), offered));
            self.plan.borrow_mut().spares_blanks = false;
            is_begun
        } else if is_read {
            Ok(is_own)
        } else {
            // Its type took the probe, as a `char` does. Only such a struct can do without it.
            Ok(self.attempt(Some((last.position, error.clone())))?.result.is_ok())
        }
    }

    /// Where no variant fits, one may do so once it has its unticked boxes and empty lists.
    fn supply_variants(&mut self, outcome: &Outcome) -> Result<bool, Error> {
        for (error, times) in &outcome.clues.errors {
            let Kind::MissingField(field) = error.0.kind else { continue };
            let culprit = self.trace(error, *times, outcome.attempt.offered.len())?;
            // A variant that got no value at all is the last resort.
            let mut plan = self.plan.borrow_mut();
            let is_untouched = culprit.as_ref().is_none_or(|last| last.is_map);
            let may_fit = !is_untouched || plan.prefers_text && plan.unmet.is_empty();
            if may_fit && plan.supply(field, culprit.as_ref()) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl Plan {
    /// Offers a missing field, in the innermost struct around `last` that has not had it offered.
    fn supply(&mut self, field: &'static str, last: Option<&Culprit>) -> bool {
        let around = last.map_or(vec![ROOT], |last| {
            self.ancestry(last.slot).skip(usize::from(!last.is_map)).collect()
        });
        for owner in around {
            let sent = [Presence::Filled, Presence::Blank, Presence::Hollow, Presence::Absent];
            let sent = sent.map(|presence| self.field(owner, presence, field));
            if sent.iter().flatten().any(|slot| self[*slot].has_failed && self[*slot].is_left_out) {
                return false;
            }
            if let Some(blank) = sent[1].filter(|blank| self[*blank].is_left_out) {
                self[blank].is_left_out = false;
                return true;
            }
            let is_struct = |want: &Wanted| matches!(want, Wanted::Struct | Wanted::Other);
            if self[owner].wants.iter().any(is_struct) && !self[owner].supplied.contains(&field) {
                self[owner].supplied.push(field);
                return true;
            }
        }
        false
    }

    fn refused(&mut self, kind: Kind, culprit: Culprit, is_result: bool) -> bool {
        let (id, is_in_variant) = (culprit.slot, self.is_in_variant(culprit.slot));
        if culprit.is_space && self[id].is_read() && self.trim_lists_around(id) {
            return true;
        }
        let prefers_text = self.prefers_text;
        let slot = &mut self[id];
        let is_last_resort = kind == Kind::NoVariantFits && !slot.takes_any_text();
        let is_untrimmed_field =
            slot.presence == Presence::Filled && slot.name.is_some() && !slot.trims;
        match kind {
            _ if !slot.is_read() => {
                slot.is_forgiven = !is_result;
                self.release(id, vec![Wanted::Other]);
            }
            Kind::UnknownVariant(names) if slot.variants.is_empty() && !names.is_empty() => {
                slot.variants = names;
            }
            _ if slot.is_choice() && !is_result && !is_last_resort => return false,
            // A type that refuses a text of spaces is no `String`, so for it that text is blank.
            _ if culprit.is_space && is_untrimmed_field => slot.trims = true,
            _ if culprit.is_stand_in => return self.next_stand_in(id),
            _ if slot.step + 1 < culprit.readings => slot.step += 1,
            Kind::NoVariantFits if !prefers_text => self.prefers_text = true,
            Kind::NoVariantFits if !self.unmet.is_empty() => return false,
            _ => {
                let slot = &mut self[id];
                let is_whole =
                    kind == Kind::DuplicateField || kind == Kind::NoVariantFits && is_in_variant;
                let path = if is_whole { culprit.outer_path } else { culprit.path };
                slot.has_failed = true;
                slot.is_left_out = stand_in(slot).is_none();
                self.faults.push(culprit.error.inside(format_args!("{path}")));
            }
        }
        true
    }

    fn next_stand_in(&mut self, id: SlotId) -> bool {
        let slot = &mut self[id];
        let has_one = stand_in(slot).is_some();
        slot.stand_in_step += usize::from(has_one);
        slot.is_left_out |= slot.has_failed && stand_in(slot).is_none();
        has_one
    }

    /// For `deny_unknown_fields`.
    fn unknown_field(&mut self, error: &Error, known: &[&str], outcome: &Outcome) -> bool {
        let name = error.0.path.strip_prefix('.');
        let is_named = |id: &SlotId| {
            let slot = &self[*id];
            slot.name.as_deref() == name && !slot.is_read() && !slot.is_left_out
        };
        // A struct that is not buffered refuses the name before its value is offered.
        let named = (0..self.slots.len()).rev().filter(is_named);
        let is_in_use = |id: &SlotId| {
            let parent = self[*id].parent.unwrap_or(ROOT);
            !matches!(self[parent].keys, Keys::Any(_)) && self[parent].is_read()
        };
        let mut named: Vec<_> = named.filter(is_in_use).collect();
        named.sort_by_key(|id| !outcome.attempt.offered.contains(id));
        let Some(&id) = named.first() else { return false };
        let is_sent = !self[id].is_guess && self[id].presence == Presence::Filled;
        if is_sent && self.is_in_variant(id) {
            return false;
        }
        self[id].is_left_out = true;
        if is_sent {
            let outer = self.ancestry(id).skip(1).filter_map(|slot| self[slot].name.as_deref());
            let error =
                outer.fold(error.clone(), |error, name| error.inside(format_args!(".{name}")));
            self.faults.push(error);
        } else {
            // Each of the others that are no fault would cost an attempt.
            let parent = self[id].parent;
            for other in self.slots.iter_mut().filter(|slot| slot.parent == parent) {
                let is_unknown = other.name.as_deref().is_some_and(|name| !known.contains(&name));
                let is_unsent = other.is_guess || other.is_blank();
                other.is_left_out |= is_unknown && is_unsent && !other.is_read();
            }
        }
        true
    }
}
