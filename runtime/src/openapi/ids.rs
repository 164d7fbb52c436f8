//! Operation ids, which generators make function names of.

use std::collections::HashSet;

use super::operation::Operation;

/// A `name` comes before a default id, and a default id before one with a number added.
pub(super) fn of(operations: &[Operation<'_>]) -> Vec<String> {
    let wanted: Vec<(String, bool)> = operations.iter().map(wanted).collect();
    let mut ids = vec![String::new(); wanted.len()];
    let mut taken = HashSet::new();
    for names_only in [true, false] {
        for (id, (stem, is_name)) in ids.iter_mut().zip(&wanted) {
            if *is_name == names_only && taken.insert(stem.clone()) {
                id.clone_from(stem);
            }
        }
    }
    for (id, (stem, _)) in ids.iter_mut().zip(&wanted).filter(|(id, _)| id.is_empty()) {
        let mut numbered = (2..).map(|number| format!("{stem}_{number}"));
        *id = numbered.find(|id| taken.insert(id.clone())).unwrap_or_default();
    }
    ids
}

/// The id, and whether a mapping gave it as its `name`.
fn wanted(operation: &Operation<'_>) -> (String, bool) {
    let first = operation.entries[0];
    match operation.entries.iter().find_map(|entry| entry.handler.mapping.name) {
        Some(name) => (name.to_owned(), true),
        None if first.owner.owner.is_none() => (first.handler.name.to_owned(), false),
        None => (format!("{}_{}", first.owner.name, first.handler.name), false),
    }
}
