//! The names by which templates link to handlers.

use axum_mvc_pattern::Pattern;

use super::{App, Mistakes, Place, Role, Spec, mappings};
use crate::{
    binding::Need,
    view::{NamedRoute, NamedRoutes, Views},
};

impl App {
    /// Gives the templates `url_for` and checks their calls of it, unless they have their own.
    pub(super) fn with_url_for(
        &self,
        views: Views,
        place: Place,
        mistakes: &mut Mistakes,
    ) -> Views {
        if views.has_own_url_for() {
            return views;
        }
        let routes = self.named_routes();
        if !self.supplies_url_for() {
            let (found, is_ours) = views.link_mistakes(&routes);
            for mistake in found {
                match is_ours || !self.has_post_handle() {
                    true => mistakes.add(place, mistake),
                    false => tracing::warn!(
                        "{place}: unless an interceptor supplies `url_for`, {mistake}"
                    ),
                }
            }
        }
        views.with_url_for(routes)
    }

    /// A mapping's own `name` hides a function of that name.
    fn named_routes(&self) -> NamedRoutes {
        let (mut derived, mut chosen) = (NamedRoutes::default(), NamedRoutes::default());
        for owner in self.controllers.iter().chain([&self.functions]) {
            for handler in owner.handlers() {
                let Some(route) = named_route(owner, handler) else { continue };
                if let Some(name) = handler.mapping.name {
                    chosen.0.entry(name.to_owned()).or_default().push(route.clone());
                }
                let name = match owner.owner {
                    Some(_) => format!("{}::{}", owner.name, handler.name),
                    None => handler.name.to_owned(),
                };
                derived.0.entry(name).or_default().push(route);
            }
        }
        derived.0.extend(chosen.0);
        derived
    }

    /// Whether a model method, or a function's own code, gives views a value named `url_for`.
    fn supplies_url_for(&self) -> bool {
        let mut members = self.controllers.iter().chain(&self.advice).flat_map(|all| &all.members);
        members
            .any(|own| own.names_url_for || matches!(own.role, Role::Model { name: "url_for", .. }))
    }

    /// Whether an interceptor may add values to views, which nothing tells before it runs.
    fn has_post_handle(&self) -> bool {
        let specs = self.controllers.iter().flat_map(|owner| owner.members.iter().chain([owner]));
        let mut all = self.interceptors.iter().chain(specs.flat_map(|spec| &spec.interceptors));
        all.any(|interceptor| interceptor.has_post_handle())
    }
}

/// `None` for a mapping with a mistake, which is reported elsewhere.
fn named_route(owner: &Spec, handler: &Spec) -> Option<NamedRoute> {
    let patterns = mappings::patterns(&owner.mapping, &handler.mapping).ok()?;
    let parameters = handler.needs.list.iter().filter_map(|need| match need {
        Need::Named(named, _) => Some(**named),
        _ => None,
    });
    Some(NamedRoute {
        paths: patterns.into_iter().map(|(path, _)| path).filter(Pattern::is_fillable).collect(),
        params: mappings::conditions(&owner.mapping, handler).ok()?.params,
        parameters: parameters.collect(),
    })
}
