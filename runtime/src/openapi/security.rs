//! Which credentials an operation takes.

use serde_json::{Map, Value, json};

use super::route::Route;
use crate::{
    app::Role,
    binding::Need,
    security::{Place, TokenSource},
};

#[derive(Default)]
pub(super) struct Schemes(pub(super) Map<String, Value>);

impl Route<'_> {
    /// Whether a guest is refused, whatever rows the URL rules have.
    pub(super) fn requires_caller(&self) -> bool {
        let gate = self.entry.endpoint.gate.as_ref();
        // A session-scoped model method runs only once.
        let mut every_time = self
            .functions
            .iter()
            .filter(|function| !matches!(function.role, Role::Model { per_session: true, .. }));
        gate.is_some_and(|gate| gate.rule.is_some() || gate.needs_url_rule)
            || every_time.any(|function| {
                function.needs.any(|need| matches!(need, Need::User { required: true, .. }))
            })
    }
}

impl Schemes {
    /// The alternatives, of which `{}` means "no credentials".
    pub(super) fn requirements(&mut self, route: &Route<'_>) -> Vec<Value> {
        let required = route.requires_caller();
        let reads_caller = route.needs(|need| matches!(need, Need::User { .. }));
        let gate = route.entry.endpoint.gate.iter();
        let sources = gate
            .filter(|gate| required || reads_caller && gate.authenticates)
            .flat_map(|gate| &gate.authenticators.list)
            .flat_map(|registered| &registered.sources);
        let mut alternatives: Vec<Value> =
            sources.map(|source| json!({ self.scheme(source): [] })).collect();
        alternatives.extend((!required).then(|| json!({})));
        alternatives
    }

    fn scheme(&mut self, TokenSource { place, name }: &TokenSource) -> String {
        let lower = name.to_ascii_lowercase();
        let key = |place: &str| json!({ "type": "apiKey", "in": place, "name": name });
        let (id, scheme) = match place {
            Place::Scheme if lower == "bearer" || lower == "basic" => {
                (lower.clone(), json!({ "type": "http", "scheme": lower }))
            }
            Place::Scheme => {
                let description = format!("`{name} <token>`");
                (
                    lower,
                    json!({ "type": "apiKey", "in": "header", "name": "Authorization", "description": description }),
                )
            }
            Place::Header => (format!("header-{lower}"), key("header")),
            Place::Cookie => (format!("cookie-{lower}"), key("cookie")),
            Place::Query => (format!("query-{lower}"), key("query")),
        };
        let id = id.replace(|c: char| !c.is_ascii_alphanumeric() && !"._-".contains(c), "_");
        self.0.insert(id.clone(), scheme);
        id
    }
}
