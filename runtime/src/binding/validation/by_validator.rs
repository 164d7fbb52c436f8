//! A type's rules, where validator checks them.

use validator::{Validate, ValidationError, ValidationErrors, ValidationErrorsKind};

use super::Violations;
use crate::{
    error::Reason,
    probe::{Rank1, Rank2, probe},
};

impl<T: Validate> Rank1<T> {
    pub fn own_rules(&self, value: &T, violations: &mut Violations) {
        if let Err(errors) = value.validate() {
            gather(&errors, "", violations);
        }
    }
}

impl<T: Validate> Rank2<Option<T>> {
    pub fn own_rules(&self, value: &Option<T>, violations: &mut Violations) {
        value.iter().for_each(|value| Rank1::own_rules(&probe::<T>(), value, violations));
    }
}

/// False once there is no room for more.
fn gather(errors: &ValidationErrors, outer: &str, violations: &mut Violations) -> bool {
    let mut fields: Vec<_> = errors.errors().iter().collect();
    fields.sort_by_key(|(field, _)| *field);
    fields.into_iter().all(|(field, kind)| {
        // validator's own names for "the whole struct" and "the list itself".
        let unnamed = matches!(&**field, "__all__" | "_tmp_validator");
        let path = if unnamed { outer.to_owned() } else { format!("{outer}.{field}") };
        match kind {
            ValidationErrorsKind::Struct(inner) => gather(inner, &path, violations),
            ValidationErrorsKind::List(items) => items
                .iter()
                .all(|(index, inner)| gather(inner, &format!("{path}[{index}]"), violations)),
            ValidationErrorsKind::Field(errors) => {
                errors.iter().all(|error| violations.add(path.clone(), reason(error)))
            }
        }
    })
}

/// validator's own wording includes the value, and so do its parameters `value` and `other`.
fn reason(error: &ValidationError) -> Reason {
    let limit = |name: &str| error.params.get(name).map(ToString::to_string);
    let (min, max, code) = (limit("min"), limit("max"), &*error.code);
    let limits = ["min", "max", "equal", "exclusive_min", "exclusive_max"].into_iter();
    let limits: Vec<_> = limits.filter_map(|name| Some((name, limit(name)?))).collect();
    let is_plain = (min.is_some() || max.is_some())
        && limits.iter().all(|(name, _)| matches!(*name, "min" | "max"));
    let mut reason = match code {
        "required" => Reason::required(),
        "email" => Reason::email(),
        "url" => Reason::new("url", "", "must be a URL such as https://example.com/"),
        "regex" => Reason::new("pattern", "unknown", "is not in the right form"),
        "length" if is_plain => Reason::length(min, max, None),
        "range" if is_plain => Reason::range(min, max),
        _ => {
            let words = limits.iter().map(|(name, limit)| match *name {
                "min" => format!("at least {limit}"),
                "max" => format!("at most {limit}"),
                "equal" => format!("equal {limit}"),
                "exclusive_min" => format!("more than {limit}"),
                _ => format!("less than {limit}"),
            });
            let words = words.collect::<Vec<_>>().join(" and ");
            let reason = match (code, limit("equal")) {
                ("length", Some(length)) => {
                    let message = format!("must have its length {words}");
                    Reason {
                        message: message.into(),
                        ..Reason::length(Some(&length), Some(&length), None)
                    }
                }
                ("range", _) => Reason::new("range", "exclusive", format!("must be {words}")),
                _ if words.is_empty() => {
                    Reason::new(code.to_owned(), "", format!("breaks the rule `{code}`"))
                }
                _ => Reason::new(code.to_owned(), "", format!("breaks the rule `{code}`: {words}")),
            };
            limits.into_iter().fold(reason, |reason, (name, limit)| reason.with(name, limit))
        }
    };
    if let Some(own) = &error.message {
        (reason.message, reason.is_own) = (own.clone(), true);
    }
    reason
}
