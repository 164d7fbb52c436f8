//! Any names bind to nested structs, lists and maps, or give a 400.

#![no_main]

use std::{collections::BTreeMap, sync::LazyLock};

use axum::{Router, http::Request};
use axum_mvc::prelude::*;
use axum_mvc_fuzz::send;
use serde::Deserialize;

#[derive(Deserialize)]
#[allow(dead_code)]
struct Tree {
    n: Option<u8>,
    b: bool,
    l: Vec<String>,
    m: BTreeMap<String, Vec<i8>>,
    p: Option<(u8, String)>,
    r: Vec<Tree>,
    t: Option<Box<Tree>>,
}

#[post_mapping("/tree")]
fn tree(#[request_param(flatten)] _all: Tree) {}

#[post_mapping("/named")]
fn named(
    #[request_param("t")] _tree: Option<Tree>,
    #[request_param("l")] _grid: Vec<Vec<u8>>,
    #[request_param("m")] _map: BTreeMap<u8, BTreeMap<String, String>>,
) {
}

#[post_mapping("/map")]
fn map(#[request_param(flatten)] _all: BTreeMap<String, Vec<String>>) {}

static ROUTER: LazyLock<Router> =
    LazyLock::new(|| App::new().routes(routes![tree, named, map]).build().unwrap());

libfuzzer_sys::fuzz_target!(|form: &[u8]| {
    for path in ["/tree", "/named", "/map"] {
        let head = Request::post(path).header("content-type", "application/x-www-form-urlencoded");
        assert!(matches!(send(&ROUTER, head, form).unwrap().status().as_u16(), 200 | 400));
    }
});
