//! The `Accept` header.

use axum::http::{HeaderMap, header::ACCEPT};
use mime::Mime;

use crate::binding::parse_media_type;

const MOST: usize = 50;

pub(super) struct Accepted {
    pub(super) range: Mime,
    /// In thousandths.
    pub(super) quality: u16,
}

/// The ranges, most wanted first. One that is malformed is skipped; too many make it empty.
pub(super) fn parse(headers: &HeaderMap) -> Vec<Accepted> {
    let lines = headers.get_all(ACCEPT).iter().map(|line| line.to_str().unwrap_or("?"));
    let entries: Vec<&str> = lines
        .flat_map(split)
        .map(str::trim)
        .filter(|entry| !entry.is_empty())
        .take(MOST + 1)
        .collect();
    let mut accepted = match entries.len() {
        0 => vec![Accepted { range: mime::STAR_STAR, quality: 1000 }],
        1..=MOST => entries.into_iter().filter_map(entry).collect(),
        _ => Vec::new(),
    };
    accepted.sort_by_key(|entry| std::cmp::Reverse((entry.quality, specificity(&entry.range))));
    accepted
}

/// At the commas that are outside quotes.
fn split(line: &str) -> impl Iterator<Item = &str> {
    let mut quoted = false;
    line.split(move |c| {
        quoted ^= c == '"';
        c == ',' && !quoted
    })
}

fn entry(text: &str) -> Option<Accepted> {
    // Java's HTTP client writes `*; q=.2`.
    let range = match text.strip_prefix('*').filter(|rest| !rest.starts_with('/')) {
        Some(rest) => parse_media_type(&format!("*/*{rest}"))?,
        None => parse_media_type(text)?,
    };
    let quality =
        range.get_param("q").map_or(Some(1.0), |quality| quality.as_str().parse::<f32>().ok())?;
    (0.0..=1.0)
        .contains(&quality)
        .then(|| Accepted { range, quality: (quality * 1000.0).ceil() as u16 })
}

pub(super) fn specificity(range: &Mime) -> usize {
    let parameters = range.params().filter(|(name, _)| *name != "q").count();
    match (range.type_(), range.subtype()) {
        (mime::STAR, _) => 0,
        (_, mime::STAR) => 1 + usize::from(range.suffix().is_some()),
        _ => 3 + parameters,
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
        && wide.params().filter(|(name, _)| *name != "q").all(|(name, value)| {
            narrow
                .get_param(name.as_str())
                .is_none_or(|other| other.as_str().eq_ignore_ascii_case(value.as_str()))
        })
}
