//! Random applications, callers and spellings of a path, against a model of the rules.

mod oracle;
mod site;

use std::{collections::BTreeSet, mem};

use axum::Router;
use axum_mvc::{Access, Roles, Rule, TokenSource, TrailingSlash, UrlRule, UrlRules, prelude::*};
use axum_mvc_tests::{Call, Client};
use fastrand::Rng;
use oracle::{Application, HANDLERS, Need, Person, Row, Visit};
use site::{Log, SECTIONS};

use super::people;

const VALUES: [&str; 3] = ["ada", "bob", "new"];

fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

fn some_of(random: &mut Rng, choices: &[&'static str]) -> Vec<&'static str> {
    choices.iter().copied().filter(|_| random.bool()).collect()
}

fn row(random: &mut Rng, sections: &[&str]) -> Row {
    let (section, (_, methods, pattern)) = (pick(random, sections), pick(random, &HANDLERS));
    let (value, by_mapping) = (pick(random, &VALUES), random.u8(..4) == 0);
    let pattern = match random.u8(..6) {
        _ if by_mapping => format!("{section}/{pattern}"),
        0 => format!("{section}/**"),
        1 => format!("*/{pattern}"),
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
        sections,
        unannotated: pick(random, &[Access::Public, Access::Authenticated, Access::UrlRules]),
        has_roles: random.bool(),
        ignores_slash: random.bool(),
    }
}

fn url_rule(row: &Row) -> UrlRule {
    let rule = match row.need {
        Need::Nothing => Rule::public(),
        Need::Caller => Rule::authenticated(),
        Need::Permission(name) => Rule::permission(name),
        Need::Role(name) => Rule::role(name),
    };
    let pattern = format!("/{}", row.pattern);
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
        .authenticator(people())
        .named_authenticator("partner", people().read_from([TokenSource::header("x-partner")]))
        .unannotated(model.unannotated)
        .url_rules(rules);
    if model.has_roles {
        app = app.roles(Roles::new().grant("viewer", ["read"]).inherit("admin", ["viewer"]));
    }
    if model.ignores_slash {
        app = app.trailing_slash(TrailingSlash::Ignore);
    }
    model.sections.iter().fold(app, |app, name| site::add(app, name, log.clone())).build().unwrap()
}

fn person(random: &mut Rng) -> Option<Person> {
    (random.u8(..4) > 0).then(|| Person {
        name: pick(random, &["ada", "bob"]),
        permissions: some_of(random, &["read", "write"]),
        roles: some_of(random, &["viewer", "admin"]),
    })
}

fn respell(random: &mut Rng, segments: &mut Vec<String>) {
    let at = random.usize(..segments.len());
    match random.u8(..8) {
        0 | 1 if segments[at].starts_with(char::is_alphabetic) => {
            segments[at] = format!("%{:02x}{}", segments[at].as_bytes()[0], &segments[at][1..]);
        }
        2 => segments.insert(at, pick(random, &["", ".", "..", "%2e%2E"]).to_owned()),
        3 => drop(segments.splice(at..at, ["open".to_owned(), "..".to_owned()])),
        4 => segments[at].push_str(pick(random, &[";", ";x=1", "%3Bx=1"])),
        choice @ (5 | 6) if at > 0 => {
            let at = if choice == 5 { at } else { segments.len() - 1 };
            let joined = segments.remove(at);
            segments[at - 1].push_str(&format!("%2F{joined}"));
        }
        _ => segments.push(String::new()),
    }
}

fn visit(random: &mut Rng, model: &Application) -> Visit {
    let (section, (_, methods, pattern)) = (pick(random, &model.sections), pick(random, &HANDLERS));
    let path = format!("{section}/{}", pattern.replace("**", "*/*"));
    let mut fill = |part| if part == "*" { pick(random, &VALUES) } else { part }.to_owned();
    let mut segments: Vec<String> = path.split('/').map(&mut fill).collect();
    for _ in 0..random.u8(..3) {
        respell(random, &mut segments);
    }
    let any_method = ["GET", "HEAD", "HEAD", "POST", "OPTIONS", "DELETE"];
    let methods = if random.u8(..3) == 0 { &any_method } else { methods };
    Visit {
        method: pick(random, methods),
        path: format!("/{}", segments.join("/")),
        user: person(random),
        partner: person(random),
        is_near: random.bool(),
    }
}

fn send(random: &mut Rng, client: &Client, prefix: &str, visit: &Visit) -> Call {
    let mut call = client
        .request(visit.method, &format!("{prefix}{}", visit.path))
        .peer(if visit.is_near { "192.0.2.9" } else { "203.0.113.9" });
    for (header, scheme, person) in
        [("authorization", "Bearer ", &visit.user), ("x-partner", "", &visit.partner)]
    {
        let token = match person {
            Some(own) => [own.name, &own.permissions.join(","), &own.roles.join(",")].join("|"),
            None if random.bool() => "bad".to_owned(),
            None => continue,
        };
        call = call.header(header, format!("{scheme}{token}"));
    }
    call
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
        for _ in 0..200 {
            let visit = visit(random, &model);
            let status = send(random, &client, prefix, &visit).await.status;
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
