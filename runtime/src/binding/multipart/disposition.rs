//! A part's `Content-Disposition`, as browsers and HTTP libraries write it.

use std::{borrow::Cow, iter};

use encoding_rs::Encoding;
use percent_encoding::percent_decode_str;

#[derive(Default)]
pub(super) struct Disposition {
    pub(super) name: Option<String>,
    pub(super) file_name: Option<String>,
}

/// `charset` is the form's, for a header that is not UTF-8.
pub(super) fn parse(header: &[u8], charset: &'static Encoding) -> Disposition {
    let header = str::from_utf8(header)
        .map_or_else(|_| charset.decode_without_bom_handling(header).0, Cow::from);
    let (mut plain, mut extended) = (Disposition::default(), Disposition::default());
    for (key, value) in parameters(&header) {
        match &*key {
            "name" => plain.name = Some(value),
            "name*" => extended.name = extended_value(&value),
            "filename" => plain.file_name = Some(value),
            "filename*" => extended.file_name = extended_value(&value),
            _ => {}
        }
    }
    Disposition {
        name: extended.name.or(plain.name),
        file_name: extended.file_name.or(plain.file_name),
    }
}

/// The `key=value` pairs after a header's first `;`, with the keys in lower case.
pub(super) fn parameters(header: &str) -> impl Iterator<Item = (String, String)> {
    let mut rest = header.split_once(';').map_or("", |(_, parameters)| parameters);
    iter::from_fn(move || {
        let (key, after) = rest.split_once('=')?;
        let (value, after) = value(after.trim_start());
        rest = after;
        Some((key.rsplit(';').next().unwrap_or(key).trim().to_ascii_lowercase(), value))
    })
}

/// Browsers write a quote as `%22` and leave backslashes alone; other clients write `\"`.
fn value(text: &str) -> (String, &str) {
    let Some(quoted) = text.strip_prefix('"') else {
        let (token, rest) = text.split_once(';').unwrap_or((text, ""));
        return (token.trim().to_owned(), rest);
    };
    let closes = |&at: &usize| {
        let after = quoted[at + 1..].trim_start();
        after.is_empty() || after.starts_with(';') && !quoted[..at].ends_with('\\')
    };
    let end = quoted.match_indices('"').map(|(at, _)| at).find(closes).unwrap_or(quoted.len());
    (quoted[..end].replace("\\\"", "\"").replace("%22", "\""), quoted.get(end + 1..).unwrap_or(""))
}

/// RFC 8187: `charset'language'percent-encoded`.
fn extended_value(text: &str) -> Option<String> {
    let (charset, rest) = text.split_once('\'')?;
    let bytes: Vec<u8> = percent_decode_str(rest.split_once('\'')?.1).collect();
    let charset = Encoding::for_label(charset.as_bytes())?;
    Some(charset.decode_without_bom_handling_and_without_replacement(&bytes)?.into_owned())
}

/// The last component, without what a file system or a log would act on.
pub(super) fn base_name(file_name: &str) -> String {
    let last = file_name.rsplit(['/', '\\']).next().unwrap_or(file_name);
    let name: String = last.chars().filter(|c| !c.is_control()).collect();
    if matches!(&*name, "." | "..") { String::new() } else { name }
}
