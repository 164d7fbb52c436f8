use std::{borrow::Cow, fmt};

use crate::exchange::Caller;

/// What a caller must have: the value behind `#[secured(…)]`, for [`UrlRules`](crate::UrlRules)
/// and [`SecuredLayer`](crate::SecuredLayer).
///
/// ```
/// use axum_mvc::Rule;
///
/// let rule = Rule::any([Rule::role("admin"), Rule::permission("read_report")]);
/// assert_eq!(rule.to_string(), "any(role admin, permission read_report)");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Rule(Term);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Term {
    Public,
    Authenticated,
    Permission(Cow<'static, str>),
    Role(Cow<'static, str>),
    Via(Cow<'static, str>),
    Any(Vec<Rule>),
    All(Vec<Rule>),
}

/// A caller from a named authenticator passes only by a branch that names it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    No,
    Yes,
    YesByName,
}

impl Rule {
    /// Anyone, with or without credentials.
    pub fn public() -> Self {
        Self(Term::Public)
    }

    /// Any caller.
    pub fn authenticated() -> Self {
        Self(Term::Authenticated)
    }

    /// A caller with this permission.
    pub fn permission(permission: impl Into<Cow<'static, str>>) -> Self {
        Self(Term::Permission(permission.into()))
    }

    /// A caller with this role, or a higher one.
    pub fn role(role: impl Into<Cow<'static, str>>) -> Self {
        Self(Term::Role(role.into()))
    }

    /// At least one of the rules. With none, nobody passes.
    pub fn any(rules: impl IntoIterator<Item = Self>) -> Self {
        Self(Term::Any(rules.into_iter().collect()))
    }

    /// All of the rules. With none, nobody passes: a list that failed to load opens nothing.
    pub fn all(rules: impl IntoIterator<Item = Self>) -> Self {
        let mut rules: Vec<Self> = rules.into_iter().collect();
        match rules.len() {
            0 => Self(Term::Any(rules)),
            1 => rules.remove(0),
            _ => Self(Term::All(rules)),
        }
    }

    pub(crate) fn via(name: impl Into<Cow<'static, str>>) -> Self {
        Self(Term::Via(name.into()))
    }

    fn verdict(&self, via: Option<&str>, holds: &dyn Fn(&Term) -> bool) -> Verdict {
        match &self.0 {
            Term::Via(name) if via == Some(name) => Verdict::YesByName,
            Term::Via(_) => Verdict::No,
            Term::Any(rules) => {
                rules.iter().map(|rule| rule.verdict(via, holds)).max().unwrap_or(Verdict::No)
            }
            Term::All(rules) => {
                let mut verdicts = rules.iter().map(|rule| rule.verdict(via, holds));
                let best = verdicts.try_fold(Verdict::Yes, |best, next| {
                    (next != Verdict::No).then_some(best.max(next))
                });
                best.unwrap_or(Verdict::No)
            }
            term if holds(term) => Verdict::Yes,
            _ => Verdict::No,
        }
    }

    fn judge(&self, caller: &Caller) -> Verdict {
        self.verdict(caller.via(), &|term| match term {
            Term::Permission(permission) => caller.has_permission(permission),
            Term::Role(role) => caller.has_role(role),
            _ => true,
        })
    }

    fn needed(via: Option<&str>) -> Verdict {
        if via.is_some() { Verdict::YesByName } else { Verdict::Yes }
    }

    /// As a route's own rule, which has to name a named authenticator.
    pub(crate) fn admits(&self, caller: &Caller) -> bool {
        self.judge(caller) >= Self::needed(caller.via())
    }

    /// As a further rule on a caller that the route has admitted.
    pub(crate) fn allows(&self, caller: &Caller) -> bool {
        self.judge(caller) != Verdict::No
    }

    pub(crate) fn allows_guests(&self) -> bool {
        self.verdict(None, &|term| *term == Term::Public) != Verdict::No
    }

    /// Whether a caller from this authenticator could pass.
    pub(crate) fn is_served_by(&self, name: Option<&str>) -> bool {
        self.verdict(name, &|_| true) >= Self::needed(name)
    }

    pub(crate) fn names(&self) -> Vec<&str> {
        match &self.0 {
            Term::Via(name) => vec![name],
            Term::Any(rules) | Term::All(rules) => rules.iter().flat_map(Self::names).collect(),
            _ => Vec::new(),
        }
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list =
            |rules: &[Self]| rules.iter().map(Self::to_string).collect::<Vec<_>>().join(", ");
        match &self.0 {
            Term::Public => f.write_str("public"),
            Term::Authenticated => f.write_str("authenticated"),
            Term::Permission(permission) => write!(f, "permission {permission}"),
            Term::Role(role) => write!(f, "role {role}"),
            Term::Via(name) => write!(f, "via {name}"),
            Term::Any(rules) if rules.is_empty() => f.write_str("nobody"),
            Term::Any(rules) => write!(f, "any({})", list(rules)),
            Term::All(rules) => write!(f, "all({})", list(rules)),
        }
    }
}

/// Who may use a route that has no access attribute: see [`App::unannotated`](crate::App::unannotated)
/// and [`App::fallback`](crate::App::fallback).
///
/// ```
/// use axum_mvc::{Access, App};
///
/// let app = App::new().unannotated(Access::Authenticated);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    /// Anyone.
    Public,
    /// Any caller.
    Authenticated,
    /// Whoever the matching [`UrlRules`](crate::UrlRules) allow. With no matching row, nobody.
    UrlRules,
}
