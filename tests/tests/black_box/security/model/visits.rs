//! Random callers and spellings of a path, and the requests that stand for them.

use axum_mvc::{Identity, prelude::*};
use axum_mvc_tests::{Call, Client};
use fastrand::Rng;
use serde_json::{Value, json};

use super::{
    FRIEND, VALUES, jwt,
    oracle::{Application, Cookie, HANDLERS, Person, Sender, Visit},
    pick, some_of,
};

const ESCAPES: [&str; 9] = ["%0A", "%0a", "%0D%0A", "%00", "%09", "%7F", "%C2%85", "%250A", "%5C"];

/// Sessions for the visits to come with, and their `Cookie` headers.
pub async fn cookies(random: &mut Rng, client: &Client, prefix: &str) -> Vec<(Cookie, String)> {
    let mut cookies = vec![
        (Cookie::Absent, "other=1".into()),
        (Cookie::Dead, format!("session={}", "A".repeat(22))),
    ];
    for user in [None, person(random), person(random)] {
        let call = client.post(&format!("{prefix}/enter"));
        let reply = match user.clone() {
            Some(user) => {
                let identity = Identity::new(user.name).permissions(user.permissions);
                call.json(json!(identity.roles(user.roles))).await
            }
            None => call.await,
        };
        let header = reply.is(200).header("set-cookie").split(';').next().unwrap();
        cookies.push((user.map_or(Cookie::Guest, Cookie::User), header.to_owned()));
    }
    cookies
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
    match random.u8(..10) {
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
        7 | 8 => {
            let at = if random.bool() { at } else { segments.len() - 1 };
            segments[at].push_str(pick(random, &ESCAPES));
        }
        _ => segments.push(String::new()),
    }
}

pub fn visit(random: &mut Rng, model: &Application, cookie: &Cookie) -> Visit {
    // The last handlers have variables, which is where spellings matter most.
    let handlers = &HANDLERS[pick(random, &[0, 0, 0, HANDLERS.len() - 3, HANDLERS.len() - 1])..];
    let (section, (_, methods, pattern)) = (pick(random, &model.sections), pick(random, handlers));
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
        user: person(random).filter(|_| random.u8(..3) > 0),
        partner: person(random),
        cookie: cookie.clone(),
        sender: pick(random, &[Sender::Program, Sender::OwnPage, Sender::Friend, Sender::Stranger]),
        is_near: random.bool(),
    }
}

pub fn send(random: &mut Rng, client: &Client, prefix: &str, visit: &Visit) -> Call {
    let mut call = client
        .request(visit.method, &format!("{prefix}{}", visit.path))
        .peer(if visit.is_near { "192.0.2.9" } else { "203.0.113.9" });
    let bearer = visit.user.as_ref().map(|own| {
        let claims = Claims::new(own.name).permissions(own.permissions.clone());
        jwt().issue(&claims.with("roles", role_claim(random, &own.roles))).unwrap()
    });
    let key = visit.partner.as_ref();
    let key = key.map(|own| [own.name, &own.permissions.join(","), &own.roles.join(",")].join("|"));
    for (header, scheme, token) in [("authorization", "Bearer ", bearer), ("x-partner", "", key)] {
        if let Some(token) = token.or_else(|| random.bool().then(|| "bad".to_owned())) {
            call = call.header(header, format!("{scheme}{token}"));
        }
    }
    sent_by(random, call, visit.sender)
}

/// A claim that gives exactly these roles, beside look-alikes that give none.
fn role_claim(random: &mut Rng, roles: &[&str]) -> Value {
    let decoys = [
        json!("viewer admin"),
        json!("viewer,admin"),
        json!(" admin"),
        json!(r#"["admin"]"#),
        json!({ "admin": true, "role": "viewer" }),
        json!([["admin"]]),
        json!(true),
        json!(7),
        json!(null),
    ];
    let decoy = decoys[random.usize(..decoys.len())].clone();
    match (roles, random.u8(..3)) {
        ([], 0) => decoy,
        ([role], 0) => json!(role),
        (_, 1) => json!(roles),
        _ => roles.iter().map(|role| json!(role)).chain([decoy]).collect(),
    }
}

/// With `Sec-Fetch-Site`, or as an older browser would, perhaps behind a proxy that adds the port.
fn sent_by(random: &mut Rng, call: Call, sender: Sender) -> Call {
    let call = call.header("host", pick(random, &["shop.example", "shop.example:443"]));
    let strangers =
        ["https://other.example", "https://shop.example:8443", "https://a.shop.example", "null"];
    let (origin, site) = match sender {
        Sender::Program => return call,
        Sender::OwnPage => ("https://shop.example", "same-origin"),
        Sender::Friend => (FRIEND, "cross-site"),
        Sender::Stranger => (pick(random, &strangers), pick(random, &["cross-site", "same-site"])),
    };
    let call = call.header("origin", origin);
    if random.bool() { call.header("sec-fetch-site", site) } else { call }
}
