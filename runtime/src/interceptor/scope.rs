use std::{any::type_name, fmt, panic::Location, sync::Arc};

use axum::http::Method;
use axum_mvc_pattern::Pattern;

use super::{
    Interceptor,
    erased::{Erased, Written},
};
use crate::exchange::Exchange;

/// An interceptor, with where and when it runs. Made by [`Interceptor::scoped`].
///
/// ```
/// use axum_mvc::prelude::*;
///
/// struct Audit;
///
/// impl Interceptor for Audit {}
///
/// let audit = Audit.scoped().include("/api/**").exclude("/api/health").order(10).early();
/// ```
#[derive(Clone)]
#[must_use]
pub struct Scoped(pub(crate) Registration);

#[derive(Clone)]
pub(crate) struct Registration {
    pub(crate) interceptor: Arc<dyn Erased>,
    pub(super) has: Written,
    pub(crate) name: &'static str,
    pub(crate) includes: Vec<(Pattern, &'static Location<'static>)>,
    excludes: Vec<Pattern>,
    methods: Vec<Method>,
    pub(crate) order: i32,
    pub(crate) early: bool,
    pub(crate) once: bool,
    pub(crate) mistakes: Vec<(String, &'static Location<'static>)>,
}

impl Scoped {
    pub(super) fn new<I: Interceptor>(interceptor: I) -> Self {
        Self(Registration {
            early: Interceptor::runs_early(&interceptor),
            once: Interceptor::runs_once_per_request(&interceptor),
            interceptor: Arc::new(interceptor),
            has: Written::by::<I>(),
            name: type_name::<I>(),
            includes: Vec::new(),
            excludes: Vec::new(),
            methods: Vec::new(),
            order: 0,
            mistakes: Vec::new(),
        })
    }

    /// Runs it only on paths that match this pattern, or another that is included. A pattern that
    /// can match no mapping is a [`BuildError`](crate::BuildError).
    #[track_caller]
    pub fn include(mut self, pattern: &str) -> Self {
        let (pattern, at) = (self.parse(pattern), Location::caller());
        self.0.includes.extend(pattern.map(|pattern| (pattern, at)));
        self
    }

    /// Never runs it on paths that match this pattern.
    #[track_caller]
    pub fn exclude(mut self, pattern: &str) -> Self {
        let pattern = self.parse(pattern);
        self.0.excludes.extend(pattern);
        self
    }

    /// Runs it only for this method, or another that is named. `GET` covers `HEAD`.
    pub fn method(mut self, method: Method) -> Self {
        self.0.methods.extend((method == Method::GET).then_some(Method::HEAD));
        self.0.methods.push(method);
        self
    }

    /// Lower numbers run first; the default is 0, and equals run as registered.
    pub fn order(mut self, order: i32) -> Self {
        self.0.order = order;
        self
    }

    /// Runs it before the access check, so that it also sees what is refused: 404, 405, 401, 403.
    pub fn early(mut self) -> Self {
        self.0.early = true;
        self
    }

    #[track_caller]
    fn parse(&mut self, pattern: &str) -> Option<Pattern> {
        let at = Location::caller();
        let mistake = |error| {
            self.0.mistakes.push((format!("the scope `{pattern}` is malformed: {error}"), at))
        };
        Pattern::parse(pattern).map_err(mistake).ok()
    }
}

impl fmt::Debug for Scoped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Scoped").field(&self.0.name).finish()
    }
}

impl Registration {
    #[cfg(feature = "views")]
    pub(crate) fn has_post_handle(&self) -> bool {
        self.has.post_handle
    }

    /// Its type's name, without the module and the arguments.
    pub(crate) fn short_name(&self) -> &'static str {
        self.name.split('<').next().and_then(|path| path.rsplit("::").next()).unwrap_or(self.name)
    }

    /// Whether both are one value, however they are scoped.
    pub(super) fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.interceptor, &other.interceptor)
    }

    pub(crate) fn reads_path(&self) -> bool {
        !self.includes.is_empty() || !self.excludes.is_empty()
    }

    /// False only if it runs for no request that the mapping takes.
    pub(crate) fn may_cover(&self, mapping: &Pattern, methods: &[Method]) -> bool {
        let excluded = self.excludes.iter().any(|exclude| holds_all(exclude, mapping));
        let takes = |method: &Method| {
            methods.contains(method) || method == Method::HEAD && methods.contains(&Method::GET)
        };
        (self.includes.is_empty()
            || self.includes.iter().any(|(include, _)| include.may_overlap(mapping)))
            && (self.methods.is_empty() || methods.is_empty() || self.methods.iter().any(takes))
            && !excluded
    }

    #[inline]
    pub(super) fn covers(&self, exchange: &Exchange) -> bool {
        (self.methods.is_empty() || self.covers_method(exchange))
            && (!self.reads_path() || self.covers_either_reading(exchange))
    }

    fn covers_method(&self, exchange: &Exchange) -> bool {
        self.methods.contains(exchange.method())
            || exchange.stands_for_get() && self.methods.contains(&Method::GET)
    }

    fn covers_either_reading(&self, exchange: &Exchange) -> bool {
        let path = exchange.matched_segments();
        let second = || exchange.handler().ok()?.second_reading(&path);
        self.covers_path(&path) || second().is_some_and(|path| self.covers_path(&path))
    }

    fn covers_path(&self, path: &[String]) -> bool {
        (self.includes.is_empty() || self.includes.iter().any(|(include, _)| include.matches(path)))
            && !self.excludes.iter().any(|exclude| exclude.matches(path))
    }
}

/// True only if the scope matches every path that the mapping does.
fn holds_all(scope: &Pattern, mapping: &Pattern) -> bool {
    let rest =
        scope.as_str().strip_suffix("/**").and_then(|stem| mapping.as_str().strip_prefix(stem));
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
        || scope.as_str() == mapping.as_str()
        || scope.must_overlap(mapping)
}

/// An [`Interceptor`], or one that is already [`Scoped`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an interceptor",
    note = "implement `Interceptor` for it; a tower layer goes in #[layer(…)]"
)]
pub trait IntoScoped {
    #[doc(hidden)]
    fn into_scoped(self) -> Scoped;
}

#[diagnostic::do_not_recommend]
impl<I: Interceptor> IntoScoped for I {
    fn into_scoped(self) -> Scoped {
        self.scoped()
    }
}

#[diagnostic::do_not_recommend]
impl IntoScoped for Scoped {
    fn into_scoped(self) -> Scoped {
        self
    }
}
