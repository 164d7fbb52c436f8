//! Naming schemas by their types, and never by the order in which they were met.

use std::collections::{BTreeMap, BTreeSet};

use regex::Regex;
use schemars::SchemaGenerator;

use super::problem;

/// A type: the name that it asks for, and its `JsonSchema::schema_id`, such as `app::Page<app::Note>`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Identity {
    name: String,
    id: String,
}

/// The id of each definition, by the generator's name for it.
///
/// schemars shows this table only through `Debug`. A definition that is missing from it keeps the
/// generator's name, which is unique too.
pub(super) fn ids(generator: &SchemaGenerator) -> BTreeMap<String, String> {
    let Ok(row) = Regex::new(r#"SchemaUid\("([^"]*)", [A-Za-z]+\): "([^"]*)""#) else {
        return BTreeMap::new();
    };
    let text = format!("{generator:?}");
    row.captures_iter(&text).map(|row| (row[2].to_owned(), row[1].to_owned())).collect()
}

/// `Page`, of `app::Page<app::Note>`.
fn stem(id: &str) -> &str {
    id.split('<').next().and_then(|path| path.rsplit("::").next()).unwrap_or(id)
}

impl Identity {
    /// Takes off the number that the generator adds to a name that it has used.
    pub(super) fn new(given: &str, ids: &BTreeMap<String, String>) -> Self {
        let Some(id) = ids.get(given) else {
            return Self { name: given.to_owned(), id: given.to_owned() };
        };
        let is_own = |name: &&str| match ids.get(*name) {
            Some(first) if stem(id).contains('{') => stem(first) == stem(id),
            first => first.is_some() && *name == stem(id),
        };
        let least = given.trim_end_matches(|c: char| c.is_ascii_digit()).len();
        let name = (least..given.len()).map(|end| &given[..end]).find(is_own).unwrap_or(given);
        Self { name: name.to_owned(), id: id.clone() }
    }

    /// `PageOfNote`, and with `depth` modules before each type, `ApiPageOfModelNote`.
    fn qualified(&self, depth: usize, crates: &BTreeSet<&str>) -> String {
        let (path, arguments) = self.id.split_once('<').unwrap_or((&self.id, ""));
        let last = |path: &str, count: usize| -> String {
            let segments: Vec<&str> = path.split("::").collect();
            segments[segments.len().saturating_sub(count)..]
                .iter()
                .map(|own| pascal_case(own))
                .collect()
        };
        let modules = last(path.rsplit_once("::").map_or("", |(modules, _)| modules), depth);
        // An id has nothing between its arguments, but each starts with its crate.
        let arguments = crates.iter().fold(arguments.replace('[', ",list,"), |arguments, name| {
            arguments.replace(&format!("{name}::"), &format!(",{name}::"))
        });
        let paths = arguments.split(|c: char| !c.is_alphanumeric() && !"_:".contains(c));
        let arguments: String = paths.map(|path| last(path, depth + 1)).collect();
        match (stem(path).split_once('{'), arguments.is_empty()) {
            (Some((start, _)), _) => format!("{modules}{start}{arguments}"),
            (None, true) => format!("{modules}{}", self.name),
            (None, false) => format!("{modules}{}Of{arguments}", self.name),
        }
    }
}

fn pascal_case(name: &str) -> String {
    let words = name.split('_').map(str::chars);
    words
        .flat_map(|mut word| word.next().into_iter().flat_map(char::to_uppercase).chain(word))
        .collect()
}

/// A type keeps its name unless another that is read, or another that is written, has it too. Then
/// none keeps it, so that a name never passes from one type to another.
pub(super) fn choose<'a>(
    types: impl Iterator<Item = (&'static str, &'a Identity)>,
) -> BTreeMap<Identity, String> {
    let (library, users): (Vec<_>, Vec<_>) = types.partition(|(_, own)| own.id == problem::ID);
    let crates = users.iter().filter_map(|(_, own)| Some(own.id.split_once("::")?.0)).collect();
    let mut by_name: BTreeMap<&str, BTreeSet<(&str, &Identity)>> = BTreeMap::new();
    for &(side, own) in &users {
        by_name.entry(&own.name).or_default().insert((side, own));
    }
    let mut taken: BTreeSet<String> = by_name.keys().map(ToString::to_string).collect();
    let mut names = BTreeMap::new();
    for (name, sharing) in by_name {
        let sides: BTreeSet<&str> = sharing.iter().map(|(side, _)| *side).collect();
        let types: BTreeSet<&Identity> = sharing.iter().map(|(_, own)| *own).collect();
        for &own in &types {
            let is_distinct = |depth: &usize| {
                let name = own.qualified(*depth, &crates);
                types.iter().all(|other| *other == own || other.qualified(*depth, &crates) != name)
            };
            let distinct = (0..8).filter(is_distinct).map(|depth| own.qualified(depth, &crates));
            let chosen = match sides.len() == sharing.len() {
                true => name.to_owned(),
                false => take(distinct.chain([own.qualified(8, &crates)]), &mut taken),
            };
            names.insert(own.clone(), chosen);
        }
    }
    for (_, own) in library {
        names.insert(own.clone(), take(["Problem".into(), "ProblemDetails".into()], &mut taken));
    }
    names
}

/// The first of these that is free, or else the last with a number.
pub(super) fn take(
    wanted: impl IntoIterator<Item = String>,
    taken: &mut BTreeSet<String>,
) -> String {
    let wanted: Vec<String> = wanted.into_iter().collect();
    let last = wanted.last().cloned().unwrap_or_default();
    let mut names = wanted.into_iter().chain((2..).map(|number| format!("{last}{number}")));
    names.find(|name| taken.insert(name.clone())).unwrap_or_default()
}
