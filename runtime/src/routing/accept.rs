//! The `Accept` header.

use std::cmp::Reverse;

use axum::http::{HeaderMap, header::ACCEPT};
use axum_mvc_pattern::MediaRange;
use mime::{Mime, Name};

use crate::binding::parse_media_type;

const MOST: usize = 50;
/// The specificity of a type with no wildcard and no parameter.
const CONCRETE: usize = 3;

pub(super) struct Accepted {
    pub(super) range: Mime,
    /// In thousandths.
    pub(super) quality: u16,
}

/// The ranges, most wanted first. One that is malformed is skipped; too many make it empty.
pub(super) fn parse(headers: &HeaderMap) -> Vec<Accepted> {
    let lines = headers.get_all(ACCEPT).iter();
    let entries: Vec<&[u8]> = lines
        .flat_map(|line| split(line.as_bytes()))
        .map(<[u8]>::trim_ascii)
        .filter(|entry| !entry.is_empty())
        .take(MOST + 1)
        .collect();
    let mut accepted = match entries.len() {
        0 => vec![Accepted { range: mime::STAR_STAR, quality: 1000 }],
        1..=MOST => entries.into_iter().filter_map(entry).collect(),
        _ => Vec::new(),
    };
    accepted.sort_by_key(|entry| Reverse((entry.quality, specificity(&entry.range))));
    accepted
}

/// The range that gives a type its quality, with its place: the most specific that holds it.
///
/// A range with a parameter that the type lacks asks for a variant of it. Clients add `charset`
/// freely, so that is as good as asking for the type; but refusing a variant refuses nothing else.
pub(super) fn nearest<'a>(accepted: &'a [Accepted], media: &Mime) -> Option<(usize, &'a Accepted)> {
    let holding = accepted.iter().enumerate().filter(|(_, entry)| {
        includes(&entry.range, media) && (entry.quality > 0 || !is_variant(&entry.range, media))
    });
    holding.min_by_key(|(_, Accepted { range, .. })| {
        let exact = (!is_variant(range, media)).then(|| parameters(range).count());
        Reverse((specificity(range).min(CONCRETE), exact))
    })
}

pub(super) fn is_variant(range: &Mime, media: &Mime) -> bool {
    parameters(range).any(|(name, _)| media.get_param(name.as_str()).is_none())
}

fn parameters(range: &Mime) -> impl Iterator<Item = (Name<'_>, Name<'_>)> {
    range.params().filter(|(name, _)| *name != "q")
}

/// At the commas that are outside quotes.
fn split(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let (mut quoted, mut escaped) = (false, false);
    line.split(move |&byte| {
        quoted ^= byte == b'"' && !escaped;
        escaped = quoted && !escaped && byte == b'\\';
        byte == b',' && !quoted
    })
}

fn entry(bytes: &[u8]) -> Option<Accepted> {
    let text = str::from_utf8(bytes).ok()?;
    // Java's HTTP client writes `*; q=.2`.
    let range = match text.strip_prefix('*').filter(|rest| !rest.starts_with('/')) {
        Some(rest) => parse_media_type(&format!("*/*{rest}"))?,
        None => parse_media_type(text)?,
    };
    let quality =
        range.get_param("q").map_or(Some(1.0), |quality| quality.as_str().parse::<f32>().ok())?;
    // However small a quality is, only zero refuses.
    let thousandths = ((quality * 1000.0).round() as u16).max(u16::from(quality > 0.0));
    (MediaRange::is_well_formed(&range) && (0.0..=1.0).contains(&quality))
        .then_some(Accepted { range, quality: thousandths })
}

pub(super) fn specificity(range: &Mime) -> usize {
    match (range.type_(), range.subtype()) {
        (mime::STAR, _) => 0,
        (_, mime::STAR) => 1 + usize::from(range.suffix().is_some()),
        _ => CONCRETE + parameters(range).count(),
    }
}

/// Whether every type in `narrow` is in `wide`. A parameter counts only where both have it.
pub(super) fn includes(wide: &Mime, narrow: &Mime) -> bool {
    let types = match (wide.type_(), wide.subtype()) {
        (mime::STAR, _) => true,
        (kind, mime::STAR) => {
            kind == narrow.type_()
                && wide.suffix().is_none_or(|suffix| narrow.suffix() == Some(suffix))
        }
        _ => wide.essence_str() == narrow.essence_str(),
    };
    types
        && parameters(wide).all(|(name, value)| {
            narrow
                .get_param(name.as_str())
                .is_none_or(|other| other.as_str().eq_ignore_ascii_case(value.as_str()))
        })
}
