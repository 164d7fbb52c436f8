//! Finding the calls of `url_for` in a template's tags.

use regex::Regex;

use super::references::TEXT;

/// A call whose route is named by a literal.
pub(super) struct LinkCall<'a> {
    pub(super) route: &'a str,
    /// `None` if some come from a `**map`.
    pub(super) names: Option<Vec<&'a str>>,
}

pub(super) struct Scanner {
    token: Regex,
    definition: Regex,
}

impl Scanner {
    pub(super) fn new() -> Result<Self, regex::Error> {
        Ok(Self {
            token: Regex::new(&format!(r"(?s){TEXT}|\w+|\*\*|[=!<>]=|\S"))?,
            definition: Regex::new(r"^\{%[-+]?\s*(?:macro|set|with|for|import|from)\b")?,
        })
    }

    fn tokens<'a>(&self, tag: &'a str) -> Vec<&'a str> {
        self.token.find_iter(tag).map(|token| token.as_str()).collect()
    }

    /// Whether the tag makes a macro, or sets a variable, named `url_for`.
    pub(super) fn defines(&self, tag: &str) -> bool {
        let is_definition = |three: &[&str]| match *three {
            ["macro", "url_for", _] => true,
            [before, "url_for", after] => before != "." && after != "(",
            _ => false,
        };
        self.definition.is_match(tag) && self.tokens(tag).windows(3).any(is_definition)
    }

    pub(super) fn calls<'a>(&self, tag: &'a str) -> Vec<LinkCall<'a>> {
        let tokens = self.tokens(tag);
        let call_at = |at: usize| match tokens[at..] {
            [before, "url_for", "(", text, "," | ")", ..] if !matches!(before, "." | "|") => {
                let route = text.strip_prefix(['"', '\''])?.strip_suffix(['"', '\''])?;
                Some(LinkCall { route, names: names(&tokens[at + 4..]) })
            }
            _ => None,
        };
        (0..tokens.len()).filter_map(call_at).collect()
    }
}

/// The keywords up to the parenthesis that ends the call.
fn names<'a>(arguments: &[&'a str]) -> Option<Vec<&'a str>> {
    let (mut names, mut depth) = (Vec::new(), 0_usize);
    for at in 0..arguments.len() {
        match arguments[at..] {
            [",", "**", ..] if depth == 0 => return None,
            [",", name, "=", ..] if depth == 0 => names.push(name),
            ["(" | "[" | "{", ..] => depth += 1,
            [")" | "]" | "}", ..] if depth == 0 => break,
            [")" | "]" | "}", ..] => depth -= 1,
            _ => {}
        }
    }
    Some(names)
}
