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
    name: Range<usize>,
    value: Range<usize>,
    marks: Marks,
}

/// What decoding noticed about a value. It matters only if the value is bound.
#[derive(Clone, Copy, Default)]
pub(crate) struct Marks {
    pub(crate) malformed: bool,
    pub(crate) had_plus: bool,
    /// The name came with no `=`.
    pub(crate) bare: bool,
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
        self.pairs.retain(|pair| bare(&text[pair.name.clone()]) != bare(name));
    }

    #[inline]
    pub(crate) fn marked(&self) -> impl Iterator<Item = (&str, &str, Marks)> {
        self.pairs.iter().map(|Pair { name, value, marks }| {
            (&self.text[name.clone()], &self.text[value.clone()], *marks)
        })
    }

    /// The value of this name, if no other pair's name so much as starts with it.
    pub(crate) fn sole(&self, name: &str) -> Option<(&str, Marks)> {
        let (name, mut found) = (name.as_bytes(), None);
        for pair in &self.pairs {
            let own = &self.text.as_bytes()[pair.name.clone()];
            let alike = own.first() == name.first() && own.starts_with(name);
            if alike && (own.len() > name.len() || found.replace(pair).is_some()) {
                return None;
            }
        }
        found.map(|pair| (&self.text[pair.value.clone()], pair.marks))
    }

    pub(crate) fn push(&mut self, name: &str, value: &str, marks: Marks) {
        let (name, value) = (self.keep(name), self.keep(value));
        self.pairs.push(Pair { name, value, marks });
    }

    #[inline]
    fn keep(&mut self, text: &str) -> Range<usize> {
        self.text.push_str(text);
        self.text.len() - text.len()..self.text.len()
    }

    /// Checks the pair that was added last.
    #[inline]
    pub(crate) fn within(&self, limits: &Limits) -> Result<(), Problem> {
        let Some(last) = self.pairs.last() else { return Ok(()) };
        let refuse = |detail| Err(Problem::new(StatusCode::BAD_REQUEST).standard_detail(detail));
        if self.pairs.len() > limits.parameters {
            return refuse(format!(
                "there are more parameters than the limit of {}",
                limits.parameters
            ));
        }
        let name = &self.text.as_bytes()[last.name.clone()];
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
        // A list that doubles as it grows takes up to twice the room, and leaves its old ones behind.
        let count = 1 + input.iter().filter(|byte| **byte == b'&').count();
        self.pairs.reserve_exact(count.min(limits.parameters));
        let copy = str::from_utf8(input).ok().map(|text| self.keep(text).start);
        self.split(input, copy, form, limits)
    }

    /// Most pairs have nothing to decode, and just point into a copy of the input, if `copy` says
    /// where in the text one starts.
    fn split(
        &mut self,
        input: &[u8],
        copy: Option<usize>,
        form: Option<&'static Encoding>,
        limits: &Limits,
    ) -> Result<(), Problem> {
        let marks =
            Marks { from_query: form.is_none(), from_form: form.is_some(), ..Marks::default() };
        let mut start = 0;
        while start < input.len() {
            let (mut end, mut equals, mut coded) = (start, None, false);
            while let Some(byte) = input.get(end).filter(|byte| **byte != b'&') {
                match byte {
                    b'=' => equals = equals.or(Some(end)),
                    // The escape character switches ISO-2022-JP to other letters.
                    b'%' | b'+' | 0x1b | 0x80.. => coded = true,
                    _ => {}
                }
                end += 1;
            }
            if end > start {
                let (name, value) =
                    equals.map_or((start..end, end..end), |at| (start..at, at + 1..end));
                let marks = Marks { bare: equals.is_none(), ..marks };
                let pair = match copy.filter(|_| !coded) {
                    Some(at) => Pair {
                        name: at + name.start..at + name.end,
                        value: at + value.start..at + value.end,
                        marks,
                    },
                    None => self.decode(&input[name], &input[value], form.unwrap_or(UTF_8), marks),
                };
                self.pairs.push(pair);
                self.within(limits)?;
            }
            start = end + 1;
        }
        Ok(())
    }

    fn decode(
        &mut self,
        name: &[u8],
        value: &[u8],
        charset: &'static Encoding,
        mut marks: Marks,
    ) -> Pair {
        marks.had_plus = value.contains(&b'+');
        let [name, value] = [name, value].map(|raw| {
            let spaced: Cow<'_, [u8]> = match raw.contains(&b'+') {
                true => raw.iter().map(|&byte| if byte == b'+' { b' ' } else { byte }).collect(),
                false => raw.into(),
            };
            let bytes = Cow::from(percent_decode(&spaced));
            let (text, malformed) = charset.decode_without_bom_handling(&bytes);
            marks.malformed |= malformed;
            self.keep(&text)
        });
        Pair { name, value, marks }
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
        let name = |pair: &Pair| bare(&text[pair.name.clone()]);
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
    #[inline]
    pub(crate) fn load_query(&mut self) -> Result<(), Problem> {
        if self.data.parameters.loaded == Loaded::Nothing {
            let query = self.head.uri.query().unwrap_or_default();
            let pairs = Vec::with_capacity(query.len().min(4));
            let mut parameters =
                Parameters { text: query.to_owned(), pairs, loaded: Loaded::Query };
            parameters.split(query.as_bytes(), Some(0), None, &self.settings().limits)?;
            self.data.parameters = parameters;
        }
        Ok(())
    }
}
