//! Naming a field as the client does. Validators know only its Rust name, which serde may have
//! renamed, so the name is looked for in what was sent.

use std::collections::HashMap;

use serde_json::{Map, Value};

use crate::{
    error::{Fault, Source},
    exchange::{Exchange, Loaded, Payload},
};

/// An object with more members is no struct, and is not searched for each fault.
const MOST_FIELDS: usize = 256;

pub(super) fn respell(exchange: &Exchange, source: Source, faults: &mut [Fault]) {
    let has_form = exchange.data.parameters.loaded == Loaded::QueryAndForm;
    match (source, &exchange.body) {
        (Source::Query, _) => in_parameters(exchange, has_form, faults),
        (Source::Body, _) if has_form => in_parameters(exchange, has_form, faults),
        (Source::Body, Payload::Buffered(body)) => {
            let document = serde_json::from_slice(body).unwrap_or(Value::Null);
            faults.iter_mut().for_each(|fault| fault.name = in_document(&document, &fault.name));
        }
        _ => {}
    }
}

/// The header that a field of a flattened struct stands for.
pub(super) fn header_name(field: &str) -> String {
    field.to_ascii_lowercase().replace('_', "-")
}

fn in_parameters(exchange: &Exchange, has_form: bool, faults: &mut [Fault]) {
    let all = || exchange.data.parameters.marked().map(|(name, _, marks)| (name, marks));
    let exact: HashMap<_, _> = all().map(|sent| (sent.0, sent)).collect();
    let folded: HashMap<String, _> = all().map(|sent| (fold(sent.0).collect(), sent)).collect();
    for fault in faults {
        let close = || folded.get(&fold(&fault.name).collect::<String>());
        let sent = exact.get(&*fault.name).or_else(close).filter(|_| !fault.name.is_empty());
        let from_form = has_form && sent.is_none_or(|(_, marks)| !marks.from_query);
        fault.source = if from_form { Source::Form } else { Source::Query };
        if let Some((name, _)) = sent {
            name.trim_end_matches("[]").clone_into(&mut fault.name);
        }
    }
}

/// Follows the path for as long as the document has it.
fn in_document(document: &Value, path: &str) -> String {
    let (mut spelt, mut rest, mut at) = (String::new(), path, document);
    loop {
        let next = match (at, rest.strip_prefix('[')) {
            (Value::Array(items), Some(inside)) => {
                inside.split_once(']').and_then(|(index, after)| {
                    let item = items.get(index.parse::<usize>().ok()?)?;
                    spelt.extend(["[", index, "]"]);
                    Some((item, after))
                })
            }
            (Value::Object(members), None) if !rest.is_empty() => {
                let (dot, names) = rest.split_at(usize::from(rest.starts_with('.')));
                let (name, after) = names.split_at(names.find(['.', '[']).unwrap_or(names.len()));
                member(members, name).map(|(key, value)| {
                    spelt.extend([dot, key]);
                    (value, after)
                })
            }
            _ => None,
        };
        let Some(next) = next else { return spelt + rest };
        (at, rest) = next;
    }
}

fn member<'a>(members: &'a Map<String, Value>, name: &str) -> Option<(&'a String, &'a Value)> {
    let is_close = |key: &str| key.len() <= 2 * name.len() && fold(key).eq(fold(name));
    let close = || members.iter().take(MOST_FIELDS).find(|(key, _)| is_close(key));
    members.get_key_value(name).or_else(close)
}

/// The name without what a renaming or another spelling of its levels would change.
pub(super) fn fold(name: &str) -> impl Iterator<Item = char> {
    let levels = name.trim_end_matches("[]").chars().map(|c| if c == '[' { '.' } else { c });
    levels.filter(|c| c.is_alphanumeric() || *c == '.').flat_map(char::to_lowercase)
}
