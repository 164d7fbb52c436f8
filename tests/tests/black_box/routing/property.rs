//! Random mappings and requests, against a linear scan.

use std::collections::BTreeMap;

use axum::{Router, routing};
use axum_mvc::{__private::Mapping, TrailingSlash};
use axum_mvc_tests::{Call, Client};
use fastrand::Rng;

use super::{
    echo::{app, outcome, path},
    linear_scan::{Asked, Part, Rule, scan},
};

const SEEDS: u64 = 200;
const WORDS: [&str; 8] = ["a", "b", "ab", "7", "é", "a.json", "a;b", ""];

fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

/// Mostly none, so that mappings match often.
fn condition(
    rng: &mut Rng,
    odds: u8,
    lists: &[&'static [&'static str]],
) -> &'static [&'static str] {
    if rng.u8(..odds) == 0 { pick(rng, lists) } else { &[] }
}

fn parts(rng: &mut Rng) -> Vec<Part> {
    use Part::{Digits, Glob, Letter, Many, Rest, Star, Stem, Text, Variable};
    let mut part = |_| match rng.bool() {
        true => Text(pick(rng, &WORDS)),
        false => pick(rng, &[Variable, Variable, Digits, Stem, Glob, Letter, Star, Many]),
    };
    let mut parts: Vec<Part> = (0..4).map(&mut part).collect();
    parts.truncate(rng.usize(1..=4));
    match rng.u8(..16) {
        0 => parts.insert(0, Rest),
        1 | 2 => parts.push(Rest),
        _ => {}
    }
    parts
}

pub(super) fn rules(rng: &mut Rng) -> Vec<Rule> {
    let mut rules: Vec<Rule> = Vec::new();
    for _ in 0..rng.usize(1..=12) {
        let shared = rng.choice(&rules).filter(|_| rng.bool()).map(|rule| rule.parts.clone());
        let methods: [&[&str]; 8] = [
            &[],
            &[],
            &["GET"],
            &["GET"],
            &["POST"],
            &["GET", "POST"],
            &["HEAD", "OPTIONS"],
            &["PROPFIND"],
        ];
        rules.push(Rule {
            parts: shared.unwrap_or_else(|| parts(rng)),
            methods: pick(rng, &methods),
            params: condition(rng, 4, &[&["x"], &["!x"], &["x=1"], &["x!=1"], &["x", "y=2"]]),
            headers: condition(rng, 6, &[&["x"], &["!x"], &["x=1"], &["x!=1", "y"]]),
            consumes: condition(
                rng,
                6,
                &[&["text/csv"], &["text/*"], &["*/*"], &["a/b", "text/csv"]],
            ),
            produces: condition(rng, 4, &[&["text/csv"], &["text/html"], &["a/b", "text/html"]]),
            hosts: condition(rng, 8, &[&["a.test"], &["*.test"]]),
        });
    }
    rules
}

pub(super) fn mapping(rule: &Rule) -> Mapping {
    let Rule { methods, params, headers, consumes, produces, hosts, .. } = *rule;
    Mapping { methods, params, headers, consumes, produces, hosts, ..path(&rule.pattern()) }
}

/// A request that is near one of the rules.
pub(super) fn asked(rng: &mut Rng, rules: &[Rule]) -> Asked {
    let mut segments = Vec::new();
    for part in &rules[rng.usize(..rules.len())].parts {
        match part {
            _ if rng.u8(..12) == 0 => segments.push(pick(rng, &WORDS)),
            Part::Text(text) => segments.push(text),
            Part::Digits | Part::Letter => segments.push("7"),
            Part::Stem | Part::Glob => segments.push("a.json"),
            Part::Variable | Part::Star => segments.push(pick(rng, &WORDS)),
            Part::Many | Part::Rest => segments.extend((0..rng.u8(..3)).map(|_| pick(rng, &WORDS))),
        }
    }
    match rng.u8(..10) {
        0 => segments.push(""),
        1 => segments.truncate(segments.len().saturating_sub(1)),
        _ => {}
    }
    segments.extend(segments.is_empty().then_some(""));
    let pairs = |rng: &mut Rng| {
        (0..rng.u8(..3)).map(|_| (pick(rng, &["x", "y"]), pick(rng, &["1", "2"]))).collect()
    };
    let ranges = ["*/*", "text/*", "text/csv", "text/html", "a/b"];
    Asked {
        method: pick(rng, &["GET", "GET", "GET", "POST", "POST", "HEAD", "OPTIONS", "PROPFIND"]),
        segments,
        params: pairs(rng),
        headers: pairs(rng),
        content_type: pick(rng, &[None, Some("text/csv"), Some("text/html"), Some("a/b")]),
        accept: (0..rng.u8(..4))
            .map(|_| (pick(rng, &ranges), pick(rng, &[0, 5, 10, 10])))
            .collect(),
        host: pick(rng, &["a.test", "a.test", "b.test", "localhost"]),
    }
}

pub(super) fn call(client: &Client, path: &str, asked: &Asked) -> Call {
    let query: Vec<_> =
        asked.params.iter().map(|(name, value)| format!("{name}={value}")).collect();
    let mut call = client.request(asked.method, &format!("{path}?{}", query.join("&")));
    let content_type = asked.content_type.map(|sent| ("content-type", sent));
    for (name, value) in asked.headers.iter().chain(&content_type) {
        call = call.header(name, value);
    }
    for (range, quality) in &asked.accept {
        call = call.header("accept", format!("{range};q={}", f32::from(*quality) / 10.0));
    }
    call.header("host", asked.host)
}

/// Drops each rule that repeats an earlier one, which alone must fail the build.
pub(super) fn distinct(all: &[Rule]) -> Vec<Rule> {
    let mut kept: Vec<Rule> = Vec::new();
    for rule in all {
        if !kept.iter().any(|earlier| earlier.is_identical_to(rule)) {
            kept.push(rule.clone());
        }
    }
    assert_eq!(app(all.iter().map(mapping)).build().is_ok(), kept.len() == all.len(), "{all:?}");
    kept
}

#[tokio::test]
async fn the_router_picks_what_a_linear_scan_picks_also_when_nested_and_merged() {
    let mut seen: BTreeMap<String, usize> = BTreeMap::new();
    for seed in 0..SEEDS {
        let rng = &mut Rng::with_seed(seed);
        let (rules, ignore_slash) = (distinct(&rules(rng)), rng.u8(..3) == 0);
        let slash = if ignore_slash { TrailingSlash::Ignore } else { TrailingSlash::Significant };
        let app = app(rules.iter().map(mapping)).trailing_slash(slash);
        let router = if rng.bool() { app.handle_unmatched() } else { app }.build().unwrap();
        let plain = || Router::new().route("/plain/route", routing::get(|| async {}));
        let setups = [
            ("", Client(router.clone())),
            ("", Client(plain().merge(router.clone()))),
            ("/api", Client(plain().nest("/api", router.clone()))),
            ("/t/acme/v1", Client(Router::new().nest("/t/{tenant}", plain().nest("/v1", router)))),
        ];
        for _ in 0..30 {
            let asked = asked(rng, &rules);
            let expected = scan(&rules, &asked, ignore_slash);
            let path = format!("/{}", asked.segments.join("/"));
            let path = path.replace('é', pick(rng, &["é", "%C3%A9", "%c3%a9"]));
            for (prefix, client) in &setups {
                // axum serves a nested `/` at the bare prefix.
                let own = if path == "/" && !prefix.is_empty() { "" } else { &path };
                let reply = call(client, &format!("{prefix}{own}"), &asked).await;
                assert_eq!(
                    outcome(&reply),
                    expected,
                    "seed {seed}, {prefix}{own}: {asked:?} in {rules:?}"
                );
            }
            // A needless escape may hide a path from axum, but never gives it to another mapping.
            let reply = call(&setups[0].1, &path.replacen("/a", "/%61", 1), &asked).await;
            assert!([&*expected, "404"].contains(&outcome(&reply)), "seed {seed}: {asked:?}");
            let is_status = expected.len() == 3 && !expected.contains(' ');
            *seen.entry(if is_status { expected } else { "mapped".into() }).or_default() += 1;
        }
    }
    assert!(seen.len() == 7 && seen.values().all(|&count| count > 100), "{seen:?}");
}

#[test]
fn build_never_panics_whatever_the_patterns() {
    let pieces = [
        "/", "/", "/", "/", "a", "é", " ", "%", ":", ";", ".", "#", "\\", "?", "*", "/**", "/{x}",
        "/{y}", "{z}", "/{_0}", "/{*r}", "{n:\\d+}", "{", "}",
    ];
    let mut built = 0;
    for seed in 0..1_500 {
        let rng = &mut Rng::with_seed(seed);
        let pattern =
            |rng: &mut Rng| (0..rng.u8(..6)).map(|_| pick(rng, &pieces)).collect::<String>();
        let mappings: Vec<_> = (0..rng.u8(1..5)).map(|_| path(&pattern(rng))).collect();
        let slash = pick(rng, &[TrailingSlash::Significant, TrailingSlash::Redirect]);
        built +=
            usize::from(app(mappings).trailing_slash(slash).handle_unmatched().build().is_ok());
    }
    assert!(built > 300, "only {built} were valid");
}
