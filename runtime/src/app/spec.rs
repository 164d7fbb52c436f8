//! The description of annotated code, as the macros write it.

use std::{
    any::{Any, TypeId},
    sync::Arc,
};

use axum::{extract::Request, http::StatusCode, response::IntoResponse};
use tower::{Layer, Service};
use tower_http::cors::CorsLayer;

use super::{Mapping, Place, options::Texts};
use crate::{
    binding::{ArgumentResolver, Needs, Resolver, Type},
    error::BoxError,
    exchange::Shared,
    interceptor::{IntoScoped, Registration},
    pipeline::{Bound, Call, Depth, Function, Inner, Wrap, wrap},
    probe::Rank0,
    response::Finder,
    routing::answer_options,
    security::Rule,
};

#[derive(Clone, Default)]
pub(crate) enum Role {
    #[default]
    Handler,
    Catcher {
        of: Type,
        depth: Depth,
    },
    Model {
        name: &'static str,
        of: Type,
        per_session: bool,
    },
}

/// A controller, an advice, or one function.
#[derive(Default)]
pub struct Spec {
    pub needs: Needs,
    /// Whether its code may give a view its own `url_for`.
    pub names_url_for: bool,
    pub(crate) name: &'static str,
    pub(crate) place: Place,
    pub(crate) role: Role,
    pub(crate) mapping: Mapping,
    pub(crate) rules: Vec<Rule>,
    /// `#[permit_all]`, and whether it is `anonymous`.
    pub(crate) permit: Option<bool>,
    /// For each `#[ip_restricted]`: networks, and names of lists.
    pub(crate) addresses: Vec<(Texts, Texts)>,
    pub(crate) expressions: Vec<&'static str>,
    /// For the routes that the library adds, in place of an attribute.
    pub(crate) access: Option<crate::Access>,
    /// For the same routes, in place of `#[ip_restricted]`.
    pub(crate) ip_list: Option<String>,
    /// Whether only the early interceptors run for it.
    pub(crate) only_early: bool,
    pub(crate) interceptors: Vec<Arc<Registration>>,
    pub(crate) layers: Vec<Wrap>,
    pub(crate) cors: Option<CorsLayer>,
    pub(crate) meta: Vec<Shared>,
    pub(crate) views: Texts,
    pub(crate) status: Option<StatusCode>,
    pub(crate) call: Option<Call>,
    pub(crate) bound: Bound,
    pub(crate) members: Vec<Spec>,
    /// The controller's type.
    pub(crate) owner: Option<TypeId>,
    /// The controllers that an advice is for; none stands for all.
    pub(crate) targets: Vec<Type>,
    #[cfg(feature = "openapi")]
    pub(crate) doc: Option<crate::description::FunctionDoc>,
}

/// A type with `#[controller]` on its `impl`.
///
/// ```
/// use axum_mvc::{App, Controller};
///
/// fn alone(controller: impl Controller) -> App {
///     App::new().controller(controller)
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a controller",
    note = "put #[controller] on its `impl` block"
)]
pub trait Controller: Send + Sync + 'static {
    #[doc(hidden)]
    fn __describe(&self, spec: &mut Spec);

    /// The type that an advice names it by.
    #[doc(hidden)]
    fn __type_id() -> TypeId
    where
        Self: Sized,
    {
        TypeId::of::<Self>()
    }
}

/// A type with `#[controller_advice]` on its `impl`.
///
/// ```
/// use axum_mvc::{Advice, App};
///
/// fn styled(app: App, style: impl Advice) -> App {
///     app.advice(style)
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an advice",
    note = "put #[controller_advice] on its `impl` block"
)]
pub trait Advice: Send + Sync + 'static {
    #[doc(hidden)]
    fn __describe(&self, spec: &mut Spec);
}

/// A controller that the application also keeps a hold of. It counts as a `C`.
#[diagnostic::do_not_recommend]
impl<C: Controller> Controller for Arc<C> {
    fn __describe(&self, spec: &mut Spec) {
        spec.owner = Some(C::__type_id());
        spec.bound.owner = Some(self.clone());
        C::__describe(self, spec);
    }

    fn __type_id() -> TypeId {
        C::__type_id()
    }
}

#[diagnostic::do_not_recommend]
impl<A: Advice> Advice for Arc<A> {
    fn __describe(&self, spec: &mut Spec) {
        spec.bound.owner = Some(self.clone());
        A::__describe(self, spec);
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot wrap a handler",
    label = "not a tower layer that fits",
    note = "#[layer] takes a `tower::Layer` whose service is `Clone + Send + Sync`, takes a `Request` and gives an `IntoResponse`; an interceptor goes in #[intercept(…)]"
)]
pub trait RouteLayer {
    fn erase(self) -> ErasedLayer;
}

pub struct ErasedLayer(Wrap);

#[diagnostic::do_not_recommend]
impl<L> RouteLayer for L
where
    L: Layer<Inner> + Send + Sync + 'static,
    L::Service: Service<Request, Response: IntoResponse, Error: Into<BoxError>, Future: Send>
        + Clone
        + Send
        + Sync
        + 'static,
{
    fn erase(self) -> ErasedLayer {
        ErasedLayer(wrap(self))
    }
}

/// Handlers that are free functions. Made by [`routes!`](crate::routes).
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[get_mapping("/health")]
/// async fn health() {}
///
/// fn probes() -> axum_mvc::Routes {
///     routes![health]
/// }
/// ```
#[must_use]
pub struct Routes(pub(crate) Vec<Spec>);

impl std::fmt::Debug for Routes {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.0.iter().map(|spec| spec.name)).finish()
    }
}

pub fn routes(functions: &[fn(&mut Spec)]) -> Routes {
    let mut all = Spec::default();
    functions.iter().for_each(|describe| describe(all.member()));
    Routes(all.members)
}

impl Spec {
    pub fn member(&mut self) -> &mut Self {
        let bound = Bound { owner: self.bound.owner.clone(), resolvers: Vec::new() };
        self.members.push_mut(Self { bound, ..Self::default() })
    }

    pub fn at(&mut self, name: &'static str, file: &'static str, line: u32) {
        (self.name, self.place) = (name, Place { file, line });
    }

    pub fn mapping(&mut self, mapping: &Mapping) {
        self.mapping = *mapping;
    }

    pub fn catches<E: Any>(&mut self, find: Finder<E>) {
        self.role = Role::Catcher {
            of: Type::of::<E>(),
            depth: Arc::new(move |error| Some(find(error)?.0)),
        };
    }

    pub fn supplies<T: Any>(&mut self, name: &'static str, per_session: bool, _: &Rank0<T>) {
        self.role = Role::Model { name, of: Type::of::<T>(), per_session };
    }

    pub fn advises<C: Controller>(&mut self) {
        self.targets.push(Type { id: C::__type_id(), ..Type::of::<C>() });
    }

    pub fn secured(&mut self, rule: Rule) {
        self.rules.push(rule);
    }

    pub fn permit_all(&mut self, anonymous: bool) {
        self.permit = Some(anonymous);
    }

    pub fn ip_restricted(&mut self, networks: Texts, lists: Texts) {
        self.addresses.push((networks, lists));
    }

    pub fn expression(&mut self, text: &'static str) {
        self.expressions.push(text);
    }

    pub fn intercept(&mut self, interceptor: impl IntoScoped) {
        self.interceptors.push(Arc::new(interceptor.into_scoped().0));
    }

    pub fn layer(&mut self, layer: impl RouteLayer) {
        self.layers.push(layer.erase().0);
    }

    pub fn cross_origin(&mut self, policy: CorsLayer) {
        self.cors = Some(policy);
    }

    pub fn meta(&mut self, value: impl Any + Send + Sync) {
        self.meta.push(Arc::new(value));
    }

    pub fn resolver<T: Any>(&mut self, resolver: impl ArgumentResolver<T>) {
        self.needs.other();
        self.needs.request();
        self.bound.resolvers.push(Arc::new(Resolver::new(resolver)));
    }

    pub fn views(&mut self, names: Texts) {
        self.views = names;
    }

    pub fn status(&mut self, status: StatusCode) {
        self.status = Some(status);
    }

    pub fn call(&mut self, call: Call) {
        self.call = Some(call);
    }

    #[cfg(feature = "openapi")]
    pub fn document(
        &mut self,
        text: &'static str,
        answer: crate::description::AnswerDoc,
        error: crate::description::ErrorDoc,
        may_be_absent: bool,
    ) {
        self.doc = Some(crate::description::FunctionDoc { text, answer, error, may_be_absent });
    }

    /// Without an adapter it is the library's own answer to OPTIONS.
    pub(crate) fn function(&self) -> Function {
        let function = Function::plain(self.call.unwrap_or(answer_options));
        Function {
            bound: self.bound.clone(),
            loads: self.needs.loads(),
            status: self.status,
            ..function
        }
    }

    pub(crate) fn handlers(&self) -> impl Iterator<Item = &Self> {
        self.members.iter().filter(|member| matches!(member.role, Role::Handler))
    }
}

pub fn status(code: u16) -> StatusCode {
    StatusCode::from_u16(code).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
}
