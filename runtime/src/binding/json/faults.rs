//! The faults of a JSON document. serde stops at the first, so each that is found is mended in a
//! copy, which is then read again.

use std::mem;

use serde_json::{Value, json};

use super::{
    MOST_TEXT, Parse,
    failure::{Failure, Step, at, find, leaves, variants, written},
    numbers::made_whole,
};
use crate::{
    binding::{
        de::MOST_FAULTS,
        expected::{self, Wanted, stand_ins},
        message::scrub,
    },
    error::Reason,
};

const MOST_ATTEMPTS: usize = 4 * MOST_FAULTS;

struct Mended<'p> {
    document: Value,
    parse: Parse<'p>,
    attempts_left: usize,
}

impl Mended<'_> {
    /// Sets the value at the path, or removes it, and reads the document. `None` if it cannot.
    fn try_with(&mut self, path: &[Step], value: Option<Value>) -> Option<Result<(), Failure>> {
        self.attempts_left = self.attempts_left.checked_sub(1)?;
        let (last, outer) = path.split_last()?;
        match (at(&mut self.document, outer)?, last, value) {
            (Value::Object(members), Step::Key(key), Some(value)) => {
                drop(members.insert(key.clone(), value))
            }
            (Value::Object(members), Step::Key(key), None) => drop(members.remove(key)),
            (Value::Array(items), Step::Index(index), Some(value)) => {
                *items.get_mut(*index)? = value
            }
            _ => return None,
        }
        let result = (self.parse)(&self.document.to_string());
        Some(result.map_err(|failure| self.located(failure)))
    }

    fn located(&mut self, mut failure: Failure) -> Failure {
        let places = failure.look_into_buffer(&mut self.document);
        if places.is_empty() {
            return self.traced_to_parser(&failure).unwrap_or(failure);
        }
        // The copy may have its members in another order, and so another first fault.
        if let Some(first) = self.probe(&[]).filter(|first| first.message != failure.message) {
            return self.located(first);
        }
        let flag = !failure.message.contains("`true`");
        let place = places.into_iter().find(|place| {
            self.probe(&[(place, flag)]).is_some_and(|probed| {
                probed.message.contains(&format!("boolean `{flag}`"))
                    && probed.expected() == failure.expected()
            })
        });
        failure.path = place.unwrap_or(failure.path);
        failure
    }

    /// How the document fails with booleans in these places, which then get their values back.
    fn probe(&mut self, places: &[(&[Step], bool)]) -> Option<Failure> {
        let Some(((path, flag), others)) = places.split_first() else {
            self.attempts_left = self.attempts_left.checked_sub(1)?;
            return (self.parse)(&self.document.to_string()).err();
        };
        let sent = mem::replace(at(&mut self.document, path)?, json!(flag));
        let failure = self.probe(others);
        *at(&mut self.document, path)? = sent;
        failure
    }

    /// In serde's buffer the path ends early, and a parser's error quotes no value. Of the texts
    /// that parsers read before it, the last is at fault.
    fn traced_to_parser(&mut self, failure: &Failure) -> Option<Failure> {
        let (start, mut texts) = (at(&mut self.document, &failure.path)?, Vec::new());
        if start.is_string() || !expected::is_from_parser(&failure.message) {
            return None;
        }
        find(start, &mut failure.path.clone(), &Value::is_string, self.attempts_left, &mut texts);
        // The copy may have its members in another order, and so another first fault.
        let first = self.probe(&[]).filter(|first| first.path == failure.path)?;
        let first = expected::is_from_parser(&first.message).then_some(first)?;
        let mut last: Option<Vec<Step>> = None;
        for text in texts {
            let wanted = self.probe(&[(&text, true)])?.expected().map(Wanted::of);
            if !matches!(wanted, Some(Wanted::Written(_))) {
                continue;
            }
            let is_later = match &last {
                Some(last) => {
                    self.probe(&[(&text, true), (last, false)])?.message.contains("`false`")
                }
                None => true,
            };
            last = if is_later { Some(text) } else { last };
        }
        Some(Failure { path: last?, ..first })
    }

    /// An enum lists its variants only when it is given text.
    fn with_choices(&mut self, failure: Failure) -> Failure {
        let probed = failure.starts("expected value");
        let probed = probed.then(|| self.try_with(&failure.path, Some(json!("\0")))?.err());
        let is_same = |own: &Failure| own.starts("unknown variant") && own.path == failure.path;
        probed.flatten().filter(is_same).unwrap_or(failure)
    }

    /// What the type at the path wants, which it says when it is given what hardly any type takes.
    fn wanted(&mut self, failure: &Failure) -> Wanted {
        let expected = failure.expected().map(Wanted::of).or_else(|| {
            let probed = self.try_with(&failure.path, Some(json!(true)))?.err()?;
            // In serde's buffer, another `true` keeps the path from being found again.
            let is_inside =
                failure.path.starts_with(&probed.path) && probed.message.contains("`true`");
            probed.expected().filter(|_| probed.path == failure.path || is_inside).map(Wanted::of)
        });
        expected.unwrap_or(Wanted::Other)
    }

    /// The next failure, once a stand-in has taken the place of this one's value.
    fn next(&mut self, failure: &Failure, wanted: Wanted) -> Option<Failure> {
        let stand_ins = match wanted {
            _ if failure.starts("unknown field") => Vec::new(),
            _ if failure.starts("unknown variant") => {
                variants(failure.expected()?).take(1).map(Value::from).collect()
            }
            Wanted::Integer { .. } | Wanted::Float { .. } => vec![json!(1)],
            Wanted::Written(notation) => vec![json!(notation.example)],
            Wanted::List => vec![json!([])],
            Wanted::Map | Wanted::Struct => vec![json!({})],
            Wanted::Text | Wanted::Character => stand_ins().map(Value::from).collect(),
            _ => vec![json!(true)],
        };
        for value in stand_ins.into_iter().map(Some).chain([None]) {
            let next = self.try_with(&failure.path, value)?.err()?;
            if !next.path.starts_with(&failure.path) {
                return Some(next);
            }
        }
        None
    }
}

pub(super) fn all(text: &str, mut failure: Failure, parse: Parse<'_>) -> Vec<(String, Reason)> {
    if !failure.error.is_data() && serde_json::from_str::<Value>(text).is_err() {
        return vec![failure.unreadable()];
    }
    let whole = made_whole(text, |_| true);
    let document = serde_json::from_str(whole.as_deref().unwrap_or(text)).unwrap_or_default();
    let attempts_left = (MOST_TEXT / text.len().max(1)).clamp(1, MOST_ATTEMPTS);
    let (mut copy, mut found) = (Mended { document, parse, attempts_left }, Vec::new());
    failure = copy.located(failure);
    let (mut paths, mut size) = (Vec::new(), 0);
    loop {
        failure = copy.with_choices(failure);
        let sent = failure.reason().is_none().then(|| leaves(&mut copy.document, &failure.path));
        let wanted = copy.wanted(&failure);
        let mut reason =
            failure.reason().unwrap_or_else(|| expected::foreign(failure.message.clone(), wanted));
        if let Some(sent) = sent.filter(|_| reason.is_own) {
            reason.message = scrub(&reason.message, sent.iter().map(String::as_str)).into();
        }
        let path = written(&failure.path);
        size += path.len();
        found.push((path, reason));
        if found.len() == MOST_FAULTS || size > 64 << 10 {
            found.push((String::new(), Reason::too_many_faults()));
            return found;
        }
        paths.push(failure.path.clone());
        // An error about what holds a stand-in may be the stand-in's doing.
        let is_new =
            |next: &Failure| !paths.iter().any(|path: &Vec<Step>| path.starts_with(&next.path));
        // In a tagged enum, a stand-in may choose another variant, which misses other fields.
        let is_sure = |next: &Failure| {
            !(failure.starts("unknown variant") || wanted == Wanted::Tag)
                || !next.starts("missing field")
        };
        match copy.next(&failure, wanted).filter(is_new).filter(is_sure) {
            Some(next) => failure = next,
            None => return found,
        }
    }
}
