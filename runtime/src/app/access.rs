//! Working out a handler's access check, and refusing one that is missing or cannot be met.

use std::{any::TypeId, slice};

use super::{
    App, Mistakes, Spec,
    members::{Supplier, shows_caller},
};
use crate::{
    binding::{Need, Type},
    exchange::{Caller, Networks},
    security::{Access, Authenticators, Gate, NoCacheControl, Registered, Rule},
};

/// The check, and the same in words.
pub(crate) struct Guarded {
    pub(crate) gate: Gate,
    pub(crate) words: String,
}

pub(super) fn users(spec: &Spec) -> impl Iterator<Item = (Type, bool)> {
    spec.needs.list.iter().filter_map(|need| match *need {
        Need::User { of, required } => Some((of, required)),
        _ => None,
    })
}

pub(super) fn is_yielded(user: Type, by: &[Registered]) -> bool {
    by.iter().any(|registered| registered.user == user || user.id == TypeId::of::<Caller>())
}

impl App {
    /// Whether an answer that is meant for one caller is given a `Cache-Control` header, as it is by
    /// default.
    ///
    /// That is so where a route needs or takes a caller who was found by a cookie, an API key or a
    /// token in the query, or its handler takes a session. The header is `no-store`, or
    /// `private, no-cache` beside an `ETag` or `Last-Modified`. An answer's own header stays.
    ///
    /// ```
    /// let app = axum_mvc::App::new().private_cache_control(false);
    /// ```
    pub fn private_cache_control(mut self, on: bool) -> Self {
        match on {
            true => self.settings.parts.remove(),
            false => self.settings.parts.insert(NoCacheControl),
        };
        self
    }

    pub(super) fn guard(
        &self,
        all: &Authenticators,
        owner: &Spec,
        handler: &Spec,
        suppliers: &[Supplier<'_>],
        mistakes: &mut Mistakes,
    ) -> Guarded {
        let mut fault =
            |message: String| mistakes.add(handler.place, format!("`{}` {message}", handler.name));
        let inherited = owner.rules.iter().filter(|_| handler.permit.is_none());
        let mut rules: Vec<Rule> = inherited.chain(&handler.rules).cloned().collect();
        let required: Vec<Type> =
            users(handler).filter(|(_, required)| *required).map(|(user, _)| user).collect();
        let restricts = !rules.is_empty() || !handler.expressions.is_empty();
        let needs_caller = restricts || !required.is_empty();
        let own_list = handler.ip_list.as_deref();
        let addresses = owner.addresses.iter().chain(&handler.addresses).copied();
        let own_list = own_list.as_ref().map(|name| (&[][..], slice::from_ref(name)));
        let addresses: Vec<(&[&str], &[&str])> =
            own_list.into_iter().chain(addresses.map(|own| own as _)).collect();
        let permit = handler.permit.or(owner.permit);

        // Taking the caller as a parameter is rule enough, but must not lift a stricter default.
        let annotated = restricts || permit.is_some() || !addresses.is_empty();
        let default = handler.access.or(self.unannotated).filter(|_| !annotated);
        if !annotated && !needs_caller && default.is_none() && !all.list.is_empty() {
            fault("has no access rule; add #[secured] or #[permit_all], or choose a default with App::unannotated".into());
        }
        if default == Some(Access::UrlRules) && self.url_rules.is_none() {
            fault("is left to URL rules, and there are none; add App::url_rules".into());
        }
        if rules.len() > 1 && rules.iter().any(|rule| *rule != Rule::authenticated()) {
            rules.retain(|rule| *rule != Rule::authenticated());
        }
        rules.dedup();
        if rules.is_empty() && (needs_caller || default == Some(Access::Authenticated)) {
            rules.push(Rule::authenticated());
        }
        let rule = (!rules.is_empty()).then(|| Rule::all(rules));

        let serving = serving(&all.list, rule.as_ref(), &mut fault);
        for (user, _) in users(handler).filter(|(user, _)| {
            !is_yielded(*user, &serving) && (rule.is_none() || !serving.is_empty())
        }) {
            let yielded: Vec<_> =
                serving.iter().map(|registered| format!("`{}`", registered.user.name)).collect();
            let hint = if yielded.is_empty() {
                "register one".to_owned()
            } else {
                format!("take {}", yielded.join(" or "))
            };
            fault(format!(
                "takes a caller of type `{}`, which none of its authenticators yields; {hint}",
                user.name
            ));
        }
        let reads_caller = rule.is_some() || users(handler).next().is_some();
        if handler.permit == Some(true) && reads_caller {
            fault("needs the caller, which #[permit_all(anonymous)] does not look for; drop `anonymous`".into());
        }
        let anonymous = permit == Some(true) && !reads_caller;

        let mut words: Vec<String> = Vec::new();
        let mut networks = Vec::new();
        for (own, lists) in addresses {
            let mut allowed = Networks::parse(own).unwrap_or_default();
            for list in lists {
                match self.ip_lists.get(*list) {
                    Some(listed) => allowed.extend(listed),
                    None => fault(format!(
                        "is restricted to the list `{list}`, which is unknown; add App::ip_list"
                    )),
                }
            }
            let names = own
                .iter()
                .map(ToString::to_string)
                .chain(lists.iter().map(|list| format!("list {list}")));
            words.push(format!("address in {}", names.collect::<Vec<_>>().join(" or ")));
            networks.push(allowed);
        }
        words.extend(rule.iter().map(ToString::to_string));
        words.extend(handler.expressions.iter().map(ToString::to_string));
        words.extend((default == Some(Access::UrlRules)).then(|| "URL rules".to_owned()));
        let open = if anonymous { "public (anonymous)" } else { "public" };

        let has_cors = handler.cors.is_some() || owner.cors.is_some() || self.cors.is_some();
        let takes_caller = shows_caller(handler, suppliers);
        let gate = Gate {
            address_is_ambient: !networks.is_empty() && !has_cors,
            minds_caches: (rule.is_some() || takes_caller || self.url_rules.is_some())
                && serving.iter().any(Registered::may_pass_caches),
            takes_caller,
            networks,
            authenticates: !serving.is_empty() && !anonymous,
            authenticators: Authenticators::new(serving, all.grants.clone()),
            origins: self.origins.clone(),
            rule,
            users: required.iter().map(|user| user.id).collect(),
            url_rules: self.url_rules.as_ref().map(|(rules, _)| rules.clone()),
            needs_url_rule: default == Some(Access::UrlRules),
        };
        Guarded {
            gate,
            words: if words.is_empty() { open.to_owned() } else { words.join(" and ") },
        }
    }
}

/// The authenticators whose callers could pass the rule, the named ones first.
fn serving(
    all: &[Registered],
    rule: Option<&Rule>,
    fault: &mut impl FnMut(String),
) -> Vec<Registered> {
    let serves = |registered: &&Registered| match rule {
        Some(rule) => rule.is_served_by(registered.name.as_deref()),
        None => registered.name.is_none(),
    };
    let mut serving: Vec<Registered> = all.iter().filter(serves).cloned().collect();
    serving.sort_by_key(|registered| registered.name.is_none());
    let Some(rule) = rule else { return serving };
    let is_known =
        |name: &&str| all.iter().any(|registered| registered.name.as_deref() == Some(name));
    match rule.names().into_iter().find(|name| !is_known(name)) {
        Some(name) => fault(format!(
            "names the authenticator `{name}`, which is unknown; add App::named_authenticator"
        )),
        None if serving.is_empty() => {
            fault(format!(
                "has the rule `{rule}`, which no authenticator can serve; add App::authenticator, or name one with `via`"
            ));
        }
        None => {}
    }
    serving
}
