//! An article's name in a URL.

use std::collections::HashSet;

/// `/api/articles/feed` would hide an article of this slug.
const RESERVED: &str = "feed";

/// The title's words in lower case, joined by hyphens.
pub fn slug_stem(title: &str) -> String {
    let title = title.to_lowercase();
    let words: Vec<_> =
        title.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    if words.is_empty() { "article".into() } else { words.join("-") }
}

/// The first of `stem`, `stem-2`, `stem-3`, … that is free.
pub fn free_slug(stem: &str, taken: &HashSet<String>) -> String {
    let mut slug = stem.to_owned();
    let mut number = 1;
    while slug == RESERVED || taken.contains(&slug) {
        number += 1;
        slug = format!("{stem}-{number}");
    }
    slug
}
