//! JSON in any charset, with errors that say where and repeat no value.

mod failure;
mod faults;
mod numbers;

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use failure::Failure;
use serde::de::{DeserializeOwned, IgnoredAny};

use super::named::full_name;
use crate::{
    error::{BindErrors, Exception, Fault, Reason, Source},
    exchange::{Exchange, Payload},
};

/// How much text is read again, in all, to find a document's faults.
const MOST_TEXT: usize = 4 << 20;

/// Reads a text as the parameter's type, and keeps the value.
type Parse<'p> = &'p mut dyn FnMut(&str) -> Result<(), Failure>;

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
        let message = format!("is not valid {}", charset.name());
        BindErrors::raise(source, name, Reason::of_type("charset", message))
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

/// Whether a body that is labelled as a form is a JSON object or list, as `curl -d` sends it.
pub(super) fn is_in_body(exchange: &Exchange) -> bool {
    let Payload::Buffered(body) = &exchange.body else { return false };
    let body = body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(body).trim_ascii_start();
    matches!(body, [b'{' | b'[', ..]) && serde_json::from_slice::<IgnoredAny>(body).is_ok()
}

pub(super) fn parse<T: DeserializeOwned>(
    text: &str,
    source: Source,
    name: &str,
) -> Result<T, Exception> {
    if let Ok(value) = serde_json::from_str(text)
        && !numbers::may_have_huge(text)
    {
        return Ok(value);
    }
    // Tracking the path costs time, so it is done only here.
    let mut value = None;
    let faults = examine(text, &mut |text| {
        let mut reader = serde_json::Deserializer::from_str(text);
        value = Some(serde_path_to_error::deserialize(&mut reader)?);
        Ok(reader.end()?)
    });
    value.filter(|_| faults.is_empty()).ok_or_else(|| raise(faults, source, name))
}

/// The faults, by their paths. If there is none, the last text that `parse` got gave the value.
#[cold]
fn examine(text: &str, parse: Parse<'_>) -> Vec<(String, Reason)> {
    let (text, result) = numbers::with_whole_numbers(text, parse);
    match result {
        Err(failure) => faults::all(&text, failure, parse),
        Ok(()) => numbers::too_large_for_f32(&text, parse).into_iter().collect(),
    }
}

#[cold]
fn raise(faults: Vec<(String, Reason)>, source: Source, name: &str) -> Exception {
    let faults = faults.into_iter();
    let faults = faults.map(|(path, reason)| Fault::new(source, full_name(name, &path), reason));
    BindErrors::from_faults(faults.collect()).into()
}
