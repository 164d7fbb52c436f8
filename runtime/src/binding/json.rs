//! JSON in any charset, with errors that say where and repeat no value.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use serde::de::DeserializeOwned;
use serde_json::Value;
use serde_path_to_error::{Path, Segment};

use super::{message::scrub, named::full_name};
use crate::error::{BindErrors, Exception, Source};

/// Decodes text. A byte order mark beats the declared charset, and is dropped.
pub(super) fn decode<'a>(
    bytes: &'a [u8],
    declared: Option<&'static Encoding>,
    source: Source,
    name: &str,
) -> Result<Cow<'a, str>, Exception> {
    let (charset, mark) = Encoding::for_bom(bytes).unwrap_or((declared.unwrap_or(UTF_8), 0));
    let text = charset.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
    text.ok_or_else(|| {
        BindErrors::new(source, name, format!("is not valid {}", charset.name())).into()
    })
}

/// JSON starts with an ASCII character, so its first two bytes reveal UTF-16 and its byte order.
pub(super) fn json_charset(
    bytes: &[u8],
    declared: Option<&'static Encoding>,
) -> Option<&'static Encoding> {
    match bytes {
        [0, 1..=255, ..] => Some(UTF_16BE),
        [1..=255, 0, ..] => Some(UTF_16LE),
        _ => declared,
    }
}

pub(super) fn parse<T: DeserializeOwned>(
    text: &str,
    source: Source,
    name: &str,
) -> Result<T, Exception> {
    serde_json::from_str(text).map_err(|error| {
        // Tracking the path costs time, so it is done only to explain a failure.
        let again =
            serde_path_to_error::deserialize::<_, T>(&mut serde_json::Deserializer::from_str(text));
        explain(&error, again.err().as_ref().map(|error| error.path()), text, source, name)
    })
}

#[cold]
fn explain(
    error: &serde_json::Error,
    path: Option<&Path>,
    text: &str,
    source: Source,
    name: &str,
) -> Exception {
    let Some(path) = path.filter(|_| error.is_data()) else {
        let message = match error.to_string() {
            why if why.starts_with("recursion limit") => {
                "is nested deeper than the limit of 128".to_owned()
            }
            why => format!("is not valid JSON: {why}"),
        };
        return BindErrors::new(source, name, message).into();
    };
    let mut at: String = path
        .iter()
        .map(|segment| match segment {
            Segment::Seq { index } => format!("[{index}]"),
            other => format!(".{other}"),
        })
        .collect();
    let whole = error.to_string();
    let message = whole.rsplit_once(" at line ").map_or(&*whole, |(message, _)| message);
    let echoes = ["invalid type", "invalid value", "unknown variant"]
        .iter()
        .any(|start| message.starts_with(start));
    let message = if let Some(field) = message.strip_prefix("missing field `") {
        at.extend([".", field.trim_end_matches('`')]);
        "is required".to_owned()
    } else if message.starts_with("unknown field") {
        "is not expected".to_owned()
    } else if echoes {
        message
            .rsplit_once(", expected ")
            .map_or("is not valid".into(), |(_, wanted)| format!("must be {wanted}"))
    } else {
        let document = serde_json::from_str(text).unwrap_or(Value::Null);
        scrub(message, leaves(&document, path).iter().map(String::as_str))
    };
    BindErrors::new(source, full_name(name, &at), message).into()
}

/// The texts and numbers under the path, or under as much of it as exists.
fn leaves(document: &Value, path: &Path) -> Vec<String> {
    let start = path.iter().fold(document, |value, segment| {
        let inner = match segment {
            Segment::Seq { index } => value.get(index),
            other => value.get(other.to_string()),
        };
        inner.unwrap_or(value)
    });
    let (mut pending, mut found) = (vec![start], Vec::new());
    while let Some(value) = pending.pop() {
        match value {
            Value::Array(items) => pending.extend(items),
            Value::Object(members) => pending.extend(members.values()),
            Value::String(text) => found.push(text.clone()),
            Value::Number(number) => found.push(number.to_string()),
            Value::Null | Value::Bool(_) => {}
        }
    }
    found
}
