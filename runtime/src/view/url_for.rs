//! The templates' function `url_for`.

use std::collections::HashMap;

use axum_mvc_pattern::{Condition, Pattern};
use minijinja::{Error, ErrorKind, value::Kwargs};

use super::{
    Views,
    link_calls::{LinkCall, Scanner},
    references::tags_with,
};
use crate::{
    binding::Named,
    error::Source,
    link::{Link, Prefix, Url, Value, untyped_pairs},
};

const NAME: &str = "url_for";

/// A handler, as a template may link to it.
#[derive(Clone)]
pub(crate) struct NamedRoute {
    pub(crate) paths: Vec<Pattern>,
    pub(crate) params: Vec<Condition>,
    pub(crate) parameters: Vec<Named>,
}

/// The handlers of each name.
#[derive(Default)]
pub(crate) struct NamedRoutes(pub(crate) HashMap<String, Vec<NamedRoute>>);

impl Views {
    /// A global, or a macro or variable of a template's.
    pub(crate) fn has_own_url_for(&self) -> bool {
        let defines = |scanner: Scanner, tags: Vec<(String, String)>| {
            tags.iter().any(|(_, tag)| scanner.defines(tag))
        };
        let tags = tags_with(&self.environment, NAME);
        self.environment.globals().any(|(name, _)| name == NAME)
            || !tags.is_empty() && Scanner::new().is_ok_and(|scanner| defines(scanner, tags))
    }

    /// Also whether any call is plainly meant for the library's function.
    pub(crate) fn link_mistakes(&self, routes: &NamedRoutes) -> (Vec<String>, bool) {
        let (mut mistakes, mut is_ours) = (Vec::new(), false);
        let tags = tags_with(&self.environment, NAME);
        let Some(Ok(scanner)) = tags.first().map(|_| Scanner::new()) else {
            return (mistakes, false);
        };
        for (template, tag) in &tags {
            for LinkCall { route, names } in scanner.calls(tag) {
                is_ours |= route.contains("::") || routes.0.contains_key(route);
                let cause = routes.check(route, names.as_deref()).err();
                mistakes.extend(
                    cause.map(|cause| {
                        format!("the template `{template}` links to `{route}`, {cause}")
                    }),
                );
            }
        }
        (mistakes, is_ours)
    }

    pub(crate) fn with_url_for(self, routes: NamedRoutes) -> Self {
        let function = move |name: &str, values: Kwargs| routes.url_for(name, &values);
        self.configure(|environment| environment.add_function(NAME, function))
    }
}

impl NamedRoutes {
    /// The error is the rest of a sentence that ends in the name.
    fn find(&self, name: &str) -> Result<&NamedRoute, String> {
        match self.0.get(name).map(Vec::as_slice) {
            Some([only]) => Ok(only),
            Some(_) => Err("which several handlers are named; give one of them `name = \"…\"` in its mapping, and use that".to_owned()),
            None => Err(format!("which no route is named; {}", self.advice(name))),
        }
    }

    fn advice(&self, name: &str) -> String {
        let owner = |name: &'_ str| name.split("::").next().map(str::to_owned);
        let method = |name: &'_ str| name.rsplit("::").next().map(str::to_owned);
        let is_near = |other: &&str| owner(other) == owner(name) || method(other) == method(name);
        let mut near: Vec<&str> = self.0.keys().map(String::as_str).filter(is_near).collect();
        near.sort_unstable();
        match near.is_empty() {
            true => "write `Controller::method`, a function's name, or a mapping's `name`".into(),
            false => format!("there is `{}`", near.join("`, `")),
        }
    }

    /// What is wrong with a call. `given` is `None` where the template does not spell out its names.
    fn check(&self, name: &str, given: Option<&[&str]>) -> Result<(), String> {
        let paths = &self.find(name)?.paths;
        let missing = |path: &Pattern| {
            path.variables()
                .iter()
                .find(|name| given.is_some_and(|given| !given.contains(&&***name)))
                .cloned()
        };
        match paths.iter().map(missing).collect::<Option<Vec<_>>>().as_deref() {
            None => Ok(()),
            Some([]) => Err("whose path has a wildcard; make that a variable".to_owned()),
            Some([name, ..]) => Err(format!("whose path needs `{name}`; add `{name}=…`")),
        }
    }

    fn url_for(&self, name: &str, values: &Kwargs) -> Result<minijinja::Value, Error> {
        let failure = |message: String| Error::new(ErrorKind::InvalidOperation, message);
        let route = self
            .find(name)
            .map_err(|cause| failure(format!("a link goes to `{name}`, {cause}")))?;
        let link = route.link(name, values)?;
        link.check().map_err(|error| failure(error.to_string()))?;
        let text = Prefix::rendered(&link);
        // MiniJinja would escape each slash too.
        Ok(match text.contains(['&', '\'', '"', '<', '>']) {
            true => text.into(),
            false => minijinja::Value::from_safe_string(text),
        })
    }
}

impl NamedRoute {
    fn link(&self, handler: &str, values: &Kwargs) -> Result<Link, Error> {
        let mut url = Url::default();
        for name in values.args() {
            let (named, value) = (self.parameter(name), values.peek::<minijinja::Value>(name)?);
            let pairs = Value::of(&value).and_then(|value| untyped_pairs(name, &named, value));
            url.add(name, &named, pairs);
        }
        Ok(url.finish(handler, &self.paths, &self.params))
    }

    /// A name that the handler does not take by itself goes in the query.
    fn parameter(&self, name: &str) -> Named {
        let is_variable = self.paths.iter().flat_map(Pattern::variables).any(|own| own == name);
        let source = if is_variable { Source::Path } else { Source::Query };
        let is_it = |own: &&Named| {
            own.name == name
                && (own.source == source || own.source == Source::Matrix && !is_variable)
        };
        let unknown = Named { source, name: "", default: None, split: None, of: None };
        self.parameters.iter().find(is_it).copied().unwrap_or(unknown)
    }
}
