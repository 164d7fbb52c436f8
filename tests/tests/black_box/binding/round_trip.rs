//! Random nested values, in every spelling, bind back to themselves.

use std::collections::BTreeMap;

use axum_mvc::prelude::*;
use axum_mvc_tests::Client;
use fastrand::Rng;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::support::{every_way, in_forms};

#[derive(Deserialize, Serialize)]
struct Node {
    id: i64,
    name: String,
    on: bool,
    share: Option<f64>,
    color: Color,
    day: Option<jiff::civil::Date>,
    numbers: Vec<u16>,
    tags: Vec<String>,
    grid: Vec<Vec<i8>>,
    labels: BTreeMap<String, String>,
    children: Vec<Node>,
    by_key: BTreeMap<String, Node>,
    next: Option<Box<Node>>,
}

#[derive(Clone, Copy, Deserialize, Serialize)]
enum Color {
    Red,
    DarkBlue,
}

fn text(random: &mut Rng, least: usize) -> String {
    let signs = ['a', 'Z', '0', ' ', '+', '%', '&', '=', ',', '.', '[', ']', ';', '/', 'é', '🦀'];
    (0..random.usize(least..6)).map(|_| random.choice(signs).unwrap()).collect()
}

fn several<T, C: FromIterator<T>>(
    random: &mut Rng,
    count: std::ops::Range<usize>,
    mut item: impl FnMut(&mut Rng) -> T,
) -> C {
    (0..random.usize(count)).map(|_| item(random)).collect()
}

/// A form cannot tell a list of one blank from no list, or send an empty list inside another.
fn node(random: &mut Rng, depth: usize) -> Node {
    let inner = 0..depth + 1;
    Node {
        id: random.i64(..),
        name: text(random, 0),
        on: random.bool(),
        share: random.bool().then(|| f64::from(random.i16(..)) / 8.0),
        color: random.choice([Color::Red, Color::DarkBlue]).unwrap(),
        day: random.bool().then(|| format!("2030-03-{}", random.u8(10..32)).parse().unwrap()),
        numbers: several(random, 0..13, |random| random.u16(..)),
        tags: several(random, 0..3, |random| text(random, 1)),
        grid: several(random, 0..3, |random| several(random, 1..3, |random| random.i8(..))),
        labels: several(random, 0..3, |random| (text(random, 1), text(random, 0))),
        children: several(random, inner.clone(), |random| node(random, depth - 1)),
        by_key: several(random, inner, |random| (text(random, 1), node(random, depth - 1))),
        next: (depth > 0 && random.bool()).then(|| Box::new(node(random, depth - 1))),
    }
}

/// Writes a value as pairs, and chooses a spelling anew at every level.
struct Speller<'a> {
    random: &'a mut Rng,
    /// Runs of pairs whose order matters.
    runs: Vec<Vec<(String, String)>>,
}

impl Speller<'_> {
    fn write(&mut self, name: &str, value: &Value) {
        match value {
            Value::Object(members) => {
                for (key, member) in members {
                    let name = self.member(name, key);
                    self.write(&name, member);
                }
            }
            Value::Array(items) if !items.is_empty() => self.list(name, items),
            Value::Bool(true) => {
                let spellings = [&["true"][..], &["on"], &["1"], &["false", "Yes"]];
                let words = self.random.choice(spellings).unwrap();
                self.run(name, words.iter().map(ToString::to_string));
            }
            Value::Bool(false) if self.random.bool() => self.run(name, ["off".to_owned()]),
            Value::Null | Value::Bool(false) | Value::Array(_) => {
                let blank = self.random.bool().then(String::new);
                self.run(name, blank);
            }
            scalar => self.run(name, [plain(scalar)]),
        }
    }

    fn member(&mut self, name: &str, key: &str) -> String {
        match self.random.u8(..4) {
            _ if name.is_empty() => key.to_owned(),
            0 if !key.contains(['.', '[']) => format!("{name}.{key}"),
            1 if !key.contains(']') => format!("{name}[{key}]"),
            2 => format!("{name}[\"{key}\"]"),
            _ => format!("{name}['{key}']"),
        }
    }

    fn list(&mut self, name: &str, items: &[Value]) {
        let (is_flat, texts) =
            (!items[0].is_object() && !items[0].is_array(), items.iter().map(plain));
        match self.random.u8(..4) {
            0 if is_flat => self.run(name, texts),
            1 if is_flat => self.run(&format!("{name}[]"), texts),
            2 if items[0].is_number() => self.run(name, [texts.collect::<Vec<_>>().join(",")]),
            _ => {
                let step = self.random.usize(1..1_000);
                for (index, item) in items.iter().enumerate() {
                    self.write(&format!("{name}[{}]", index * step), item);
                }
            }
        }
    }

    fn run(&mut self, name: &str, values: impl IntoIterator<Item = String>) {
        self.runs.push(values.into_iter().map(|value| (name.to_owned(), value)).collect());
    }
}

fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

fn escape(text: &str) -> String {
    let bytes = text.bytes().map(|byte| match byte {
        b' ' => "+".to_owned(),
        _ if byte.is_ascii_alphanumeric() || b"[].,-_".contains(&byte) => char::from(byte).into(),
        _ => format!("%{byte:02X}"),
    });
    bytes.collect()
}

fn spell(random: &mut Rng, name: &str, value: &Value) -> String {
    let mut speller = Speller { random, runs: Vec::new() };
    speller.write(name, value);
    let mut runs = speller.runs;
    random.shuffle(&mut runs);
    let pairs =
        runs.iter().flatten().map(|(name, value)| format!("{}={}", escape(name), escape(value)));
    pairs.collect::<Vec<_>>().join("&")
}

#[request_mapping("/named")]
fn named(#[request_param] root: Node) -> Node {
    root
}

#[request_mapping("/flat")]
fn flat(#[request_param(flatten)] root: Node) -> Node {
    root
}

#[post_mapping("/body")]
fn body(#[request_body] root: Node) -> Node {
    root
}

#[get_mapping("/matrix/{id}")]
fn matrix(#[matrix_variable(flatten)] root: Node) -> Node {
    root
}

#[tokio::test]
async fn random_nested_values_bind_back_to_themselves() {
    let client = Client::new(App::new().routes(routes![named, flat, body, matrix]));
    for seed in 0..30 {
        let random = &mut Rng::with_seed(seed);
        let value = json!(node(random, seed as usize % 3));
        let mut replies = every_way(&client, "/named", &spell(random, "root", &value)).await;
        replies.extend(every_way(&client, "/flat", &spell(random, "", &value)).await);
        replies.extend(in_forms(&client, "/body", &spell(random, "", &value)).await);
        replies.push(client.post("/body").json(value.clone()).await);
        let segment = spell(random, "", &value).replace('&', ";").replace('+', "%20");
        replies.push(client.get(&format!("/matrix/1;{}", segment.replace(',', "%2C"))).await);
        for (way, reply) in replies.iter().enumerate() {
            assert_eq!(reply.json(), value, "seed {seed}, way {way}");
        }
    }
}
