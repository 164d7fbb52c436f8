//! Writing a handler's values into a path and a query.

use axum_mvc_pattern::{Condition, Filled, Pattern, Unfit};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, PercentEncode, utf8_percent_encode};

use super::{Link, Value};
use crate::{binding::Named, error::Source};

const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// axum matches a literal segment by its bytes, so what may stand in a path stays as it is.
const NOT_IN_PATHS: &AsciiSet = &percent_encoding::CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'#')
    .add(b'%')
    .add(b'<')
    .add(b'>')
    .add(b'\\')
    .add(b'`');

/// The `http` crate's limit.
const LONGEST: usize = u16::MAX as usize - 1;

pub(super) fn encoded(text: &str) -> PercentEncode<'_> {
    utf8_percent_encode(text, RESERVED)
}

pub(crate) fn add_pair(query: &mut String, name: &str, text: &str) {
    query.extend((!query.is_empty()).then_some("&"));
    query.extend(encoded(name).chain(["="]).chain(encoded(text)));
}

/// The value replaces a bare name, which stands there only to meet a `params` condition.
pub(super) fn with_query(link: &str, name: &str, value: &Value) -> Result<String, String> {
    let pairs = value.pairs(name, false);
    let (path, earlier) = link.split_once('?').unwrap_or((link, ""));
    let bare = encoded(name).to_string();
    let kept = earlier.split('&').filter(|pair| pairs.is_empty() || *pair != bare);
    let mut query = kept.collect::<Vec<_>>().join("&");
    pairs.iter().for_each(|(name, text)| add_pair(&mut query, name, text));
    joined(path.to_owned(), &query).ok_or_else(|| "makes it longer than a URL can be".to_owned())
}

fn joined(path: String, query: &str) -> Option<String> {
    let whole = if query.is_empty() { path } else { path + "?" + query };
    Some(whole).filter(|whole| whole.len() <= LONGEST)
}

/// The values for one link.
#[derive(Default)]
pub(crate) struct Url {
    variables: Vec<(String, String)>,
    /// Each with the path variable that it belongs to, if it names one.
    matrix: Vec<(Option<&'static str>, String, String)>,
    query: Vec<(String, String)>,
    /// The first thing that went wrong.
    error: Option<String>,
}

impl Url {
    /// The names and texts for a value. A path variable has one text, so a list is joined.
    pub(crate) fn pairs(
        name: &str,
        named: &Named,
        value: &Value,
        indexed: bool,
    ) -> Result<Vec<(String, String)>, String> {
        let pairs = value.pairs(name, indexed);
        match (named.source, value) {
            (Source::Path, Value::List(_)) if pairs.iter().all(|(own, _)| own == name) => {
                let texts: Vec<String> = pairs.into_iter().map(|(_, text)| text).collect();
                Ok(vec![(name.to_owned(), texts.join(named.split.unwrap_or(",")))])
            }
            (Source::Path, Value::List(_) | Value::Fields(_)) => {
                Err("is more than a path variable can hold".to_owned())
            }
            _ => Ok(pairs),
        }
    }

    pub(crate) fn add(
        &mut self,
        name: &str,
        named: &Named,
        pairs: Result<Vec<(String, String)>, String>,
    ) {
        match (pairs, named.source) {
            (Err(cause), _) => drop(self.error.get_or_insert(format!("`{name}` {cause}"))),
            (Ok(pairs), Source::Path) => self.variables.extend(pairs),
            (Ok(pairs), Source::Matrix) => {
                self.matrix.extend(pairs.into_iter().map(|(name, text)| (named.of, name, text)));
            }
            (Ok(pairs), _) => self.query.extend(pairs),
        }
    }

    pub(crate) fn finish(&self, handler: &str, paths: &[Pattern], params: &[Condition]) -> Link {
        let whole = || {
            self.error.clone().map_or(Ok(()), Err)?;
            joined(self.path(paths)?, &self.query(params)?).ok_or_else(|| self.too_long())
        };
        Link::new(whole().map_err(|cause| format!("a link to `{handler}` cannot be made: {cause}")))
    }

    fn too_long(&self) -> String {
        let matrix = self.matrix.iter().map(|(_, name, text)| (name, text));
        let all = self.variables.iter().chain(&self.query).map(|(name, text)| (name, text));
        let longest = all.chain(matrix).max_by_key(|(_, text)| text.len());
        format!("`{}` makes it longer than a URL can be", longest.map_or("", |(name, _)| name))
    }

    fn variable(&self, name: &str) -> Option<&str> {
        self.variables.iter().find(|(own, _)| own == name).map(|(_, text)| &**text)
    }

    /// The first path that has exactly the variables given, and takes their values.
    fn path(&self, paths: &[Pattern]) -> Result<String, String> {
        let has_all = |path: &&Pattern| {
            self.variables.iter().all(|(name, _)| path.variables().contains(name))
        };
        let mut first_error = None;
        for path in paths.iter().filter(has_all) {
            if path.variables().len() == self.variables.len() {
                match self.write(path) {
                    Ok(written) => return Ok(written),
                    Err(error) => drop(first_error.get_or_insert(error)),
                }
            }
        }
        let mut wanted = paths.iter().filter(has_all).flat_map(Pattern::variables);
        Err(first_error.unwrap_or_else(|| {
            match wanted.find(|name| self.variable(name).is_none()) {
                Some(name) => format!("`{name}` has no value"),
                None if paths.is_empty() => {
                    "its path has a wildcard; make that a variable".to_owned()
                }
                None => "none of its paths has all the variables that were given".to_owned(),
            }
        }))
    }

    fn write(&self, path: &Pattern) -> Result<String, String> {
        let segments = path.fill(|name| self.variable(name).unwrap_or_default()).map_err(
            |Unfit { variable, cause }| format!("`{variable}` {cause}, in `{}`", path.as_str()),
        )?;
        let mut written: Vec<String> = segments.iter().map(encoded_segment).collect();
        for (of, name, text) in &self.matrix {
            let is_owner = |segment: &Filled<'_>| {
                segment.variable.is_some() && (of.is_none() || *of == segment.variable)
            };
            let at = segments.iter().rposition(is_owner).ok_or_else(|| {
                format!("`{name}` has no segment to stand in, in `{}`", path.as_str())
            })?;
            written[at] += &format!(";{}={}", encoded(name), encoded(text));
        }
        Ok(format!("/{}", written.join("/")))
    }

    /// With what the mapping's `params` ask for.
    fn query(&self, params: &[Condition]) -> Result<String, String> {
        let mut query = String::new();
        self.query.iter().for_each(|(name, text)| add_pair(&mut query, name, text));
        for condition @ Condition { name, value, negated } in params {
            let mut given = self.query.iter().filter(|(own, _)| own == name).peekable();
            let is_absent = given.peek().is_none();
            if given.any(|(_, text)| value.as_ref().is_none_or(|value| value == text) == *negated) {
                return Err(format!("`{name}` does not meet the condition `{condition}`"));
            }
            match value {
                _ if *negated || !is_absent => {}
                Some(value) => add_pair(&mut query, name, value),
                None => query
                    .extend((!query.is_empty()).then_some("&").into_iter().chain(encoded(name))),
            }
        }
        Ok(query)
    }
}

fn encoded_segment(segment: &Filled<'_>) -> String {
    let set = if segment.variable.is_some() { RESERVED } else { NOT_IN_PATHS };
    utf8_percent_encode(&segment.text, set).to_string()
}
