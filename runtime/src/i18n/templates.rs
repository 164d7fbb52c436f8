//! `t` and `locale` in templates.

use std::sync::Arc;

use fluent_bundle::FluentArgs;
use minijinja::{Error, Value, value::Kwargs};
use regex::Regex;

use super::{
    Locale,
    catalog::{Catalog, DEFAULT, argument},
};
use crate::view::{RequestGlobals, Views};

pub(super) fn globals(locale: Locale) -> RequestGlobals {
    RequestGlobals(Arc::new(move || {
        locale.0.count_as_used();
        let (tag, locale) = (Value::from(locale.language()), locale.clone());
        // Its answer is plain text, which the template escapes as it does any other.
        let t = Value::from_function(move |key: &str, variables: Kwargs| {
            let mut arguments = FluentArgs::new();
            for name in variables.args() {
                arguments.set(name, argument(variables.get::<Value>(name)?.to_string()));
            }
            Ok::<_, Error>(locale.0.text(key, &arguments))
        });
        vec![("t", t), ("locale", tag)]
    }))
}

/// A mistake for each `t("key")` whose key the default language lacks.
pub(crate) fn unknown_keys(views: &Views, catalog: &Catalog) -> Vec<String> {
    // Quoted text is matched too, so that what it holds is passed over.
    let call =
        r#"(?s)"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\.\s*\w+|\bt\s*\(\s*["']([^"'\\]*)["']\s*[,)]"#;
    let own =
        r"^\{%[-+]?\s*(?:macro\s+t\s*\(|set\s+t\s*=|(?:from|import)\b.*[\s,]t\s*(?:,|[-+]?%\}))";
    let (Ok(call), Ok(own), false) = (Regex::new(call), Regex::new(own), views.has_global("t"))
    else {
        return Vec::new();
    };
    let (tags, mut mistakes) = (views.tags_with("t"), Vec::new());
    let with_own: Vec<_> =
        tags.iter().filter(|(_, tag)| own.is_match(tag)).map(|(name, _)| name).collect();
    for (template, tag) in tags.iter().filter(|(template, _)| !with_own.contains(&template)) {
        let keys = call.captures_iter(tag).filter_map(|found| Some(found.get(1)?.as_str()));
        for key in keys.filter(|key| catalog.text(DEFAULT, key, &FluentArgs::new()).is_none()) {
            mistakes.push(format!(
                "the template `{template}` uses the message `{key}`, which the default language `{}` lacks; add it there",
                catalog.tag(DEFAULT)
            ));
        }
    }
    mistakes
}
