//! Making attempts until the plan fits the type.

use std::{cell::RefCell, mem};

use super::{
    Clues,
    plan::{Attempt, Culprit, Keys, Plan, Presence, SlotId},
    reading::blank_readings,
};
use crate::binding::{
    de::{Error, Mode, Node, error::MOST_FAULTS, gather::Build},
    expected::Wanted,
};

/// The values that one parameter's attempts may offer in all. No type that was tried comes near it
/// within the limit on parameters; it is there for those that were not.
const MOST_WORK: usize = 2_000_000;

pub(super) struct Solver<'a> {
    node: Node<'a>,
    pub(super) plan: &'a RefCell<Plan>,
    build: Build<'a>,
}

pub(super) struct Outcome {
    pub(super) result: Result<(), Error>,
    pub(super) clues: Clues,
    pub(super) attempt: Attempt,
}

pub(super) fn solve(node: Node<'_>, plan: &RefCell<Plan>, build: Build<'_>) -> Result<(), Error> {
    let mut solver = Solver { node, plan, build };
    loop {
        let outcome = solver.attempt(None)?;
        let is_clean = outcome.result.is_ok() && outcome.clues.errors.is_empty();
        let is_sure = is_clean && !outcome.attempt.has_doubt && outcome.attempt.faults.is_empty();
        let (is_probing, has_probed) = (plan.borrow().is_probing, plan.borrow().has_probed);
        let is_full = plan.borrow().faults.len() > MOST_FAULTS;
        if outcome.attempt.is_outdated {
            continue;
        }
        let probes_next = match has_probed {
            _ if is_full => false,
            false => !is_sure,
            true => plan.borrow_mut().learn(&outcome) || solver.judge(&outcome)?,
        };
        let mut plan = plan.borrow_mut();
        (plan.is_probing, plan.has_probed) = (probes_next, has_probed || probes_next);
        if !probes_next && !is_probing {
            return plan.conclude(outcome, node.mode);
        }
    }
}

impl Solver<'_> {
    /// Fails if nothing more can be done here.
    pub(super) fn attempt(&mut self, stop: Option<(usize, Error)>) -> Result<Outcome, Error> {
        let hints = &self.node.context.hints;
        let (known, work) = (hints.count(), &hints.memory().buffers.work);
        self.plan.borrow_mut().attempt = Attempt { stop, ..Attempt::default() };
        self.node.comma.inspect(|cut| cut.set(None));
        let (result, clues) = Clues::of(|| (self.build)(self.node));
        let attempt = mem::take(&mut self.plan.borrow_mut().attempt);
        work.update(|work| work + 16 + attempt.offered.len().max(self.node.entries.len()));
        let most = MOST_WORK.max(self.node.context.limits.parameters.saturating_mul(200));
        match hints.count() == known {
            false => Err(Error::retry()),
            true if work.get() > most => Err(Error::new("", "has too many values to be read")),
            true => Ok(Outcome { result, clues, attempt }),
        }
    }

    /// The last value without which this error is not made so many times.
    pub(super) fn trace(
        &mut self,
        error: &Error,
        times: usize,
        offered: usize,
    ) -> Result<Option<Culprit>, Error> {
        let mut stop_at = |stop| {
            let outcome = self.attempt(Some((stop, error.clone())))?;
            Ok::<_, Error>((outcome.clues.count(error) >= times).then_some(outcome.attempt.culprit))
        };
        // The values that are read come first, so the search starts there and doubles its reach.
        let (mut low, mut high) = (0, 0);
        let mut culprit = loop {
            match stop_at(high)? {
                Some(culprit) => break culprit,
                None if high >= offered => return Ok(None),
                None => (low, high) = (high + 1, (2 * high + 1).min(offered)),
            }
        };
        while low < high {
            let middle = low.midpoint(high);
            match stop_at(middle)? {
                Some(earlier) => (high, culprit) = (middle, earlier),
                None => low = middle + 1,
            }
        }
        Ok(culprit)
    }
}

impl Plan {
    /// Takes in what the probes have found. False if that is nothing.
    fn learn(&mut self, Outcome { result, clues, attempt }: &Outcome) -> bool {
        if let Some(blank) = self.on_trial.take().filter(|_| clues.refuses_option) {
            let slot = &mut self[blank];
            slot.blank_step += 1;
            let has_more = slot.blank_step < blank_readings(slot).len();
            slot.is_left_out = !has_more && slot.presence == Presence::Blank && slot.name.is_some();
            self.on_trial = has_more.then_some(blank);
            return true;
        }
        if let Some((position, wants)) = &clues.probe
            && let Some(&slot) =
                attempt.offered.get(*position).filter(|slot| !self[**slot].is_read())
        {
            self[slot].is_forgiven = result.is_ok() || !clues.ends_in_probe;
            // The enum that no variant fits may be another value than the probe.
            let is_missed = self[slot].presence == Presence::Absent
                && self[slot].name.as_deref().is_some_and(|name| self.missed.contains(&name));
            self[slot].is_untagged |= clues.has_untagged_enum() && !is_missed;
            let others = clues.as_text.iter().filter(|(own, _)| own == position);
            self.release(slot, wants.iter().chain(others.map(|(_, want)| want)).copied().collect());
            return true;
        }
        let is_open =
            |map: &SlotId| self.slots.get(*map).is_some_and(|map| map.keys == Keys::Unknown);
        if let Some((map, wanted)) = clues.key.filter(|(map, _)| is_open(map)) {
            self.set_keys(map, wanted);
            return true;
        }
        let open =
            self.slots.iter_mut().filter(|slot| slot.is_read() && slot.keys == Keys::Unknown);
        clues.refuses_any_key && open.map(|slot| slot.keys = Keys::Fields).count() > 0
    }

    /// From here on, the slot's values are converted.
    pub(super) fn release(&mut self, slot: SlotId, wants: Vec<Wanted>) {
        self.mark_read(slot);
        // For a list that is up to its items.
        self[slot].trims = !wants.iter().any(|want| keeps_spaces(want) || *want == Wanted::List);
        self.on_trial = (self[slot].presence != Presence::Filled).then_some(slot);
        if let Some(parent) = self[slot].parent {
            self[slot].is_untagged |= self[parent].is_untagged;
            if wants == [Wanted::Tag] {
                self[parent].tag = self[slot].name.clone();
            }
            // The probing key itself was taken.
            if self[slot].name.is_none() && self[parent].keys == Keys::Unknown {
                self[parent].keys = Keys::Any(Wanted::of("u64"));
            }
        }
        self[slot].wants = wants;
    }

    /// An item of spaces was refused, so a list of nothing else is blank. False if that is no news.
    pub(super) fn trim_lists_around(&mut self, item: SlotId) -> bool {
        let (mut inner, mut is_news) = (item, false);
        while let Some(list) = self[inner].parent.filter(|_| self[inner].name.is_none())
            && self[list].wants.contains(&Wanted::List)
            && !self[list].wants.iter().any(keeps_spaces)
        {
            is_news |= !mem::replace(&mut self[list].trims, true);
            inner = list;
        }
        is_news
    }

    fn set_keys(&mut self, map: SlotId, wanted: Wanted) {
        // A struct with `deny_unknown_fields` asks for the index of a field.
        self[map].keys = if wanted == Wanted::Other { Keys::Fields } else { Keys::Any(wanted) };
        // As one variant of an untagged enum, the map also reads what the others do.
        if wanted != Wanted::Other && self[map].is_untagged {
            let fields = self.slots.iter_mut().filter(|slot| slot.parent == Some(map));
            fields.filter(|slot| slot.is_read()).for_each(|slot| slot.wants.push(Wanted::Text));
        }
    }

    fn conclude(&self, outcome: Outcome, mode: Mode) -> Result<(), Error> {
        if mode == Mode::StandIn && outcome.result.is_ok() {
            return Ok(());
        }
        let mut faults: Vec<_> = outcome.attempt.faults;
        faults.extend(self.faults.iter().cloned());
        if outcome.result.is_err() {
            faults.extend(self.unmet.iter().cloned());
        }
        let Some(faults) = Error::join(faults) else { return outcome.result };
        let mut faults = faults.inside(format_args!("{}", self.prefix));
        faults.0.is_gathered = self.prefix.is_empty();
        Err(faults)
    }
}

fn keeps_spaces(want: &Wanted) -> bool {
    matches!(want, Wanted::Text | Wanted::Character)
}
