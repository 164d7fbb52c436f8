//! An operation's errors, as they are after the exception handlers.

use std::any::TypeId;

use super::{
    answers::{self, Answer},
    refusals,
    route::Route,
};
use crate::{
    app::{Role, Spec},
    description::Position,
    error::{AccessDenied, BindErrors, NoMapping, Panic, Problem, Unauthenticated},
};

/// An error, and what it answers by itself.
struct Raised {
    answer: Answer,
    /// Its type, if that is known.
    of: Option<TypeId>,
    /// Whether it is the application's, and so may have any error as its cause.
    may_wrap: bool,
}

/// The exception handlers of one controller or, for a request that no mapping takes, of all.
struct Catchers<'a> {
    typed: Vec<(TypeId, &'a Spec)>,
    catch_all: Option<&'a Spec>,
}

impl<'a> Catchers<'a> {
    /// Of two for one type, the first counts.
    fn of(route: &Route<'a>, owner: &'a Spec) -> Self {
        let mut typed: Vec<(TypeId, &Spec)> = Vec::new();
        let groups = [owner].into_iter().chain(route.app.advice_for(owner));
        for member in groups.flat_map(|group| &group.members) {
            if let Role::Catcher { of, .. } = &member.role
                && typed.iter().all(|(earlier, _)| *earlier != of.id)
            {
                typed.push((of.id, member));
            }
        }
        typed.sort_by_key(|(_, catcher)| (catcher.place, catcher.name));
        let catch_all = typed.extract_if(.., |(of, _)| *of == TypeId::of::<Problem>()).next();
        Self { typed, catch_all: catch_all.map(|(_, catcher)| catcher) }
    }
}

/// `others` are the errors that interceptors and types have described.
pub(super) fn of(route: &Route<'_>, others: Vec<Answer>) -> Vec<Answer> {
    let listed = route.entry.handler.mapping.errors.or(route.entry.owner.mapping.errors);
    let mut raised = of_functions(route, listed);
    raised.extend(refusals::of(route).into_iter().map(|(status, of)| Raised {
        answer: Answer::problem(Some(status)),
        of: Some(of),
        may_wrap: false,
    }));
    raised.extend(others.into_iter().map(|answer| Raised { answer, of: None, may_wrap: true }));

    let own = Catchers::of(route, route.entry.owner);
    let global = Catchers::of(route, &route.app.functions);
    let mut answers = Vec::new();
    for error in &raised {
        let catchers = if error.of == Some(TypeId::of::<NoMapping>()) { &global } else { &own };
        let exact = catchers.typed.iter().find(|(of, _)| error.of == Some(*of));
        let catcher = exact.map(|(_, catcher)| *catcher).or(catchers.catch_all);
        answers
            .extend(catcher.into_iter().flat_map(|catcher| caught(route, catcher, &error.answer)));
        // An exception handler that fails leaves the error its own answer.
        let doc = catcher.and_then(|catcher| catcher.doc.as_ref());
        if doc.is_none_or(|doc| doc.may_be_absent || doc.error.statuses.as_deref() != Some(&[])) {
            answers.push(error.answer.clone());
        }
    }
    for (of, catcher) in &own.typed {
        let is_exact = raised.iter().any(|error| error.of == Some(*of));
        let statuses = library_statuses(*of);
        let wrappers = raised.iter().filter(|error| match (statuses, error.answer.status) {
            (Some(statuses), Some(status)) => error.may_wrap && statuses.contains(&status),
            (None, Some(_)) => error.may_wrap && !is_exact,
            (_, None) => true,
        });
        answers.extend(wrappers.flat_map(|error| caught(route, catcher, &error.answer)));
        // An interceptor, a resolver or an extractor can raise any type without saying so.
        if statuses.is_none() && !is_exact {
            answers.extend(caught(route, catcher, &Answer::problem(Some(500))));
        }
    }
    answers.retain(|answer| listed.is_none() || answer.status.is_some());
    answers
}

fn library_statuses(of: TypeId) -> Option<&'static [u16]> {
    let known: [(TypeId, &[u16]); 5] = [
        (TypeId::of::<BindErrors>(), &[400]),
        (TypeId::of::<Unauthenticated>(), &[401]),
        (TypeId::of::<AccessDenied>(), &[403]),
        (TypeId::of::<NoMapping>(), &[]),
        (TypeId::of::<Panic>(), &[]),
    ];
    known.into_iter().find(|(own, _)| *own == of).map(|(_, statuses)| statuses)
}

/// The errors of the handler and its model methods. `errors = […]` stands for all their statuses.
fn of_functions(route: &Route<'_>, listed: Option<&[u16]>) -> Vec<Raised> {
    let mut raised = Vec::new();
    for function in &route.functions {
        let Some(doc) = &function.doc else { continue };
        let types = route.entry.types_of(function, Some(route.method));
        let own = types.iter().filter(|own| own.position == Position::Error);
        let mut answers: Vec<Answer> =
            own.flat_map(|own| answers::described(&own.description)).collect();
        let with_status = |status| Answer { status, ..Answer::inferred(doc.error.response) };
        let is_described = |status: &&u16| answers.iter().any(|own| own.status == Some(**status));
        let inferred: Vec<Answer> = match doc.error.statuses.as_deref().or(listed) {
            Some(statuses) => {
                let others = statuses.iter().filter(|status| !is_described(status));
                others.map(|status| with_status(Some(*status))).collect()
            }
            None => Vec::from_iter(answers.is_empty().then(|| with_status(None))),
        };
        answers.extend(inferred);
        let is_listed =
            |own: &Answer| listed.zip(own.status).is_none_or(|(listed, own)| listed.contains(&own));
        let answers = answers.into_iter().filter(is_listed);
        raised.extend(answers.map(|answer| Raised { answer, of: doc.error.of, may_wrap: true }));
    }
    for &status in listed.unwrap_or_default() {
        if raised.iter().all(|error| error.answer.status != Some(status)) {
            raised.push(Raised { answer: Answer::problem(Some(status)), of: None, may_wrap: true });
        }
    }
    raised
}

/// What an exception handler makes of an error. A 200 keeps the error's status, and a status that
/// the handler's value chooses is often that one too.
fn caught(route: &Route<'_>, catcher: &Spec, error: &Answer) -> Vec<Answer> {
    let types = route.entry.types_of(catcher, Some(route.method));
    let returned = answers::returned(catcher, &types).into_iter();
    let each = |answer: Answer| {
        let kept = Answer { status: error.status, ..answer.clone() };
        match answer.status {
            Some(200) if catcher.status.is_none() => vec![kept],
            Some(_) => vec![answer],
            None => vec![kept, answer],
        }
    };
    returned.flat_map(each).collect()
}
