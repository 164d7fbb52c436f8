//! From the descriptions to the table that serves them.

use std::sync::Arc;

use axum::http::Method;
use axum_mvc_pattern::Pattern;

use super::{
    App, BuildError, Mistakes, Spec,
    checks::check_variables,
    descriptions::Described,
    direct::shows_request,
    mappings,
    members::{Supplier, check_duplicates, check_model, check_session_models},
};
use crate::{
    error::Source,
    exchange::{HandlerInfo, RouteInfo, Settings},
    interceptor::Chain,
    link::MapsRoot,
    pipeline::{AxumExtensions, Catchers, Cors, Endpoint, ForwardTargets, Layers},
    routing::{Candidates, Conditions, Route, Table},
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
    pub(super) described: Vec<Described>,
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
        let targets = ForwardTargets::default();
        let mut assembler = Assembler::new(self, targets.clone());
        self.check_proxies(&mut assembler.mistakes);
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
        if let Some(MapsRoot(maps_root)) = assembler.settings.parts.get() {
            maps_root.get_or_init(|| entries.iter().any(|entry| entry.pattern.matches(&[""])));
        }
        mappings::check_identical(&entries, &mut assembler.mistakes);
        super::options::check_names(&entries, &mut assembler.mistakes);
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
        let routes: Vec<_> = routes.map(Arc::new).collect();
        let once =
            self.interceptors.iter().filter(|registration| registration.once).cloned().collect();
        let chain = Chain::new(self.interceptors.clone());
        let table = Arc::new(Table {
            all: Candidates::new(routes.clone(), routes),
            unmatched: assembler.unmapped(None, chain.clone()),
            automatic: assembler.unmapped(None, Chain::all_early(once)),
            options: assembler.unmapped(
                Some(HandlerInfo {
                    name: "options",
                    pattern: "/**".into(),
                    is_built_in: true,
                    ..HandlerInfo::default()
                }),
                chain,
            ),
            fallback: fallback.as_ref().map(|entry| entry.endpoint.clone()),
            trailing_slash: self.trailing_slash,
        });
        targets.0.get_or_init(|| Arc::<Table>::downgrade(&table));
        assembler.mistakes.finish().map(|()| Assembly { entries, fallback, table })
    }
}

impl<'a> Assembler<'a> {
    fn new(app: &'a App, targets: ForwardTargets) -> Self {
        let (mut settings, mut mistakes) = (app.settings.clone(), app.mistakes.clone());
        settings.parts.insert(targets);
        settings.parts.insert(MapsRoot::default());
        settings.parts.insert(AxumExtensions::default());
        settings.parts.insert(app.origins.clone());
        app.install_fallback(&mut settings);
        app.install_views(&mut settings, &mut mistakes);
        let list = app.authenticators_with_sessions(&mut mistakes);
        let authenticators = Authenticators::new(list, app.grants.clone());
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
            let guarded =
                app.guard(&self.authenticators, owner, handler, &suppliers, &mut self.mistakes);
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
                    is_built_in: handler.access.is_some(),
                    reads_raw_body: handler.needs.loads().raw,
                    declares_query: conditions.methods.iter().any(|method| method == "QUERY"),
                    ..HandlerInfo::default()
                };
                let list =
                    app.interceptors.iter().chain(&owner.interceptors).chain(&handler.interceptors);
                let list = list.filter(|registration| {
                    registration.may_cover(&pattern, &conditions.methods)
                        && (registration.early || !handler.only_early)
                });
                let base = self.endpoint(
                    Some(info),
                    Chain::new(list.cloned().collect()),
                    Some(&guarded.gate),
                );
                let mut endpoint = Endpoint {
                    cors: cors.clone(),
                    is_bare: app.sessions.is_none() && cors.is_none() && !guarded.gate.minds_caches,
                    layers: layers.clone(),
                    models: suppliers.iter().map(Supplier::method).collect(),
                    handler: app.with_sessions(handler, &suppliers),
                    catchers: Catchers {
                        challenges: base.catchers.challenges.clone(),
                        ..catchers.clone()
                    },
                    ..base
                };
                endpoint.shows_request = shows_request(&endpoint, handler, &suppliers);
                let endpoint = Arc::new(endpoint);
                let (conditions, access, suppliers) =
                    (conditions.clone(), guarded.words.clone(), suppliers.clone());
                let entry = entries.push_mut(Entry {
                    owner,
                    handler,
                    suppliers,
                    pattern,
                    host,
                    conditions,
                    access,
                    endpoint,
                    described: Vec::new(),
                });
                entry.describe(&mut self.mistakes);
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
        chain: Arc<Chain>,
        gate: Option<&Gate>,
    ) -> Endpoint {
        let challenges = gate
            .iter()
            .flat_map(|gate| &gate.authenticators.list)
            .filter_map(|registered| registered.challenge.clone());
        Endpoint {
            info: Arc::new(RouteInfo {
                settings: self.settings.clone(),
                handler: handler.map(Arc::new),
            }),
            sessions: self.app.sessions.as_ref().map(|(sessions, _)| sessions.clone()),
            cors: self.app.cors.clone(),
            is_bare: false,
            shows_request: true,
            reads_path: self.app.url_rules.is_some()
                || chain.list.iter().any(|registration| registration.reads_path()),
            chain,
            gate: gate.filter(|gate| !gate.is_idle()).cloned(),
            layers: None,
            models: Vec::new(),
            handler: Spec::default().function(),
            catchers: Catchers { challenges: challenges.collect(), ..Default::default() },
        }
    }

    /// For requests that no handler takes. `handler` is given for the answer to OPTIONS.
    fn unmapped(&self, handler: Option<HandlerInfo>, chain: Arc<Chain>) -> Arc<Endpoint> {
        let catchers = self.app.catchers(&self.app.functions);
        Arc::new(Endpoint { catchers, ..self.endpoint(handler, chain, None) })
    }

    fn check_scopes(&mut self, entries: &[&Entry<'_>]) {
        let app = self.app;
        let specs = app
            .controllers
            .iter()
            .chain([&app.functions])
            .flat_map(|owner| owner.members.iter().chain([owner]));
        for registration in app.interceptors.iter().chain(specs.flat_map(|spec| &spec.interceptors))
        {
            registration
                .mistakes
                .iter()
                .for_each(|(mistake, at)| self.mistakes.add((*at).into(), mistake));
            let is_global = app.interceptors.iter().any(|global| Arc::ptr_eq(global, registration));
            let has_it = |entry: &&&Entry<'_>| {
                is_global && (registration.early || !entry.handler.only_early)
                    || entry
                        .owner
                        .interceptors
                        .iter()
                        .chain(&entry.handler.interceptors)
                        .any(|own| Arc::ptr_eq(own, registration))
            };
            for (include, at) in &registration.includes {
                if !entries.iter().filter(has_it).any(|entry| include.may_overlap(&entry.pattern)) {
                    let message = format!(
                        "the scope `{}` of `{}` matches no mapping; correct or remove it",
                        include.as_str(),
                        registration.name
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
