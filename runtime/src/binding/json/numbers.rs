//! Numbers that serde_json reads otherwise than JSON Schema: `41.0` is whole, and `1e39` is no `f32`.

use std::{borrow::Cow, iter, ops::Range};

use serde::de::IgnoredAny;

use super::{MOST_TEXT, Parse, failure::Failure};
use crate::{binding::expected::too_large_a_number, error::Reason};

/// Each number that is tried by itself costs a pass over the text.
const MOST_SINGLY: usize = 16;

/// Where the numbers are.
fn numbers(text: &str) -> impl Iterator<Item = Range<usize>> {
    let (bytes, mut at, mut quoted) = (text.as_bytes(), 0, false);
    iter::from_fn(move || {
        loop {
            match *bytes.get(at)? {
                b'"' => quoted = !quoted,
                b'\\' => at += 1,
                b'-' | b'0'..=b'9' if !quoted => {
                    let is_part = |byte: &&u8| byte.is_ascii_digit() || b"+-.eE".contains(byte);
                    let start = at;
                    at += bytes[at..].iter().take_while(is_part).count();
                    return Some(start..at);
                }
                _ => {}
            }
            at += 1;
        }
    })
}

/// The digits of a whole number that is written with a fraction or an exponent.
fn as_whole(number: &str) -> Option<i128> {
    if !number.contains(['.', 'e', 'E']) || serde_json::from_str::<f64>(number).is_err() {
        return None;
    }
    let (mantissa, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = format!("{whole}{fraction}");
    let significant = digits.trim_end_matches('0');
    if matches!(significant, "" | "-") {
        return Some(0);
    }
    let zeros = i64::try_from(digits.len() - significant.len()).ok()?;
    let power =
        i64::from(exponent.parse::<i32>().ok()?) + zeros - i64::try_from(fraction.len()).ok()?;
    significant.parse::<i128>().ok()?.checked_mul(10i128.checked_pow(power.try_into().ok()?)?)
}

/// The text with those of its whole numbers as plain digits that end where `wanted` says.
pub(super) fn made_whole(text: &str, wanted: impl Fn(usize) -> bool) -> Option<String> {
    let (mut made, mut from) = (String::new(), 0);
    for range in numbers(text).filter(|range| wanted(range.end)) {
        if let Some(whole) = as_whole(&text[range.clone()]) {
            made.extend([&text[from..range.start], &whole.to_string()]);
            from = range.end;
        }
    }
    (from > 0).then(|| made + &text[from..])
}

/// Parses, with plain digits for each whole number that an integer refuses. Where the error does
/// not tell which that is, or there are many, all get them; a float takes those too.
pub(super) fn with_whole_numbers<'t>(
    text: &'t str,
    parse: Parse<'_>,
) -> (Cow<'t, str>, Result<(), Failure>) {
    let (mut text, mut rounds) = (Cow::from(text), 0);
    loop {
        let result = parse(&text);
        let may_mend = |failure: &&Failure| {
            failure.may_want_integer()
                || failure.may_cut_number() && serde_json::from_str::<IgnoredAny>(&text).is_ok()
        };
        let Some(failure) = result.as_ref().err().filter(may_mend) else { return (text, result) };
        rounds += 1;
        let lines = text.split_inclusive('\n').take(failure.error.line().saturating_sub(1));
        let end = lines.map(str::len).sum::<usize>() + failure.error.column();
        let one = made_whole(&text, |own| own == end).filter(|_| rounds <= MOST_SINGLY);
        match one.or_else(|| made_whole(&text, |_| true)) {
            Some(made) => text = made.into(),
            None => return (text, result),
        }
    }
}

/// Whether a number past the range of `f32` may be in the text: one with an exponent, or with 39
/// digits. This runs on every document, so it is written for the compiler to vectorise.
#[inline]
pub(super) fn may_have_huge(text: &str) -> bool {
    let bytes = text.as_bytes();
    let pairs = bytes.iter().zip(bytes.get(1..).unwrap_or_default());
    let has_exponent =
        pairs.fold(false, |any, (a, b)| any | (a.is_ascii_digit() & (b | 32 == b'e')));
    (has_exponent || bytes.chunks_exact(20).any(|run| run.iter().all(u8::is_ascii_digit)))
        && huge(text).next().is_some()
}

fn huge(text: &str) -> impl Iterator<Item = Range<usize>> {
    numbers(text).filter(|range| {
        let number = &text[range.clone()];
        (number.len() > 38 || number.contains(['e', 'E']))
            && number.parse().is_ok_and(f32::is_infinite)
    })
}

/// serde makes infinity of such a number. Putting `true` in its place shows what reads it.
pub(super) fn too_large_for_f32(text: &str, parse: Parse<'_>) -> Option<(String, Reason)> {
    let found = huge(text).take(MOST_SINGLY.max(MOST_TEXT / text.len())).find_map(|range| {
        let probed = [&text[..range.start], "true", &text[range.end..]].concat();
        let failure = parse(&probed).err().filter(|failure| failure.expected() == Some("f32"))?;
        Some((failure.located_in(&probed), too_large_a_number()))
    });
    found.or_else(|| parse(text).err().map(|failure| (String::new(), failure.plain_reason())))
}
