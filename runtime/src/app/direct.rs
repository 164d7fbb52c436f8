//! Which requests a `Server` may take past axum's router.

use axum::Router;

use super::{App, BuildError, Spec, members::Supplier};
use crate::{
    pipeline::{Endpoint, SpanHook},
    routing::{Direct, Paths},
};

impl App {
    /// As [`build`](Self::build), with unmatched requests handled.
    pub(crate) fn build_for_server(self) -> Result<(Router, Option<Direct>), BuildError> {
        let paths = self.paths()?;
        let is_wrapped = !self.layers.is_empty() || self.settings.proxies.has_prefix();
        let direct = if is_wrapped { None } else { Direct::new(&paths) };
        Ok((self.wrap(paths.router(true)), direct))
    }

    pub(super) fn paths(&self) -> Result<Paths, BuildError> {
        let assembly = self.assemble(true)?;
        self.on_build.iter().for_each(|show| show(self, &assembly.entries));
        Ok(Paths::new(assembly.table))
    }
}

/// Whether user's code could look into a request that the route serves without an error.
pub(super) fn shows_request(endpoint: &Endpoint, handler: &Spec, models: &[Supplier<'_>]) -> bool {
    // No authenticator or interceptor of ours passes the request on, but for a limit's key function.
    let is_ours = |name: &str| name.starts_with("axum_mvc::") && !name.ends_with("RateLimit");
    // A URL rule may ask for a caller where the route itself does not.
    let authenticators =
        endpoint.gate.iter().filter(|gate| gate.authenticates || gate.url_rules.is_some());
    let mut functions = models.iter().map(|model| model.spec).chain([handler]);
    functions.any(|function| function.needs.takes_request)
        || endpoint.layers.is_some()
        || endpoint.info.settings.parts.get::<SpanHook>().is_some()
        || !endpoint.chain.list.iter().all(|interceptor| is_ours(interceptor.name))
        || !authenticators
            .flat_map(|gate| &gate.authenticators.list)
            .all(|own| is_ours(own.type_name))
}
