//! Schemas get distinct names, and a URL in the document adds at most one source to the page's policy.
//!
//! The public API takes a type's name only at compile time, so these files are compiled in here.

#[path = "../../../../runtime/src/openapi/names.rs"]
mod names;
#[allow(dead_code, reason = "the page's HTML")]
#[path = "../../../../runtime/src/openapi/page.rs"]
mod page;

mod problem {
    pub const ID: &str = "axum_mvc::Problem";
}

use std::{borrow::Cow, cell::Cell, collections::BTreeSet};

use names::Identity;
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde_json::json;

pub fn check(text: &str) {
    check_names(text);
    check_policy(text);
}

thread_local!(static NAME_AND_ID: Cell<(String, String)> = Cell::default());

/// A type that is called whatever `NAME_AND_ID` says.
struct Any;

fn name_and_id() -> (String, String) {
    let both = NAME_AND_ID.take();
    NAME_AND_ID.set(both.clone());
    both
}

impl JsonSchema for Any {
    fn schema_name() -> Cow<'static, str> {
        name_and_id().0.into()
    }

    fn schema_id() -> Cow<'static, str> {
        name_and_id().1.into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        true.into()
    }
}

/// Each line is a type: its name, a space and its id.
fn check_names(text: &str) {
    let mut generator = SchemaGenerator::default();
    for (name, id) in text.lines().filter_map(|line| line.split_once(' ')) {
        NAME_AND_ID.set((name.into(), id.into()));
        generator.subschema_for::<Any>();
    }
    let ids = names::ids(&generator);
    let types: BTreeSet<_> =
        generator.definitions().keys().map(|given| Identity::new(given, &ids)).collect();
    assert_eq!(types.len(), generator.definitions().len());
    let chosen = names::choose(types.iter().map(|own| ("written", own)));
    assert_eq!(chosen.values().collect::<BTreeSet<_>>().len(), types.len());
}

fn check_policy(url: &str) {
    let policy = page::policy(&json!({"servers": [{"url": url}]})).unwrap();
    let directives: Vec<_> = policy.to_str().unwrap().split([';', ',']).collect();
    assert_eq!(directives.len(), 7, "{policy:?}");
    let added = directives[4].strip_prefix(" connect-src 'self'").unwrap();
    assert!(added.split_whitespace().count() <= 1 && !added.contains('\''), "{policy:?}");
    assert!(!axum_mvc_fuzz::is_local(url) || added.is_empty(), "{policy:?}");
}
