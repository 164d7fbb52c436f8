//! Random applications, callers, sites and spellings of a path, against a model of the rules.

mod oracle;
mod site;
mod visits;

use std::{collections::BTreeSet, mem, sync::LazyLock};

use axum::Router;
use axum_mvc::{
    Access, Identity, Roles, Rule, SessionAuth, Sessions, TokenSource, TrailingSlash, UrlRule,
    UrlRules, prelude::*,
};
use axum_mvc_tests::Client;
use fastrand::Rng;
use oracle::{Application, HANDLERS, Need, Row};
use site::{Closed, Log, SECTIONS};
use tower_http::cors::CorsLayer;
use visits::{cookies, send, visit};

use super::people;

const VALUES: [&str; 3] = ["ada", "bob", "new"];
const FRIEND: &str = "https://friend.example";

fn jwt() -> &'static Jwt {
    static JWT: LazyLock<Jwt> = LazyLock::new(|| Jwt::hs256([7; 32]).unwrap());
    &JWT
}

fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

fn some_of(random: &mut Rng, choices: &[&'static str]) -> Vec<&'static str> {
    choices.iter().copied().filter(|_| random.bool()).collect()
}

fn row(random: &mut Rng, sections: &[&str]) -> Row {
    let (section, (_, methods, pattern)) = (pick(random, sections), pick(random, &HANDLERS));
    let (value, by_mapping) = (pick(random, &VALUES), random.u8(..4) == 0);
    let pattern = match random.u8(..8) {
        _ if by_mapping => format!("{section}/{pattern}"),
        0 => format!("{section}/**"),
        1 => format!("*/{pattern}"),
        4 => format!("{section}/files/{}~/**", &value[..1]),
        5 => format!("{section}/{}", pattern.replace("**", "~/*").replace('*', "~")),
        2 | 3 => format!("{section}/files/{value}/**"),
        _ => format!("{section}/{}", pattern.replace("**", "*").replace('*', value)),
    };
    let method = if pattern.contains("files") { "GET" } else { pick(random, methods) };
    let needs = [Need::Nothing, Need::Caller, Need::Permission("read"), Need::Role("admin")];
    Row { pattern, by_mapping, method: random.bool().then_some(method), need: pick(random, &needs) }
}

fn application(random: &mut Rng) -> Application {
    let mut sections = SECTIONS.to_vec();
    random.shuffle(&mut sections);
    sections.truncate(random.usize(1..=4));
    Application {
        rows: (0..random.u8(..10)).map(|_| row(random, &sections)).collect(),
        closed: match random.u8(..4) {
            0 => Some(row(random, &sections).pattern),
            1 => Some(format!("{}/files/{}/*", pick(random, &sections), pick(random, &VALUES))),
            _ => None,
        },
        trusts_friend: random.bool(),
        has_cors: random.u8(..4) == 0,
        sections,
        unannotated: pick(random, &[Access::Public, Access::Authenticated, Access::UrlRules]),
        has_roles: random.bool(),
        ignores_slash: random.bool(),
    }
}

/// The model's pattern as the library reads it.
fn spelt(pattern: &str) -> String {
    let spell = |(at, part): (usize, &str)| match part.strip_suffix('~') {
        Some(start) => format!("/{{v{at}:{start}.+}}"),
        None => format!("/{part}"),
    };
    pattern.split('/').enumerate().map(spell).collect()
}

fn url_rule(row: &Row) -> UrlRule {
    let rule = match row.need {
        Need::Nothing => Rule::public(),
        Need::Caller => Rule::authenticated(),
        Need::Permission(name) => Rule::permission(name),
        Need::Role(name) => Rule::role(name),
    };
    let pattern = spelt(&row.pattern);
    let given = match row.by_mapping {
        true if pattern.ends_with("**") => UrlRule::mapping(pattern.replace("**", "{*a}"), rule),
        true => UrlRule::mapping(pattern.replace('*', "{a}"), rule),
        false => UrlRule::path(pattern, rule),
    };
    row.method.iter().fold(given, |given, method| given.method(method.parse().unwrap()))
}

fn build(model: &Application, log: &Log) -> Router {
    let rules = UrlRules::new();
    rules.load(model.rows.iter().map(url_rule)).unwrap();
    let mut app = App::new()
        .routes(routes![site::enter])
        .sessions(Sessions::in_memory())
        .authenticator(jwt().clone())
        .authenticator(SessionAuth::<Identity>::new())
        .trusted_origins(model.trusts_friend.then_some(FRIEND))
        .named_authenticator("partner", people().read_from([TokenSource::header("x-partner")]))
        .unannotated(model.unannotated)
        .url_rules(rules);
    if model.has_roles {
        app = app.roles(Roles::new().grant("viewer", ["read"]).inherit("admin", ["viewer"]));
    }
    if let Some(scope) = &model.closed {
        app = app.interceptor(Closed.scoped().include(&spelt(scope)));
    }
    if model.has_cors {
        app = app.cross_origin(CorsLayer::permissive());
    }
    if model.ignores_slash {
        app = app.trailing_slash(TrailingSlash::Ignore);
    }
    model.sections.iter().fold(app, |app, name| site::add(app, name, log.clone())).build().unwrap()
}

/// axum matches raw bytes, so an escaped letter in the first two segments, which are literal in
/// every mapping here, may keep a request from the mapping altogether.
fn escapes_a_literal(path: &str) -> bool {
    path.split('/').take(3).any(|segment| segment.contains('%'))
}

#[tokio::test]
async fn a_handler_runs_exactly_when_the_model_allows_it() {
    let (mut reached, mut refused) = (BTreeSet::new(), 0);
    for seed in 0..100 {
        let (random, log) = (&mut Rng::with_seed(seed), Log::default());
        let model = application(random);
        let (prefix, router) = match (random.u8(..3), build(&model, &log)) {
            (0, router) => ("", router),
            (1, router) => ("/bare", Router::new().nest("/bare", router)),
            (_, router) => ("/t/7", Router::new().nest("/t/{tenant}", router)),
        };
        let client = Client(router);
        let cookies = cookies(random, &client, prefix).await;
        for _ in 0..150 {
            let (cookie, header) = &cookies[random.usize(..cookies.len())];
            let visit = visit(random, &model, cookie);
            let reply = send(random, &client, prefix, &visit).header("cookie", header).await;
            let status = reply.status;
            assert_eq!(reply.header("set-cookie"), "", "seed {seed}: {visit:?}");
            let ran = mem::take(&mut *log.lock().unwrap());
            if !(status == 404 && ran.is_empty() && escapes_a_literal(&visit.path)) {
                let expected = Vec::from_iter(model.runs(&visit));
                assert_eq!(ran, expected, "seed {seed}: {status} for {visit:?} in {model:#?}");
            }
            assert!(!status.is_server_error(), "seed {seed}: {status} for {visit:?}");
            refused += usize::from(status == 401 || status == 403);
            reached.extend(ran);
        }
    }
    assert_eq!(reached.len(), SECTIONS.len() * HANDLERS.len());
    assert!(refused > 2000, "{refused}");
}
