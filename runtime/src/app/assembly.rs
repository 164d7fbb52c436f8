//! From the descriptions to the table that serves them.

use std::sync::Arc;

use axum::http::Method;
use axum_mvc_pattern::Pattern;

use super::{
    App, BuildError, Mistakes, Spec,
    checks::check_variables,
    mappings,
    members::{Supplier, check_duplicates, check_model, check_session_models},
};
use crate::{
    error::Source,
    exchange::{HandlerInfo, RouteInfo, Settings},
    interceptor::Link,
    response::LocalRedirect,
    routing::{Conditions, Cors, Endpoint, Layers, Route, Table, TableHandle},
    security::{Authenticators, Gate, Mapped},
};

/// One route, with what it was made from.
pub(crate) struct Entry<'a> {
    pub(crate) owner: &'a Spec,
    pub(crate) handler: &'a Spec,
    pub(crate) suppliers: Vec<Supplier<'a>>,
    pub(crate) pattern: Pattern,
    pub(crate) host: Option<Pattern>,
    pub(crate) conditions: Conditions,
    pub(crate) access: String,
    pub(crate) endpoint: Arc<Endpoint>,
}

pub(crate) struct Assembly<'a> {
    pub(crate) entries: Vec<Entry<'a>>,
    pub(crate) fallback: Option<Entry<'a>>,
    pub(super) table: Arc<Table>,
}

struct Assembler<'a> {
    app: &'a App,
    settings: Arc<Settings>,
    authenticators: Authenticators,
    mistakes: Mistakes,
}

impl App {
    /// `live` is false for a mere description, which must leave the URL rules as they are.
    pub(crate) fn assemble(&self, live: bool) -> Result<Assembly<'_>, BuildError> {
        let handle = TableHandle::default();
        let mut assembler = Assembler::new(self, handle.clone());
        let groups = self.controllers.iter().chain([&self.functions]);
        for group in groups.clone().chain(&self.advice) {
            check_duplicates(group, &mut assembler.mistakes);
            for function in &group.members {
                self.check_function(
                    function,
                    &assembler.settings,
                    &assembler.authenticators.list,
                    &mut assembler.mistakes,
                );
            }
        }
        check_session_models(groups.clone().chain(&self.advice), &mut assembler.mistakes);
        let entries: Vec<Entry<'_>> = groups.flat_map(|group| assembler.entries(group)).collect();
        let fallback = assembler.entries(&self.fallback).pop();
        mappings::check_identical(&entries, &mut assembler.mistakes);
        let reachable: Vec<&Entry<'_>> = entries.iter().chain(&fallback).collect();
        assembler.check_scopes(&reachable);
        if let Some((rules, place)) = self.url_rules.as_ref().filter(|_| live) {
            let mapped = reachable
                .iter()
                .map(|entry| Mapped(entry.pattern.clone(), entry.conditions.methods.clone()));
            rules
                .attach(mapped.collect())
                .into_iter()
                .for_each(|error| assembler.mistakes.add(*place, error));
        }
        let routes = entries.iter().zip(mappings::ranks(&entries)).map(|(entry, rank)| Route {
            pattern: entry.pattern.clone(),
            host: entry.host.clone(),
            conditions: entry.conditions.clone(),
            matrix: entry.functions().any(|spec| spec.needs.reads(Source::Matrix)),
            rank,
            is_literal: entry.pattern.is_literal(),
            endpoint: entry.endpoint.clone(),
        });
        let table = Arc::new(Table {
            routes: routes.map(Arc::new).collect(),
            refusal: assembler.unmapped(None),
            options: assembler.unmapped(Some(HandlerInfo {
                name: "options",
                pattern: "/**".into(),
                ..HandlerInfo::default()
            })),
            fallback: fallback.as_ref().map(|entry| entry.endpoint.clone()),
            trailing_slash: self.trailing_slash,
            #[cfg(feature = "sessions")]
            sessions: self.sessions.as_ref().map(|(sessions, _)| Arc::new(sessions.clone())),
        });
        handle.0.get_or_init(|| Arc::downgrade(&table));
        assembler.mistakes.finish().map(|()| Assembly { entries, fallback, table })
    }
}

impl<'a> Assembler<'a> {
    fn new(app: &'a App, table: TableHandle) -> Self {
        let (mut settings, mut mistakes) = (app.settings.clone(), app.mistakes.clone());
        settings.parts.insert(table);
        settings.parts.insert(app.origins.clone());
        #[cfg(feature = "views")]
        if let Some((views, place)) = &app.views {
            views.mistakes().into_iter().for_each(|mistake| mistakes.add(*place, mistake));
            settings.parts.insert(views.clone());
        }
        #[cfg(feature = "sessions")]
        let session_source = app
            .sessions
            .as_ref()
            .and_then(|(sessions, place)| mistakes.keep(*place, sessions.source()));
        #[cfg(not(feature = "sessions"))]
        let session_source: Option<crate::TokenSource> = None;
        let list = app.authenticators.iter().cloned().map(|(mut registered, place)| {
            if let Some(Some(page)) = &registered.session
                && LocalRedirect::checked(page).is_none()
            {
                mistakes.add(
                    place,
                    format!(
                        "the login page `{page}` is not a path of the App; write it like /login"
                    ),
                );
            }
            match &session_source {
                _ if registered.session.is_none() => {}
                Some(source) => {
                    (registered.challenge, registered.sources) =
                        (source.challenge(), vec![source.clone()])
                }
                None => mistakes.add(place, "SessionAuth needs sessions; add App::sessions"),
            }
            registered
        });
        let authenticators = Authenticators::new(list.collect(), app.grants.clone());
        Self { app, settings: Arc::new(settings), authenticators, mistakes }
    }

    fn entries(&mut self, owner: &'a Spec) -> Vec<Entry<'a>> {
        let app = self.app;
        let is_fallback = std::ptr::eq(owner, &app.fallback);
        let suppliers =
            if is_fallback { Vec::new() } else { app.suppliers(owner, &mut self.mistakes) };
        let (catchers, shared_layers) = (app.catchers(owner), Layers::of_controller(&owner.layers));
        let mut entries = Vec::new();
        for handler in owner.handlers() {
            let joined =
                mappings::patterns(&owner.mapping, &handler.mapping).and_then(|patterns| {
                    Ok((patterns, mappings::conditions(&owner.mapping, handler)?))
                });
            let Some((patterns, conditions)) = self.mistakes.keep(handler.place, joined) else {
                continue;
            };
            // The library's own routes show no view.
            let suppliers = if handler.access.is_some() { Vec::new() } else { suppliers.clone() };
            let variables = |(path, host): &(Pattern, Option<Pattern>)| {
                let of_host = host.iter().flat_map(Pattern::variables);
                (
                    path.as_str().to_owned(),
                    path.variables().iter().chain(of_host).cloned().collect(),
                )
            };
            let variables: Vec<(String, Vec<String>)> = patterns.iter().map(variables).collect();
            let every_time = suppliers.iter().filter(|supplier| !supplier.per_session);
            for function in every_time.map(|supplier| supplier.spec).chain([handler]) {
                check_variables(function, &variables, &mut self.mistakes);
            }
            check_model(handler, &suppliers, &mut self.mistakes);
            let guarded = app.guard(&self.authenticators, owner, handler, &mut self.mistakes);
            let layers = Layers::new(shared_layers.clone(), &handler.layers);
            let cors = self.cors(handler.cors.as_ref().or(owner.cors.as_ref()), handler);
            for ((pattern, host), (text, variables)) in patterns.into_iter().zip(variables) {
                let info = HandlerInfo {
                    controller: owner.owner.map(|_| owner.name),
                    name: handler.name,
                    pattern: text,
                    outline: pattern.outline().to_owned(),
                    variables,
                    meta: handler.meta.iter().chain(&owner.meta).cloned().collect(),
                    reads_raw_body: handler.needs.loads().raw,
                };
                let links =
                    app.interceptors.iter().chain(&owner.interceptors).chain(&handler.interceptors);
                let links = links.filter(|link| {
                    link.may_cover(&pattern, &conditions.methods) && (link.early || !is_fallback)
                });
                let base = self.endpoint(Some(info), links.cloned().collect(), Some(&guarded.gate));
                let endpoint = Arc::new(Endpoint {
                    cors: cors.clone(),
                    layers: layers.clone(),
                    models: suppliers.iter().map(Supplier::method).collect(),
                    handler: handler.function(),
                    catchers: crate::routing::Catchers {
                        challenges: base.catchers.challenges.clone(),
                        ..catchers.clone()
                    },
                    ..base
                });
                let (conditions, access, suppliers) =
                    (conditions.clone(), guarded.words.clone(), suppliers.clone());
                entries.push(Entry {
                    owner,
                    handler,
                    suppliers,
                    pattern,
                    host,
                    conditions,
                    access,
                    endpoint,
                });
            }
        }
        entries
    }

    fn cors(&mut self, own: Option<&tower_http::cors::CorsLayer>, handler: &Spec) -> Option<Cors> {
        match own {
            Some(own) => self.mistakes.keep(handler.place, Cors::new(own)),
            None => self.app.cors.clone(),
        }
    }

    /// The stages that every endpoint has.
    fn endpoint(
        &self,
        handler: Option<HandlerInfo>,
        mut links: Vec<Arc<Link>>,
        gate: Option<&Gate>,
    ) -> Endpoint {
        links.sort_by_key(|link| (!link.early, link.order));
        let challenges = gate
            .iter()
            .flat_map(|gate| &gate.authenticators.list)
            .filter_map(|registered| registered.challenge.clone());
        Endpoint {
            route: Arc::new(RouteInfo { settings: self.settings.clone(), handler }),
            cors: self.app.cors.clone(),
            early: links.iter().filter(|link| link.early).count(),
            reads_path: self.app.url_rules.is_some() || links.iter().any(|link| link.reads_path()),
            chain: links.into(),
            gate: gate.filter(|gate| !gate.is_idle()).cloned(),
            layers: None,
            models: Vec::new(),
            handler: Spec::default().function(),
            catchers: crate::routing::Catchers {
                challenges: challenges.collect(),
                ..Default::default()
            },
        }
    }

    /// For requests that no handler takes: refusals, and with `handler`, the answer to OPTIONS.
    fn unmapped(&self, handler: Option<HandlerInfo>) -> Arc<Endpoint> {
        let catchers = self.app.catchers(&self.app.functions);
        Arc::new(Endpoint {
            catchers,
            ..self.endpoint(handler, self.app.interceptors.clone(), None)
        })
    }

    fn check_scopes(&mut self, entries: &[&Entry<'_>]) {
        let app = self.app;
        let specs = app
            .controllers
            .iter()
            .chain([&app.functions])
            .flat_map(|owner| owner.members.iter().chain([owner]));
        for link in app.interceptors.iter().chain(specs.flat_map(|spec| &spec.interceptors)) {
            link.mistakes.iter().for_each(|(mistake, at)| self.mistakes.add((*at).into(), mistake));
            let is_global = app.interceptors.iter().any(|global| Arc::ptr_eq(global, link));
            let has_it = |entry: &&&Entry<'_>| {
                is_global && (link.early || !std::ptr::eq(entry.owner, &app.fallback))
                    || entry
                        .owner
                        .interceptors
                        .iter()
                        .chain(&entry.handler.interceptors)
                        .any(|own| Arc::ptr_eq(own, link))
            };
            for (include, at) in &link.includes {
                if !entries.iter().filter(has_it).any(|entry| include.may_overlap(&entry.pattern)) {
                    let message = format!(
                        "the scope `{}` of `{}` matches no mapping; correct or remove it",
                        include.as_str(),
                        link.name
                    );
                    self.mistakes.add((*at).into(), message);
                }
            }
        }
    }
}

impl Entry<'_> {
    /// The methods, with none standing for all.
    pub(crate) fn methods(&self) -> &[Method] {
        &self.conditions.methods
    }

    /// All that takes parameters from a request for it: the handler, then its model methods.
    pub(crate) fn functions(&self) -> impl Iterator<Item = &Spec> {
        [self.handler].into_iter().chain(self.suppliers.iter().map(|supplier| supplier.spec))
    }
}
