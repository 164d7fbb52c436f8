//! The schemas that a document refers to, each under a name of its own.

use std::collections::{BTreeMap, BTreeSet};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Map, Value};

use super::{
    names::{self, Identity},
    schemas::{INPUT, OUTPUT, Schemas, name_under},
    walk,
};

const UNSAFE: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// A definition of one of the two generators: `INPUT` or `OUTPUT`, and its name there.
type Key = (&'static str, String);

/// Gives the schemas that `paths` uses, and points it at them.
pub(super) fn gather(schemas: Schemas, paths: &mut Value) -> Map<String, Value> {
    let mut unused = BTreeMap::new();
    for (side, mut generator) in [(INPUT, schemas.input), (OUTPUT, schemas.output)] {
        let definitions = generator.take_definitions(true);
        let ids = names::ids(&generator);
        for (name, schema) in definitions {
            unused.insert((side, name.clone()), (Identity::new(&name, &ids), schema));
        }
    }
    let (mut used, mut pending) = (BTreeMap::new(), Vec::new());
    walk::in_operations(paths, &mut |schema| pending.extend(referred(schema)));
    while let Some(key) = pending.pop() {
        let Some((identity, mut schema)) = unused.remove(&key) else { continue };
        walk::within(&mut schema, &mut |schema| pending.extend(referred(schema)));
        used.insert(key, (identity, schema));
    }
    let names = final_names(&used);
    walk::in_operations(paths, &mut |schema| point(schema, &names));
    let named: BTreeMap<String, Value> = used
        .iter()
        .map(|(key, (_, schema))| (names[key].clone(), pointed(schema, &names)))
        .collect();
    named.into_iter().collect()
}

/// A type that is read otherwise than it is written gets a second name, for its input.
fn final_names(used: &BTreeMap<Key, (Identity, Value)>) -> BTreeMap<Key, String> {
    let sides = used.iter().map(|((side, _), (identity, _))| (*side, identity));
    let of_types = names::choose(sides);
    let mut names: BTreeMap<Key, String> =
        used.iter().map(|(key, (identity, _))| (key.clone(), of_types[identity].clone())).collect();
    let mut taken: BTreeSet<String> = of_types.values().cloned().collect();
    let side = |side| used.iter().filter(move |((own, _), _)| *own == side);
    let written: BTreeMap<String, Value> = side(OUTPUT)
        .map(|(key, (_, schema))| (names[key].clone(), pointed(schema, &names)))
        .collect();
    // Each new name can make another type differ, through a reference.
    while let Some((key, _)) = side(INPUT).find(|(key, (_, schema))| {
        written.get(&names[*key]).is_some_and(|written| *written != pointed(schema, &names))
    }) {
        let name = &names[key];
        let free = names::take([format!("{name}Input"), format!("{name}Request")], &mut taken);
        names.insert(key.clone(), free);
    }
    names
}

fn referred(schema: &Value) -> Option<Key> {
    let reference = schema["$ref"].as_str()?;
    [INPUT, OUTPUT].into_iter().find_map(|side| Some((side, name_under(side, reference)?)))
}

fn point(schema: &mut Value, names: &BTreeMap<Key, String>) {
    if let Some(name) = referred(schema).and_then(|key| names.get(&key)) {
        let name = name.replace('~', "~0").replace('/', "~1");
        schema["$ref"] =
            format!("#/components/schemas/{}", utf8_percent_encode(&name, UNSAFE)).into();
    }
}

fn pointed(schema: &Value, names: &BTreeMap<Key, String>) -> Value {
    let mut schema = schema.clone();
    walk::within(&mut schema, &mut |schema| point(schema, names));
    schema
}
