//! The parsed messages of all languages.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fluent_bundle::{FluentArgs, FluentResource, FluentValue, concurrent::FluentBundle};
use unic_langid::LanguageIdentifier;

/// The default language's place.
pub(super) const DEFAULT: usize = 0;

#[derive(Default)]
pub(crate) struct Catalog {
    languages: Vec<Language>,
}

struct Language {
    tag: String,
    bundle: FluentBundle<FluentResource>,
}

impl Catalog {
    /// Gives the mistakes in the text.
    pub(super) fn add(&mut self, language: &str, source: &str, origin: &str) -> Vec<String> {
        // The parser lets other characters pass in a subtag of four, and the tag goes into headers.
        let is_plain = language.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
        let id = language.parse::<LanguageIdentifier>().ok().filter(|_| is_plain);
        let Some(id) = id
            .filter(|id| (2..=3).contains(&id.language.as_str().len()) && !id.language.is_empty())
        else {
            return vec![format!(
                "{origin}: `{language}` is no language tag; write it like en or pt-BR"
            )];
        };
        let tag = id.to_string();
        let at = self.languages.iter().position(|own| own.tag == tag).unwrap_or_else(|| {
            let mut bundle = FluentBundle::new_concurrent(vec![id]);
            // The marks would reach JSON and logs, where nothing hides them.
            bundle.set_use_isolating(false);
            let _ = bundle.add_function("NUMBER", number);
            self.languages.push(Language { tag, bundle });
            self.languages.len() - 1
        });
        let source =
            source.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let (resource, errors) = match FluentResource::try_new(parsable(source)) {
            Ok(resource) => (resource, Vec::new()),
            Err(both) => both,
        };
        let malformed = errors.iter().map(|error| {
            let before = resource.source().bytes().take(error.pos.start);
            let line = 1 + before.filter(|byte| *byte == b'\n').count();
            format!("{origin}: line {line} is malformed: {error}")
        });
        let mut mistakes: Vec<_> = malformed.collect();
        let repeated = self.languages[at].bundle.add_resource(resource).err().unwrap_or_default();
        mistakes.extend(repeated.iter().map(|error| format!("{origin}: {error}; keep one")));
        mistakes
    }

    pub(super) fn tag(&self, language: usize) -> &str {
        self.languages.get(language).map_or("en", |language| &language.tag)
    }

    /// The language for a tag: itself, or a wider one (`de` for `de-CH`), or a sibling (`pt-BR` for `pt`).
    pub(super) fn find(&self, tag: &str) -> Option<usize> {
        let tag = tag.get(..tag.len().min(64))?.trim().replace('_', "-");
        let position =
            |test: &dyn Fn(&str) -> bool| self.languages.iter().position(|own| test(&own.tag));
        let named = |tag: &str| position(&|own| own.eq_ignore_ascii_case(tag));
        wider(&tag)
            .find_map(named)
            .or_else(|| position(&|own| primary(own).eq_ignore_ascii_case(primary(&tag))))
    }

    /// The language, and the wider ones that there are.
    pub(super) fn family(&self, language: usize) -> impl Iterator<Item = usize> {
        wider(self.tag(language))
            .filter_map(|tag| self.languages.iter().position(|own| own.tag == tag))
    }

    /// `key` may end in `.attribute`. The flag is false if the text needs more than these arguments.
    pub(super) fn text(
        &self,
        language: usize,
        key: &str,
        arguments: &FluentArgs<'_>,
    ) -> Option<(String, bool)> {
        let bundle = &self.languages.get(language)?.bundle;
        let pattern = match key.split_once('.') {
            Some((key, attribute)) => bundle.get_message(key)?.get_attribute(attribute)?.value(),
            None => bundle.get_message(key)?.value()?,
        };
        let mut errors = Vec::new();
        // fluent-bundle 0.16 panics if a message passes its limit of 100 placeables inside `{{ }}`.
        let format = || bundle.format_pattern(pattern, Some(arguments), &mut errors);
        let Ok(text) = catch_unwind(AssertUnwindSafe(format)) else {
            let language = self.tag(language);
            tracing::error!(key, language, "the message cannot be formatted; simplify it");
            return None;
        };
        Some((text.into_owned(), errors.is_empty()))
    }
}

pub(super) fn primary(tag: &str) -> &str {
    tag.split('-').next().unwrap_or(tag)
}

fn wider(tag: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(tag), |tag| Some(tag.rsplit_once('-')?.0))
}

/// A number, which plural rules can choose by, if that loses nothing of the text.
pub(super) fn argument(text: String) -> FluentValue<'static> {
    match text.parse::<f64>() {
        Ok(number) if number.is_finite() && number.to_string() == text => number.into(),
        _ => text.into(),
    }
}

/// Fluent's `NUMBER`, with no more digits than its plural rules can hold. It panics at more.
fn number<'a>(positional: &[FluentValue<'a>], named: &FluentArgs<'_>) -> FluentValue<'a> {
    const MOST_DIGITS: usize = u64::MAX.ilog10() as usize;
    let mut value = fluent_bundle::builtins::NUMBER(positional, named);
    if let FluentValue::Number(number) = &mut value
        && let Some(digits) = &mut number.options.minimum_fraction_digits
    {
        *digits = MOST_DIGITS.min(*digits);
    }
    value
}

/// fluent-syntax 0.12 panics at a short escape before a character of several bytes, as in
/// `{ "\u00é" }`. So where a copy with `?` for those characters is malformed, it stands in.
fn parsable(source: String) -> String {
    let (mut previous, mut is_escape) = (' ', false);
    let safe = source.chars().map(|next| {
        let safe = if is_escape && !next.is_ascii() { '?' } else { next };
        is_escape =
            previous == '\\' && matches!(next, 'u' | 'U') || is_escape && next.is_ascii_hexdigit();
        previous = next;
        safe
    });
    let safe: String = safe.collect();
    if safe != source && FluentResource::try_new(safe.clone()).is_err() { safe } else { source }
}
