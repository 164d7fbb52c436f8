//! Three lines: two patterns and a path. Whatever parses must match consistently, and the router
//! made of both patterns must take the path exactly when one of them does.

use axum::http::Request;
use axum_mvc::{
    __private::{Mapping, Spec},
    Controller,
    prelude::*,
};
use axum_mvc_fuzz::send;
use axum_mvc_pattern::{Capture, Condition, MediaRange, Pattern, combine};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::openapi_paths::Template;

const RESERVED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b'/');

#[get_mapping("/")]
fn handler() {}

struct Paths(&'static [&'static str]);

impl Controller for Paths {
    fn __describe(&self, spec: &mut Spec) {
        let member = spec.member();
        __mapping_of_handler(member);
        member.mapping(&Mapping { paths: self.0, ..Mapping::default() });
    }
}

fn matches(pattern: &Pattern, path: &[&str]) -> bool {
    let (matched, mut captures) = (pattern.matches(path), 0);
    assert_eq!(pattern.capture(path, |_| captures += 1), matched);
    assert_eq!(captures, if matched { pattern.variables().len() } else { 0 });
    assert_eq!(pattern.owners(path, path).is_some(), matched);
    matched
}

pub fn check(text: &str) {
    let mut lines = text.splitn(3, '\n');
    let [first, second, path] = [(); 3].map(|()| lines.next().unwrap_or_default());
    let segments: Vec<&str> = path.split('/').collect();
    conditions(first);
    if let Ok(host) = Pattern::parse_host(first) {
        matches(&host, &segments);
    }
    let Ok(one) = Pattern::parse(first) else { return };
    documented(&one);
    filled(&one, &segments);
    let Ok(other) = Pattern::parse(second) else { return };
    if let Ok(joined) = combine(first, second) {
        matches(&joined, &segments);
    }
    let taken = [&one, &other].map(|pattern| matches(pattern, &segments));
    assert_eq!(one.may_overlap(&other), other.may_overlap(&one));
    assert!(taken != [true; 2] || one.may_overlap(&other));

    if one.outline() != other.outline() {
        let paths = vec![&*first.to_owned().leak(), &*second.to_owned().leak()].leak();
        let router = App::new().controller(Paths(paths)).build().unwrap();
        let head = Request::get(format!("/{}", utf8_percent_encode(path, RESERVED)));
        if let Some(response) = send(&router, head, ()) {
            assert_eq!(response.status, if taken.contains(&true) { 200 } else { 404 });
        }
    }
}

/// A condition reads back from how it is shown.
fn conditions(text: &str) {
    for parse in [Condition::parse, Condition::parse_header] {
        if let Ok(condition) = parse(text) {
            assert_eq!(parse(&condition.to_string()), Ok(condition));
        }
    }
    if let Ok(range) = MediaRange::parse(text) {
        assert_eq!(MediaRange::parse(&range.to_string()).unwrap().to_string(), range.to_string());
    }
}

/// OpenAPI's reading of a pattern finds the same variables, and a name for each wildcard.
fn documented(pattern: &Pattern) {
    let Template { text, outline, variables } = Template::of(pattern.as_str());
    let is_own = |name: &&String| !name.starts_with("wildcard");
    let names = variables.iter().map(|(name, _)| name);
    assert!(names.filter(is_own).eq(pattern.variables().iter().filter(is_own)));
    assert_eq!(outline.matches("{}").count(), variables.len());
    assert_eq!(text.matches('/').count(), pattern.segments().len());
}

/// A path that is filled with these values gives them back.
fn filled(pattern: &Pattern, values: &[&str]) {
    let (names, rest) = (pattern.variables(), format!("/{}", values.join("/")));
    let value = |name: &str| match pattern.as_str().contains(&format!("{{*{name}}}")) {
        true => &*rest,
        false => values[names.iter().position(|own| own == name).unwrap() % values.len()],
    };
    let Some(Ok(path)) = pattern.is_fillable().then(|| pattern.fill(value)) else { return };
    let mut read = Vec::new();
    let matched = pattern.capture(&path, |capture| {
        read.push(match capture {
            Capture::Text(_, text) => text.to_owned(),
            Capture::Segments(all) => path[all].iter().flat_map(|own| ["/", &own.text]).collect(),
        });
    });
    assert!(matched, "{path:?}");
    assert_eq!(read, names.iter().map(|name| value(name)).collect::<Vec<_>>());
}
