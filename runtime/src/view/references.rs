//! The templates and filters that a template names, which MiniJinja looks up only as it renders.

use minijinja::{Environment, context};
use regex::Regex;

pub(super) const TEXT: &str = r#""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'"#;

struct Scanner {
    /// Comments and raw blocks too, so that what they hold is passed over.
    tag: Regex,
    template: Regex,
    /// Quoted text too, for the same reason.
    filter: Regex,
}

impl Scanner {
    fn new() -> Result<Self, regex::Error> {
        // Around these two words, MiniJinja allows ASCII's white space alone.
        let bare = |word| format!(r"\{{%[-+]?[ \t\n\f\r]*{word}[ \t\n\f\r]*[-+]?%\}}");
        let raw = format!("{}.*?{}", bare("raw"), bare("endraw"));
        let inside = format!("(?:{TEXT}|[^\"'])*?");
        Ok(Self {
            tag: Regex::new(&format!(
                r"(?s)\{{#.*?#\}}|{raw}|(\{{\{{{inside}\}}\}}|\{{%{inside}%\}})"
            ))?,
            template: Regex::new(
                r#"^\{%[-+]?\s*(?:extends|include|import|from)\s+["']([^"']+)["']\s*(?:[-+]?%\}|as\b|import\b)"#,
            )?,
            filter: Regex::new(&format!(r"(?s){TEXT}|\|\s*(\w+(?:\.\w+)*)"))?,
        })
    }
}

/// A mistake for each name that the environment lacks.
pub(super) fn missing(environment: &Environment<'_>) -> Vec<String> {
    let mut mistakes = Vec::new();
    let lacks_filter = |name: &str| {
        let known = environment
            .render_str("{% if name is filter %}{% else %}no{% endif %}{{ 1 }}", context! { name });
        // Under other delimiters this is plain text, and so is what looks like a filter.
        known.is_ok_and(|answer| answer == "no1")
    };
    let Ok(scanner) = Scanner::new() else { return mistakes };
    for (name, template) in environment.templates() {
        let source = template.source();
        for tag in groups(&scanner.tag, source) {
            for used in groups(&scanner.template, tag)
                .filter(|used| environment.get_template(used).is_err())
            {
                mistakes.push(format!(
                    "the template `{name}` uses `{used}`, which is not among the views; add it"
                ));
            }
            // A template may ask whether a filter exists before it uses it.
            for used in groups(&scanner.filter, tag)
                .filter(|used| lacks_filter(used) && !source.contains("is filter"))
            {
                mistakes.push(format!("the template `{name}` uses the filter `{used}`, which is unknown; correct it, or add it with Views::configure"));
            }
        }
    }
    mistakes
}

/// Each tag that has this word in it, with its template's name.
pub(super) fn tags_with(environment: &Environment<'_>, word: &str) -> Vec<(String, String)> {
    let (mut found, scanner) = (Vec::new(), std::cell::LazyCell::new(Scanner::new));
    for (name, template) in environment.templates() {
        if template.source().contains(word)
            && let Ok(scanner) = &*scanner
        {
            let tags = groups(&scanner.tag, template.source()).filter(|tag| tag.contains(word));
            found.extend(tags.map(|tag| (name.to_owned(), tag.to_owned())));
        }
    }
    found
}

fn groups<'a>(regex: &Regex, text: &'a str) -> impl Iterator<Item = &'a str> {
    regex.captures_iter(text).filter_map(|found| Some(found.get(1)?.as_str()))
}
