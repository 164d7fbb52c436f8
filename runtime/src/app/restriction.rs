//! Who may use a route that the library adds.

use super::{App, Place, Spec, options::Texts};
use crate::{
    exchange::Shared,
    pipeline::Call,
    security::{Access, Rule},
};

/// What `#[secured]` and `#[ip_restricted]` are to a handler, for a route that the library adds:
/// a [`Rule`], an address list, or both.
///
/// ```
/// use axum_mvc::{App, Health, Restriction};
///
/// App::new()
///     .ip_list("cluster", ["10.0.0.0/8"])
///     .health_behind(Health::new(), Restriction::ip_list("cluster"))
///     .build()?;
/// # Ok::<(), axum_mvc::BuildError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Restriction {
    access: Access,
    rules: Vec<Rule>,
    ip_list: Option<String>,
}

impl Restriction {
    /// Only for addresses in the list of this name, from [`App::ip_list`].
    pub fn ip_list(name: impl Into<String>) -> Self {
        Self { ip_list: Some(name.into()), ..Self::to(Access::Public) }
    }

    /// Only for a caller who also passes this rule.
    pub fn and(mut self, rule: Rule) -> Self {
        self.rules.extend((!rule.allows_guests()).then_some(rule));
        self
    }

    pub(crate) fn to(access: Access) -> Self {
        Self { access, rules: Vec::new(), ip_list: None }
    }

    pub(super) fn apply(self, spec: &mut Spec) {
        (spec.access, spec.rules, spec.ip_list) = (Some(self.access), self.rules, self.ip_list);
    }
}

impl From<Rule> for Restriction {
    fn from(rule: Rule) -> Self {
        Self::to(Access::Public).and(rule)
    }
}

impl App {
    /// Adds a GET route of the library's own. `call` finds `owner` through `Bound::owner`.
    #[track_caller]
    pub(crate) fn add_built_in(
        &mut self,
        (name, paths): (&'static str, Texts),
        restriction: Restriction,
        owner: Shared,
        call: Call,
    ) -> &mut Spec {
        let spec = self.functions.member();
        (spec.name, spec.place, spec.bound.owner) = (name, Place::here(), Some(owner));
        (spec.mapping.paths, spec.mapping.methods) = (paths, &["GET"]);
        restriction.apply(spec);
        spec.call(call);
        spec
    }
}
