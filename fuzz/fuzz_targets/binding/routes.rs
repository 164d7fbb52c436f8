//! Types of every kind, and handlers that answer with what they were given.

#![allow(dead_code, reason = "the fields are read through `Debug`")]

use std::{collections::BTreeMap, sync::LazyLock};

use axum::{Router, body::Body, http::Request};
use axum_mvc::prelude::*;
use axum_mvc_fuzz::{Reply, send};
use serde::Deserialize;

#[derive(Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Order {
    Asc,
    Desc,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct Plain {
    n: Option<u8>,
    i: i64,
    f: Option<f32>,
    b: bool,
    s: Option<String>,
    e: Option<Order>,
    l: Vec<String>,
    m: BTreeMap<String, Vec<i8>>,
    c: Option<Option<u8>>,
    o: Option<Row>,
}

#[derive(Debug, Deserialize)]
struct Row {
    n: u8,
    s: Option<String>,
}

#[derive(Debug, Deserialize)]
struct Sections {
    i: Option<i8>,
    #[serde(flatten)]
    row: Option<Row>,
    #[serde(flatten)]
    adjacent: Option<Adjacent>,
    #[serde(flatten)]
    rest: BTreeMap<String, Untagged>,
}

#[derive(Debug, Deserialize)]
struct Flattened {
    #[serde(flatten)]
    plain: Plain,
}

#[derive(Debug, Deserialize)]
#[serde(tag = "k", rename_all = "lowercase")]
enum Tagged {
    A(Plain),
    B { n: u64, u: Option<Untagged> },
}

#[derive(Debug, Deserialize)]
#[serde(untagged)]
enum Untagged {
    Number(i16),
    Fields { b: bool, n: u8 },
    List(Vec<u8>),
    Text(String),
}

#[derive(Debug, Deserialize)]
#[serde(tag = "k", content = "c", rename_all = "lowercase")]
enum Adjacent {
    A(u8),
    B(char, bool),
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct Tree {
    n: Option<u128>,
    p: Option<(u8, String)>,
    g: BTreeMap<u8, Vec<Vec<u8>>>,
    r: Vec<Tree>,
    t: Option<Box<Tree>>,
    x: Vec<Flattened>,
    y: Option<Tagged>,
    z: Option<Adjacent>,
    u: Option<Untagged>,
}

#[post_mapping("/plain")]
fn plain(#[request_param(flatten)] all: Plain) -> String {
    format!("{all:?}")
}

#[post_mapping("/flattened")]
fn flattened(#[request_param(flatten)] all: Flattened) -> String {
    format!("{:?}", all.plain)
}

#[post_mapping("/tagged")]
fn tagged(#[request_param(flatten)] all: Tagged) -> String {
    match all {
        Tagged::A(plain) => format!("{plain:?}"),
        other => format!("{other:?}"),
    }
}

#[post_mapping("/sections")]
fn sections(
    #[request_param(flatten)] all: Sections,
    #[request_param] n: Vec<String>,
    #[request_param] s: Vec<String>,
) {
    assert!(all.row.is_some() || [n, s].concat().concat().trim().is_empty(), "{all:?}");
}

#[post_mapping("/tree")]
fn tree(#[request_body] all: Tree) -> String {
    format!("{all:?}")
}

#[post_mapping("/named/{v}")]
fn named(
    #[path_variable] v: String,
    #[matrix_variable] m: BTreeMap<String, Vec<i8>>,
    #[request_header] x_list: Vec<Order>,
    #[request_param(split = "|")] l: Vec<f64>,
    #[request_param] t: Option<Tree>,
    #[request_param(flatten)] all: BTreeMap<String, Vec<String>>,
) -> String {
    format!("{v:?} {m:?} {x_list:?} {l:?} {t:?} {all:?}")
}

#[post_mapping("/numbers")]
fn numbers(#[request_body] all: Vec<i64>) -> String {
    format!("{all:?}")
}

#[post_mapping("/upload")]
async fn upload(
    #[request_part] f: Vec<UploadedFile>,
    #[request_part] t: Option<Tree>,
    #[request_param] s: Vec<String>,
) -> String {
    let mut files = Vec::new();
    for file in &f {
        let (name, bytes) = (file.file_name(), file.bytes().await.unwrap());
        assert!(!name.contains(|c: char| c.is_control() || "/\\".contains(c)) && name != "..");
        assert_eq!(file.len(), bytes.len() as u64);
        files.push((name, bytes));
    }
    format!("{files:?} {t:?} {s:?}")
}

pub static ROUTER: LazyLock<Router> = LazyLock::new(|| {
    let routes = routes![plain, flattened, tagged, sections, tree, named, numbers, upload];
    App::new().routes(routes).build().unwrap()
});

/// A body is bound, or refused with a cause.
#[track_caller]
pub fn post(path: &str, media: &str, body: impl Into<Body>) -> Reply {
    let reply = send(&ROUTER, Request::post(path).header("content-type", media), body).unwrap();
    let reply = reply.among(&[200, 400, 413, 415]);
    if reply.status != 200 {
        assert!(reply.json()["detail"].as_str().is_some_and(|detail| !detail.is_empty()));
    }
    reply
}

/// Both bind the same value, or both are refused.
#[track_caller]
pub fn assert_alike(one: &Reply, other: &Reply) {
    let value = |reply: &Reply| (reply.status == 200).then(|| reply.body.clone());
    assert_eq!(value(one), value(other), "{} / {}", one.body, other.body);
}
