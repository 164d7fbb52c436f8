//! The exception handlers and model methods that apply to a controller.

use std::collections::HashMap;

use super::{App, Mistakes, Role, Spec};
use crate::{
    binding::{Need, Type},
    error::Problem,
    pipeline::{Catcher, Catchers, ModelMethod},
};

/// A model method, with the name and type of its value.
#[derive(Clone, Copy)]
pub(crate) struct Supplier<'a> {
    pub(crate) spec: &'a Spec,
    name: &'static str,
    of: Type,
    pub(super) per_session: bool,
    is_foreign: bool,
    /// Whether its value comes from the caller, directly or through another model value.
    from_caller: bool,
    /// The same for the session.
    from_session: bool,
}

impl Supplier<'_> {
    pub(super) fn method(&self) -> ModelMethod {
        ModelMethod {
            function: self.spec.function(),
            is_foreign: self.is_foreign,
            per_caller: self.per_session && self.from_caller,
        }
    }

    fn is_taken_by(&self, function: &Spec) -> bool {
        wanted(function).any(|(name, _)| name == self.name)
    }
}

/// Whether a parameter is the caller, or a model value that comes from the caller.
fn takes_caller(function: &Spec, suppliers: &[Supplier<'_>]) -> bool {
    function.needs.any(|need| matches!(need, Need::User { .. }))
        || suppliers.iter().any(|supplier| supplier.from_caller && supplier.is_taken_by(function))
}

/// Whether a parameter is the session, or a value that comes from it.
pub(super) fn takes_session(function: &Spec, suppliers: &[Supplier<'_>]) -> bool {
    function.needs.takes_session
        || function.needs.any(|need| matches!(need, Need::Session))
        || suppliers.iter().any(|supplier| supplier.from_session && supplier.is_taken_by(function))
}

/// Whether the answer may depend on who asks. Another controller's session-scoped method runs on
/// every route, so it counts only where its value can be shown.
pub(super) fn shows_caller(handler: &Spec, suppliers: &[Supplier<'_>]) -> bool {
    let is_shown = |supplier: &Supplier<'_>| !supplier.is_foreign || !handler.views.is_empty();
    takes_caller(handler, suppliers)
        || suppliers.iter().any(|supplier| supplier.from_caller && is_shown(supplier))
}

fn wanted(spec: &Spec) -> impl Iterator<Item = (&'static str, Type)> {
    spec.needs.list.iter().filter_map(|need| match *need {
        Need::Model { name, of } => Some((name, of)),
        _ => None,
    })
}

impl App {
    pub(crate) fn advice_for<'a>(&'a self, owner: &'a Spec) -> impl Iterator<Item = &'a Spec> {
        let selects = |advice: &&Spec| {
            advice.targets.is_empty()
                || advice.targets.iter().any(|target| Some(target.id) == owner.owner)
        };
        self.advice.iter().filter(selects)
    }

    pub(super) fn catchers(&self, owner: &Spec) -> Catchers {
        let mut catchers = Catchers::default();
        for group in [owner].into_iter().chain(self.advice_for(owner)) {
            let mut typed = Vec::new();
            for member in &group.members {
                match &member.role {
                    Role::Catcher { of, .. } if *of == Type::of::<Problem>() => {
                        catchers.catch_all.get_or_insert_with(|| member.function());
                    }
                    Role::Catcher { depth, .. } => {
                        typed.push(Catcher { depth: depth.clone(), function: member.function() })
                    }
                    _ => {}
                }
            }
            catchers.typed.extend(Some(typed).filter(|typed| !typed.is_empty()));
        }
        catchers
    }

    /// The advice's first, then the controller's; each after those whose values it takes. Of two
    /// with one name, the first counts. A session-scoped method runs for every controller.
    pub(super) fn suppliers<'a>(
        &'a self,
        owner: &'a Spec,
        mistakes: &mut Mistakes,
    ) -> Vec<Supplier<'a>> {
        let own = self.advice_for(owner).chain([owner]).map(|group| (group, false));
        let mut pending: Vec<Supplier<'a>> = Vec::new();
        for (group, is_foreign) in
            own.chain(self.advice.iter().chain(&self.controllers).map(|group| (group, true)))
        {
            for spec in &group.members {
                if let Role::Model { name, of, per_session } = spec.role
                    && (!is_foreign || per_session && wanted(spec).next().is_none())
                    && !pending.iter().any(|earlier| earlier.name == name)
                {
                    pending.push(Supplier {
                        spec,
                        name,
                        of,
                        per_session,
                        is_foreign,
                        from_caller: false,
                        from_session: false,
                    });
                }
            }
        }
        pending.iter().for_each(|supplier| check_model(supplier.spec, &pending, mistakes));
        let members = self.advice_for(owner).chain([owner]).flat_map(|group| &group.members);
        for catcher in members.filter(|member| matches!(member.role, Role::Catcher { .. })) {
            check_model(catcher, &pending, mistakes);
        }
        let mut ordered = Vec::new();
        while !pending.is_empty() {
            let is_ready = |next: &Supplier<'_>| {
                wanted(next.spec).all(|(name, _)| pending.iter().all(|other| other.name != name))
            };
            let next = pending.iter().position(is_ready).unwrap_or_else(|| {
                let Supplier { spec, name, .. } = pending[0];
                mistakes.add(
                    spec.place,
                    format!(
                        "the model attribute `{name}` waits for a cycle of model methods; break it"
                    ),
                );
                0
            });
            let mut next = pending.remove(next);
            next.from_caller = takes_caller(next.spec, &ordered);
            next.from_session = takes_session(next.spec, &ordered);
            ordered.push(next);
        }
        ordered
    }
}

pub(super) fn check_model(function: &Spec, suppliers: &[Supplier<'_>], mistakes: &mut Mistakes) {
    for (name, of) in wanted(function) {
        let message = match suppliers.iter().find(|supplier| supplier.name == name) {
            None => "which no model method supplies; add a #[model_attribute] method, or bind the request with #[request_param(flatten)]".to_owned(),
            Some(supplier) if supplier.of != of => format!("as a `{}`, but it is a `{}`; use one type", of.name, supplier.of.name),
            Some(_) => continue,
        };
        mistakes.add(
            function.place,
            format!("`{}` takes the model attribute `{name}`, {message}", function.name),
        );
    }
}

/// The session is one for all controllers, so a name in it can have only one type.
pub(super) fn check_session_models<'a>(
    groups: impl Iterator<Item = &'a Spec>,
    mistakes: &mut Mistakes,
) {
    let mut first = HashMap::new();
    for spec in groups.flat_map(|group| &group.members) {
        let Role::Model { name, of, per_session: true } = spec.role else { continue };
        let (earlier, other) = *first.entry(name).or_insert((spec.name, of));
        if other != of {
            let message = format!(
                "`{}` keeps `{name}` in the session as a `{}`, and `{earlier}` as a `{}`; rename one",
                spec.name, of.name, other.name
            );
            mistakes.add(spec.place, message);
        }
    }
}

pub(super) fn check_duplicates(group: &Spec, mistakes: &mut Mistakes) {
    for (index, member) in group.members.iter().enumerate() {
        for earlier in &group.members[..index] {
            let what = match (&member.role, &earlier.role) {
                (Role::Catcher { of, .. }, Role::Catcher { of: other, .. }) if of == other => {
                    format!("handle `{}`", of.name)
                }
                (Role::Model { name, .. }, Role::Model { name: other, .. }) if name == other => {
                    format!("supply `{name}`")
                }
                _ => continue,
            };
            mistakes.add(
                member.place,
                format!("`{}` and `{}` both {what}; keep one", earlier.name, member.name),
            );
        }
    }
}
