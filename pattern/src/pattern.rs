use std::cmp::Reverse;

use regex::Regex;

use crate::{SyntaxError, fail};

/// A parsed path or host pattern.
#[derive(Clone, Debug)]
pub struct Pattern {
    pub(crate) text: String,
    pub(crate) segments: Vec<Segment>,
    pub(crate) variables: Vec<String>,
    /// The text without its variable names.
    pub(crate) outline: String,
    pub(crate) score: usize,
    pub(crate) length: usize,
    pub(crate) constrained: usize,
}

/// What stands between two separators.
#[derive(Clone, Debug)]
pub enum Segment {
    /// Exactly this text, after decoding.
    Literal(String),
    /// `{name}`.
    Variable,
    /// `*`.
    Star,
    /// `{name:regex}`, or any mix of text, wildcards and variables.
    Regex {
        /// Matches the whole segment.
        regex: Regex,
        /// The regex's group for each variable.
        groups: Vec<usize>,
        /// Whether it is one variable and nothing else.
        whole: bool,
    },
    /// `**` or `{*name}`: any number of segments.
    Many {
        /// Whether it is a variable.
        named: bool,
    },
}

impl Segment {
    /// How many variables it holds.
    pub fn variable_count(&self) -> usize {
        match self {
            Self::Variable | Self::Many { named: true } => 1,
            Self::Regex { groups, .. } => groups.len(),
            Self::Literal(_) | Self::Star | Self::Many { named: false } => 0,
        }
    }
}

/// Orders patterns: the smaller is the more specific.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Specificity {
    open_ended: Option<Reverse<usize>>,
    score: usize,
    length: Reverse<usize>,
    constrained: Reverse<usize>,
}

impl Pattern {
    /// The pattern as written, with its leading slash.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The segments, left to right.
    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// The names of the variables, left to right.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// A path and its host give their variables to the same parameters, so no name is in both.
    pub fn check_beside_host(&self, host: &Self) -> Result<(), SyntaxError> {
        match self.variables.iter().find(|name| host.variables.contains(name)) {
            Some(name) => {
                fail(format!("the variable `{name}` is in both the path and the host; rename one"))
            }
            None => Ok(()),
        }
    }

    /// Equal for two patterns that differ only in the names of their variables.
    pub fn outline(&self) -> &str {
        &self.outline
    }

    /// Whether it matches exactly one path.
    pub fn is_literal(&self) -> bool {
        self.segments.iter().all(|segment| matches!(segment, Segment::Literal(_)))
    }

    /// Whether it holds `**` or `{*name}`.
    pub fn is_open_ended(&self) -> bool {
        self.segments.iter().any(|segment| matches!(segment, Segment::Many { .. }))
    }

    /// Its rank among patterns that match the same path.
    pub fn specificity(&self) -> Specificity {
        Specificity {
            open_ended: self.is_open_ended().then_some(Reverse(self.length)),
            score: self.score,
            length: Reverse(self.length),
            constrained: Reverse(self.constrained),
        }
    }
}
