//! The guide and the recipes do what they say, and the manual's links lead somewhere.
//!
//! `build.rs` copies the code out of those two pages. The other pages' code runs as doc tests.

/// Includes the code under this heading of `docs/recipes.md`.
macro_rules! recipe {
    ($anchor:literal) => {
        include!(concat!(env!("OUT_DIR"), "/", $anchor, ".rs"));
    };
}

mod curl;
mod data_recipes;
mod dependencies;
mod guide;
mod http_recipes;
mod links;
mod program;
mod stream_recipes;

use axum_mvc_tests::markdown::{Section, sections};

/// Takes a path from the repository's root.
fn page(path: &str) -> Vec<Section> {
    sections(&std::fs::read_to_string(format!("../{path}")).unwrap())
}

#[test]
fn each_recipe_has_a_test() {
    let tests = [
        include_str!("data_recipes.rs"),
        include_str!("http_recipes.rs"),
        include_str!("stream_recipes.rs"),
    ]
    .concat();
    for anchor in include_str!(concat!(env!("OUT_DIR"), "/recipes.txt")).lines() {
        assert!(tests.contains(&format!("recipe!({anchor:?})")), "no test includes {anchor}");
    }
}
