//! Three lines: two patterns and a path. Whatever parses must match consistently, and the router
//! made of both patterns must take the path exactly when one of them does.

#![no_main]

use axum::http::Request;
use axum_mvc::{
    __private::{Mapping, Spec},
    Controller,
    prelude::*,
};
use axum_mvc_fuzz::send;
use axum_mvc_pattern::{Condition, MediaRange, Pattern, combine};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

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

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut lines = text.splitn(3, '\n');
    let [first, second, path] = [(); 3].map(|()| lines.next().unwrap_or_default());
    let segments: Vec<&str> = path.split('/').collect();
    drop((Condition::parse(first), Condition::parse_header(first), MediaRange::parse(first)));
    if let Ok(host) = Pattern::parse_host(first) {
        matches(&host, &segments);
    }
    let (Ok(one), Ok(other)) = (Pattern::parse(first), Pattern::parse(second)) else { return };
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
        if let Some(response) = send(&router, head, b"") {
            assert_eq!(response.status(), if taken.contains(&true) { 200 } else { 404 });
        }
    }
});
