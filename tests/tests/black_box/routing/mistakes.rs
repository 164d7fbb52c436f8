//! Mappings that do not build.

use axum_mvc::{__private::Mapping, prelude::*};
use axum_mvc_tests::build_error;

use super::echo::{Echo, app, get, path, post};

#[track_caller]
fn assert_refused(app: App, words: &str) {
    let error = build_error(app);
    assert!(error.contains(words), "no {words:?} in {error}");
}

#[test]
fn identical_mappings_name_both_handlers_and_their_places() {
    #[get_mapping("/a/{id}")]
    fn first() {}

    #[request_mapping("/a/{name}", method = [POST, GET])]
    fn second() {}

    let error = build_error(App::new().routes(routes![first]).routes(routes![second]));
    assert!(error.contains("`second` maps GET /a/{name} just as `first` does"), "{error}");
    assert_eq!(error.matches("mistakes.rs:").count(), 2, "{error}");
}

#[test]
fn mappings_are_identical_however_they_are_spelt() {
    let root = get("/");
    for pair in [
        [path("/a"), path("a")],
        [get("/a/**"), get("/a/{*rest}")],
        [Mapping { params: &["x", "y"], ..root }, Mapping { params: &["y", "x"], ..root }],
        [Mapping { headers: &["X-A"], ..root }, Mapping { headers: &["x-a"], ..root }],
        [
            Mapping { consumes: &["a/b;v=1"], ..root },
            Mapping { headers: &["Content-Type=A/B; v=1"], ..root },
        ],
        [Mapping { hosts: &["{a}.test"], ..root }, Mapping { hosts: &["{b}.TEST"], ..root }],
    ] {
        assert_refused(app(pair), "just as");
    }
}

#[test]
fn any_difference_makes_two_mappings() {
    let base = get("/{v}");
    let different = [
        base,
        post("/{v}"),
        path("/{v}"),
        get("/{v}/"),
        get("/{v:a}"),
        get("/*"),
        Mapping { params: &["x"], ..base },
        Mapping { headers: &["x"], ..base },
        Mapping { consumes: &["a/b"], ..base },
        Mapping { produces: &["a/b"], ..base },
        Mapping { hosts: &["a.test"], ..base },
    ];
    assert!(app(different).build().is_ok());
}

/// The macros report these at compile time, with the same parser.
#[test]
fn a_malformed_pattern_is_refused_with_its_remedy() {
    for (pattern, words) in [
        ("/a/{*r}/b", "first or last"),
        ("/{*a}/{*b}", "stands once"),
        ("/x{*r}", "whole segment"),
        ("/a**", "whole segment"),
        ("/{v}/{v}", "appears twice"),
        ("/{v:}", "is empty"),
        ("/{v:[^/]+}", "cannot contain `/`"),
        ("/{v:(}", "is invalid"),
        ("/{v:a)|(b}", "is invalid"),
        ("/{v", "never closed"),
        ("/v}", "has no `{`"),
        ("/{}", "needs a name"),
        ("/{1st}", "needs a name"),
        ("/:id", "not `:name`"),
        ("/a?b=c", "has no query"),
        ("/caf%C3%A9", "write the character"),
    ] {
        assert_refused(app([get(pattern)]), words);
    }
}

#[test]
fn a_malformed_condition_is_refused_with_its_remedy() {
    let root = get("/");
    for (mapping, words) in [
        (Mapping { params: &["a = b"], ..root }, "no spaces"),
        (Mapping { headers: &["X-A: b"], ..root }, "not a header name"),
        (Mapping { consumes: &["json"], ..root }, "one media type"),
        (Mapping { produces: &["*/*+json"], ..root }, "one media type"),
        (Mapping { hosts: &["a.test:80"], ..root }, "no scheme, port or path"),
        (Mapping { hosts: &["{v}.test"], ..get("/{v}") }, "both the path and the host"),
    ] {
        assert_refused(app([mapping]), words);
    }
}

#[test]
fn a_prefix_and_a_path_that_cannot_be_joined_are_refused() {
    for (prefix, own, words) in
        [("/*.csv", "/*.pdf", "keep one"), ("/{id}", "/{id}", "appears twice")]
    {
        assert_refused(App::new().controller(Echo(path(prefix), vec![get(own)])), words);
    }
}
