//! The query and the form, decoded.

use std::{borrow::Cow, collections::HashSet, fmt, ops::Range};

use axum::http::StatusCode;
use encoding_rs::{Encoding, UTF_8};
use percent_encoding::percent_decode;

use super::{Exchange, Limits};
use crate::error::Problem;

/// The values of the query and the form, as binding will see them. Changes reach
/// `#[request_param]` parameters, and not axum's own `Query` and `Form`, which read the raw request.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// struct SmallPages;
///
/// impl Interceptor for SmallPages {
///     async fn pre_handle(&self, exchange: &mut Exchange) -> Result<Flow, Exception> {
///         let parameters = exchange.parameters().await?;
///         if parameters.get("size") == Some("all") {
///             parameters.set("size", "100");
///         }
///         Ok(Flow::Continue)
///     }
/// }
/// ```
#[derive(Clone, Default)]
pub struct Parameters {
    text: String,
    pairs: Vec<Pair>,
    pub(crate) loaded: Loaded,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Loaded {
    #[default]
    Nothing,
    Query,
    QueryAndForm,
}

#[derive(Clone)]
struct Pair {
    name_start: usize,
    value: Range<usize>,
    marks: Marks,
}

/// What decoding noticed about a value. It matters only if the value is bound.
#[derive(Clone, Copy, Default)]
pub(crate) struct Marks {
    pub(crate) malformed: bool,
    pub(crate) had_plus: bool,
    /// A value that an interceptor added is from neither.
    pub(crate) from_query: bool,
    pub(crate) from_form: bool,
}

impl Parameters {
    /// The first value of this name.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.iter().find(|(own, _)| *own == name).map(|(_, value)| value)
    }

    /// Every name and value, in the order sent. A form's value has replaced the query's.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.marked().map(|(name, value, _)| (name, value))
    }

    /// Replaces all values of this name.
    pub fn set(&mut self, name: &str, value: &str) {
        // What stands in for a form's value is as private as that was.
        let from_form =
            self.marked().any(|(own, _, marks)| marks.from_form && bare(own) == bare(name));
        self.remove(name);
        self.push(name, value, Marks { from_form, ..Marks::default() });
    }

    /// Adds a value beside any that the name has.
    pub fn append(&mut self, name: &str, value: &str) {
        self.push(name, value, Marks::default());
    }

    /// Removes all values of this name.
    pub fn remove(&mut self, name: &str) {
        let text = &self.text;
        self.pairs.retain(|pair| bare(&text[pair.name_start..pair.value.start]) != bare(name));
    }

    #[inline]
    pub(crate) fn marked(&self) -> impl Iterator<Item = (&str, &str, Marks)> {
        self.pairs.iter().map(|Pair { name_start, value, marks }| {
            (&self.text[*name_start..value.start], &self.text[value.clone()], *marks)
        })
    }

    pub(crate) fn push(&mut self, name: &str, value: &str, marks: Marks) {
        let name_start = self.text.len();
        self.text.extend([name, value]);
        self.pairs.push(Pair {
            name_start,
            value: name_start + name.len()..self.text.len(),
            marks,
        });
    }

    /// Checks the pair that was added last.
    pub(crate) fn within(&self, limits: &Limits) -> Result<(), Problem> {
        let Some(last) = self.pairs.last() else { return Ok(()) };
        let refuse = |detail| Err(Problem::new(StatusCode::BAD_REQUEST).detail(detail));
        if self.pairs.len() > limits.parameters {
            return refuse(format!(
                "there are more parameters than the limit of {}",
                limits.parameters
            ));
        }
        let name = &self.text.as_bytes()[last.name_start..last.value.start];
        let levels = || name.iter().filter(|byte| matches!(byte, b'.' | b'[')).count();
        if name.len() > limits.nesting && levels() > limits.nesting {
            return refuse(format!(
                "a parameter is nested deeper than the limit of {}",
                limits.nesting
            ));
        }
        Ok(())
    }

    /// Adds URL-encoded pairs. `form` is the charset of a form; a query is always UTF-8.
    pub(crate) fn parse(
        &mut self,
        input: &[u8],
        form: Option<&'static Encoding>,
        limits: &Limits,
    ) -> Result<(), Problem> {
        self.text.reserve(input.len());
        let charset = form.unwrap_or(UTF_8);
        for pair in input.split(|&byte| byte == b'&').filter(|pair| !pair.is_empty()) {
            let equals = pair.iter().position(|&byte| byte == b'=');
            let (name, value) = equals.map_or((pair, &[][..]), |at| (&pair[..at], &pair[at + 1..]));
            let name_start = self.text.len();
            let malformed_name = self.decode(name, charset).malformed;
            let value_start = self.text.len();
            let mut marks = self.decode(value, charset);
            marks.malformed |= malformed_name;
            (marks.from_query, marks.from_form) = (form.is_none(), form.is_some());
            self.pairs.push(Pair { name_start, value: value_start..self.text.len(), marks });
            self.within(limits)?;
        }
        Ok(())
    }

    fn decode(&mut self, raw: &[u8], charset: &'static Encoding) -> Marks {
        if !raw.iter().any(|byte| matches!(byte, b'%' | b'+' | 0x1b | 0x80..)) {
            self.text.push_str(str::from_utf8(raw).unwrap_or_default());
            return Marks::default();
        }
        let had_plus = raw.contains(&b'+');
        let spaced: Cow<'_, [u8]> = match had_plus {
            true => raw.iter().map(|&byte| if byte == b'+' { b' ' } else { byte }).collect(),
            false => raw.into(),
        };
        let bytes = Cow::from(percent_decode(&spaced));
        let (text, malformed) = charset.decode_without_bom_handling(&bytes);
        self.text.push_str(&text);
        Marks { malformed, had_plus, ..Marks::default() }
    }

    pub(crate) fn len(&self) -> usize {
        self.pairs.len()
    }

    /// Drops each of the first `older` pairs whose name a later one has.
    pub(crate) fn supersede(&mut self, older: usize) {
        if older == 0 {
            return;
        }
        let text = &self.text;
        let name = |pair: &Pair| bare(&text[pair.name_start..pair.value.start]);
        let newer: HashSet<&str> = self.pairs[older..].iter().map(name).collect();
        let mut seen = 0;
        self.pairs.retain(|pair| {
            seen += 1;
            seen > older || !newer.contains(name(pair))
        });
    }
}

fn bare(name: &str) -> &str {
    name.strip_suffix("[]").unwrap_or(name)
}

/// Shows the names alone: a value may be a password.
impl fmt::Debug for Parameters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter().map(|(name, _)| name)).finish()
    }
}

impl Exchange {
    pub(crate) fn load_query(&mut self) -> Result<(), Problem> {
        if self.carried.parameters.loaded == Loaded::Nothing {
            let mut parameters = Parameters { loaded: Loaded::Query, ..Parameters::default() };
            let query = self.head.uri.query().unwrap_or_default();
            parameters.parse(query.as_bytes(), None, &self.settings().limits)?;
            self.carried.parameters = parameters;
        }
        Ok(())
    }
}
