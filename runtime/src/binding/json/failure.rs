//! One error of serde_json's: where it is, and what it means.

use serde::de::Unexpected;
use serde_json::Value;
use serde_path_to_error::Segment;

use crate::{
    binding::expected::{self, Wanted},
    error::Reason,
};

#[derive(Clone, PartialEq)]
pub(super) enum Step {
    Index(usize),
    Key(String),
}

pub(super) struct Failure {
    pub(super) error: serde_json::Error,
    /// The error's, without its line and column.
    pub(super) message: String,
    pub(super) path: Vec<Step>,
}

impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Self {
        let whole = error.to_string();
        let message = whole.rsplit_once(" at line ").map_or(&*whole, |(message, _)| message);
        Self { message: message.to_owned(), error, path: Vec::new() }
    }
}

impl From<serde_path_to_error::Error<serde_json::Error>> for Failure {
    fn from(error: serde_path_to_error::Error<serde_json::Error>) -> Self {
        let path = error.path().iter().map_while(|segment| match segment {
            Segment::Seq { index } => Some(Step::Index(*index)),
            Segment::Unknown => None,
            other => Some(Step::Key(other.to_string())),
        });
        let mut failure = Self { path: path.collect(), ..error.into_inner().into() };
        let missing = failure.message.strip_prefix("missing field `");
        failure.path.extend(missing.map(|field| Step::Key(field.trim_end_matches('`').into())));
        failure
    }
}

impl Failure {
    pub(super) fn starts(&self, start: &str) -> bool {
        self.message.starts_with(start)
    }

    pub(super) fn may_want_integer(&self) -> bool {
        self.starts("invalid type: floating point") || expected::is_untagged(&self.message)
    }

    /// A 128-bit integer is read up to its fraction or exponent, which is then out of place.
    pub(super) fn may_cut_number(&self) -> bool {
        self.starts("expected `,` or ") || self.starts("trailing characters")
    }

    pub(super) fn expected(&self) -> Option<&str> {
        let expected = self.message.rsplit_once(", expected ").map(|(_, expected)| expected);
        let kinds = ["invalid type", "invalid value", "invalid length", "unknown variant"];
        expected.filter(|_| kinds.iter().any(|kind| self.starts(kind)))
    }

    /// What is wrong, unless the message is a type's own.
    pub(super) fn reason(&self) -> Option<Reason> {
        Some(match self.expected() {
            Some(expected) if self.starts("unknown variant") => {
                expected::one_of(&variants(expected).collect::<Vec<_>>().join(", "))
            }
            Some(expected) if self.starts("invalid length") => expected::wrong_count(expected),
            Some(expected) if self.starts("invalid value") => expected::refused_value(expected),
            Some(expected) => Wanted::of(expected).reason(expected),
            None if self.starts("missing field") => Reason::required(),
            None if self.starts("unknown field") => expected::unexpected(),
            None if self.starts("duplicate field") => Reason::of_type("several", "is given twice"),
            None if self.starts("number out of range") => expected::too_large_a_number(),
            None if self.starts("recursion limit") => {
                Reason::of_type("", "is nested deeper than the limit of 128")
            }
            None if self.error.is_data() => return None,
            // serde_json has the words of a syntax error for these, though the text is JSON.
            None if self.starts("trailing characters") => {
                Reason::of_type("", "has more values than it takes")
            }
            None if self.starts("invalid number") => Wanted::of("u128").reason(""),
            None if self.starts("invalid value: expected key") => {
                Reason::of_type("", "must have numbers as its keys")
            }
            None => Reason::of_type("", "has a value of the wrong kind"),
        })
    }

    /// For a text that is no JSON, or beyond serde_json's limits.
    pub(super) fn unreadable(&self) -> (String, Reason) {
        match &self.error {
            _ if self.starts("number out of range") => (written(&self.path), self.plain_reason()),
            _ if self.starts("recursion limit") => (String::new(), self.plain_reason()),
            error => {
                (String::new(), Reason::of_type("json", format!("is not valid JSON: {error}")))
            }
        }
    }

    pub(super) fn plain_reason(&self) -> Reason {
        self.reason().unwrap_or_else(|| Reason::of_type("", "is not valid"))
    }

    pub(super) fn located_in(mut self, text: &str) -> String {
        self.look_into_buffer(&mut serde_json::from_str(text).unwrap_or_default());
        written(&self.path)
    }

    /// The path ends where serde began to buffer. The message quotes the value, which finds the rest.
    /// If several places have that value, the path stays, and theirs are given.
    pub(super) fn look_into_buffer(&mut self, document: &mut Value) -> Vec<Vec<Step>> {
        let is_quoted = |value: &Value| {
            let found = match value {
                Value::String(text) if self.starts("unknown variant") => format!("`{text}`"),
                Value::String(text) => Unexpected::Str(text).to_string(),
                Value::Null => ": null".to_owned(),
                Value::Number(_) | Value::Bool(_) => format!("`{value}`"),
                Value::Array(_) | Value::Object(_) => return false,
            };
            self.message.contains(&format!("{found}, expected "))
        };
        let mut found = Vec::new();
        if let Some(start) = at(document, &self.path).filter(|_| self.message.len() < 400) {
            find(start, &mut self.path.clone(), &is_quoted, 16, &mut found);
        }
        if found.len() == 1 {
            self.path = found.remove(0);
        }
        found
    }
}

/// Up to `most` paths of values that pass the test.
pub(super) fn find(
    value: &Value,
    path: &mut Vec<Step>,
    test: &dyn Fn(&Value) -> bool,
    most: usize,
    found: &mut Vec<Vec<Step>>,
) {
    let mut inside = |step, inner| {
        path.push(step);
        find(inner, path, test, most, found);
        path.pop();
    };
    match value {
        Value::Array(items) => {
            items.iter().enumerate().for_each(|(at, item)| inside(Step::Index(at), item))
        }
        Value::Object(members) => {
            members.iter().for_each(|(key, member)| inside(Step::Key(key.clone()), member))
        }
        leaf if found.len() < most && test(leaf) => found.push(path.clone()),
        _ => {}
    }
}

pub(super) fn variants(expected: &str) -> impl Iterator<Item = &str> {
    expected.split('`').skip(1).step_by(2)
}

pub(super) fn written(path: &[Step]) -> String {
    let steps = path.iter().map(|step| match step {
        Step::Index(index) => format!("[{index}]"),
        Step::Key(key) => format!(".{key}"),
    });
    steps.collect()
}

pub(super) fn at<'v>(document: &'v mut Value, path: &[Step]) -> Option<&'v mut Value> {
    path.iter().try_fold(document, |value, step| match step {
        Step::Index(index) => value.get_mut(index),
        Step::Key(key) => value.get_mut(key),
    })
}

/// The texts and numbers under the path, or under as much of it as exists.
pub(super) fn leaves(document: &mut Value, path: &[Step]) -> Vec<String> {
    let known = (0..=path.len()).rfind(|end| at(document, &path[..*end]).is_some());
    let start = at(document, &path[..known.unwrap_or(0)]).map(|value| &*value);
    let (mut pending, mut found) = (Vec::from_iter(start), Vec::new());
    while let Some(value) = pending.pop() {
        match value {
            Value::Array(items) => pending.extend(items),
            Value::Object(members) => pending.extend(members.values()),
            Value::String(text) => found.push(text.clone()),
            Value::Number(number) => found.push(number.to_string()),
            Value::Null | Value::Bool(_) => {}
        }
    }
    found
}
