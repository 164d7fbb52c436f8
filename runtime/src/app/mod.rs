//! Putting an application together.

mod access;
mod assembly;
mod checks;
mod described_types;
mod descriptions;
mod direct;
mod fallback;
mod layers;
#[cfg(feature = "views")]
mod links;
mod mappings;
mod members;
mod messages;
mod mistakes;
mod operations;
mod options;
mod proxies;
mod restriction;
mod sessions;
mod spec;
mod table;
mod views;

use std::{
    any::{TypeId, type_name},
    collections::HashMap,
    fmt,
    sync::Arc,
};

pub(crate) use assembly::Entry;
use axum::Router;
#[cfg(feature = "openapi")]
pub(crate) use checks::on_empty_request;
pub use mistakes::BuildError;
pub(crate) use mistakes::{Mistakes, Place};
pub use options::Mapping;
pub use restriction::Restriction;
pub(crate) use spec::Role;
pub use spec::{Advice, Controller, Routes, Spec, routes, status};
pub use table::{RouteRow, RouteTable};
use tower_http::cors::CorsLayer;

use crate::{
    error::HttpError,
    exchange::{Grants, Limits, Networks, Settings},
    interceptor::{IntoScoped, Registration},
    pipeline::{Cors, sessions::Sessions, views::Views},
    routing::TrailingSlash,
    security::{Access, Authenticator, Registered, Roles, TrustedOrigins, UrlRules},
};

/// An application: controllers, and all that they run with. [`build`](Self::build) checks it and
/// makes an `axum::Router` of it.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// struct Greetings;
///
/// #[controller("/greetings")]
/// impl Greetings {
///     #[get_mapping("/{name}")]
///     async fn greet(&self, #[path_variable] name: String) -> String {
///         format!("Hello, {name}")
///     }
/// }
///
/// let router: axum::Router = App::new().controller(Greetings).build()?;
/// # Ok::<(), axum_mvc::BuildError>(())
/// ```
#[derive(Default)]
#[must_use]
pub struct App {
    controllers: Vec<Spec>,
    /// The routes that the library adds, as the members of a controller with no annotations.
    pub(crate) functions: Spec,
    fallback: Spec,
    advice: Vec<Spec>,
    interceptors: Vec<Arc<Registration>>,
    authenticators: Vec<(Registered, Place)>,
    grants: Option<Arc<Grants>>,
    unannotated: Option<Access>,
    url_rules: Option<(UrlRules, Place)>,
    ip_lists: HashMap<String, Networks>,
    origins: TrustedOrigins,
    cors: Option<Cors>,
    settings: Settings,
    /// The settings that mean nothing without a trusted proxy.
    needs_proxy: Vec<(&'static str, Place)>,
    layers: Vec<layers::RouterLayer>,
    trailing_slash: TrailingSlash,
    handles_unmatched: bool,
    sessions: Option<(Arc<Sessions>, Place)>,
    views: Option<(Views, Place)>,
    pub(crate) on_build: Vec<OnBuild>,
    pub(crate) mistakes: Mistakes,
}

/// Shown the routes of an application that has no mistake, before it serves them.
pub(crate) type OnBuild = Box<dyn Fn(&App, &[Entry<'_>]) + Send + Sync>;

impl App {
    /// An application with nothing in it.
    pub fn new() -> Self {
        #[cfg(feature = "jwt")]
        crate::security::ensure_crypto_provider();
        Self::default()
    }

    /// Adds a `#[controller]`.
    pub fn controller<C: Controller>(mut self, controller: C) -> Self {
        let controller = Arc::new(controller);
        let spec = self.new_controller(controller.clone(), TypeId::of::<C>());
        Controller::__describe(&*controller, spec);
        self
    }

    /// Not generic, so that each controller adds little to the build.
    fn new_controller(&mut self, controller: crate::exchange::Shared, of: TypeId) -> &mut Spec {
        let spec = self.controllers.push_mut(Spec::default());
        (spec.owner, spec.bound.owner) = (Some(of), Some(controller));
        spec
    }

    /// Adds free functions, from [`routes!`](crate::routes).
    pub fn routes(mut self, routes: Routes) -> Self {
        // A controller of their own keeps their place in the order of registration.
        self.controllers.push(Spec { members: routes.0, ..Spec::default() });
        self
    }

    /// Adds a `#[controller_advice]`. Advice is asked in the order added.
    pub fn advice<A: Advice>(mut self, advice: A) -> Self {
        let (advice, mut spec) = (Arc::new(advice), Spec::default());
        spec.bound.owner = Some(advice.clone());
        Advice::__describe(&*advice, &mut spec);
        self.advice.push(spec);
        self
    }

    /// Adds an [`Interceptor`](crate::Interceptor), which may be [scoped](crate::Scoped).
    pub fn interceptor(mut self, interceptor: impl IntoScoped) -> Self {
        self.interceptors.push(Arc::new(interceptor.into_scoped().0));
        self
    }

    /// Adds the value for `State<T>` parameters, once per type.
    #[track_caller]
    pub fn state<T: Clone + Send + Sync + 'static>(mut self, value: T) -> Self {
        if self.settings.states.insert(value).is_some() {
            self.mistakes.add(
                Place::here(),
                format!(
                    "there are two states of type `{}`; wrap one in a newtype",
                    type_name::<T>()
                ),
            );
        }
        self
    }

    /// Makes this type's status count also behind `anyhow`, a box or an [`Exception`](crate::Exception),
    /// and in another error's chain.
    pub fn error<E: HttpError>(mut self) -> Self {
        self.settings.errors.add::<E>();
        self
    }

    /// Adds an authenticator. They are tried in the order added, until one finds a caller. From the
    /// first on, every route needs an access rule.
    #[track_caller]
    pub fn authenticator(mut self, authenticator: impl Authenticator) -> Self {
        self.authenticators.push((Registered::new(None, authenticator), Place::here()));
        self
    }

    /// Adds an authenticator that serves only the rules that name it: `#[secured(via = "name")]`.
    #[track_caller]
    pub fn named_authenticator(mut self, name: &str, authenticator: impl Authenticator) -> Self {
        if self.authenticators.iter().any(|(earlier, _)| earlier.name.as_deref() == Some(name)) {
            self.mistakes
                .add(Place::here(), format!("two authenticators are named `{name}`; rename one"));
        }
        self.authenticators.push((Registered::new(Some(name), authenticator), Place::here()));
        self
    }

    /// Sets what each role brings along.
    #[track_caller]
    #[allow(clippy::needless_pass_by_value)]
    pub fn roles(mut self, roles: Roles) -> Self {
        self.grants = self.mistakes.keep(Place::here(), roles.grants()).map(Arc::new);
        self
    }

    /// Sets who may use a route that has no access attribute, which is otherwise a [`BuildError`].
    pub fn unannotated(self, access: Access) -> Self {
        Self { unannotated: Some(access), ..self }
    }

    /// Applies rules that can change while serving, on top of the annotations.
    #[track_caller]
    pub fn url_rules(mut self, rules: UrlRules) -> Self {
        if self.url_rules.replace((rules, Place::here())).is_some() {
            self.mistakes
                .add(Place::here(), "url_rules is called twice; load all rows into one UrlRules");
        }
        self
    }

    /// Adds addresses and networks to the list for `#[ip_restricted(list = "name")]`.
    #[track_caller]
    pub fn ip_list(mut self, name: &str, networks: impl IntoIterator<Item: AsRef<str>>) -> Self {
        let networks =
            self.mistakes.keep(Place::here(), Networks::parse(networks)).unwrap_or_default();
        self.ip_lists.entry(name.to_owned()).or_default().extend(&networks);
        self
    }

    /// Lets pages from these origins, such as `https://app.example.com`, pass the cross-site check.
    #[track_caller]
    pub fn trusted_origins(mut self, origins: impl IntoIterator<Item: AsRef<str>>) -> Self {
        for origin in origins {
            self.mistakes.keep(Place::here(), self.origins.add(origin.as_ref()));
        }
        self
    }

    /// Sets the CORS policy of every route that has no `#[cross_origin]` of its own.
    #[track_caller]
    #[allow(clippy::needless_pass_by_value)]
    pub fn cross_origin(mut self, policy: CorsLayer) -> Self {
        self.cors = self.mistakes.keep(Place::here(), Cors::new(&policy));
        self
    }

    /// Sets how much of a request is read.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.settings.limits = limits;
        self
    }

    /// Sets what a slash at the end of a path means.
    pub fn trailing_slash(self, trailing_slash: TrailingSlash) -> Self {
        Self { trailing_slash, ..self }
    }

    /// Sets the router's fallback to one that raises [`NoMapping`](crate::NoMapping), so that early
    /// interceptors and advice see every 404. axum merges no two routers that both have a fallback.
    pub fn handle_unmatched(self) -> Self {
        Self { handles_unmatched: true, ..self }
    }

    /// Lists every route with its access rule.
    ///
    /// # Errors
    /// As for [`build`](Self::build).
    pub fn route_table(&self) -> Result<RouteTable, BuildError> {
        let assembly = self.assemble(false)?;
        Ok(RouteTable::new(assembly.entries.iter().chain(&assembly.fallback)))
    }

    /// Checks the application, and makes a router of it to serve, merge, nest or layer.
    ///
    /// # Errors
    /// Every mistake found, each with its file, line and remedy.
    pub fn build(self) -> Result<Router, BuildError> {
        let router = self.paths()?.router(self.handles_unmatched);
        Ok(self.wrap(router))
    }
}

impl fmt::Debug for App {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let handlers = self.controllers.iter().flat_map(Spec::handlers).map(|handler| handler.name);
        f.debug_struct("App")
            .field("handlers", &handlers.collect::<Vec<_>>())
            .finish_non_exhaustive()
    }
}
