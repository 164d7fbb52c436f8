//! Which of several matching mappings wins.

use axum_mvc::__private::Mapping;

use super::echo::{client, expect, get, outcome, path, post};

/// Each mapping beats all that follow it, in either order of registration.
async fn assert_order(uri: &str, mappings: &[Mapping]) {
    for (at, better) in mappings.iter().enumerate() {
        for (other, worse) in mappings.iter().enumerate().skip(at + 1) {
            for (pair, winner) in [([*better, *worse], "0"), ([*worse, *better], "1")] {
                let call = client(pair).get(uri).header("host", "a.example.com").header("h", "1");
                let reply = call.header("accept", "text/plain").typed("text/plain", "x").await;
                assert_eq!(outcome(&reply).split(' ').next(), Some(winner), "{at} against {other}");
            }
        }
    }
}

#[tokio::test]
async fn patterns_rank_by_score_then_length_with_open_ends_last() {
    let patterns = [
        "/box/a.txt",
        "/box/a.t?t",
        "/box/a.*",
        "/box/{name}.txt",
        "/box/{name:[a-z.]+}",
        "/box/{name}",
        "/{folder}/{name}",
        "/box/*.txt",
        "/box/*",
        "/*/*",
        "/box/a.txt/**",
        "/box/**",
        "/**",
    ];
    assert_order("/box/a.txt", &patterns.map(get)).await;
}

#[tokio::test]
async fn conditions_rank_after_the_path_and_in_their_order() {
    let any = path("/{v}");
    let mappings = [
        path("/a"),
        Mapping { hosts: &["a.example.com"], ..any },
        Mapping { hosts: &["{tenant}.example.com"], ..any },
        Mapping { params: &["x", "!y"], ..any },
        Mapping { params: &["x=1"], ..any },
        Mapping { params: &["x"], ..any },
        Mapping { headers: &["h", "!g"], ..any },
        Mapping { headers: &["h=1"], ..any },
        Mapping { headers: &["h"], ..any },
        Mapping { consumes: &["text/plain"], ..any },
        Mapping { consumes: &["text/*"], ..any },
        Mapping { produces: &["text/plain"], ..any },
        Mapping { produces: &["text/*"], ..any },
        get("/{v}"),
        any,
    ];
    assert_order("/a?x=1", &mappings).await;
}

#[tokio::test]
async fn a_tie_goes_to_the_first_registered() {
    let (left, right) = (get("/a/{v}"), get("/{v}/b"));
    expect(&client([left, right]), &[("/a/b", "0 v=b")]).await;
    expect(&client([right, left]), &[("/a/b", "0 v=a")]).await;
}

#[tokio::test]
async fn a_literal_that_does_not_match_in_full_leaves_the_request_to_a_pattern() {
    let client =
        client([post("/a/new"), Mapping { params: &["x"], ..get("/a/new") }, get("/a/{id}")]);
    expect(&client, &[("/a/new?x", "1"), ("/a/new", "2 id=new")]).await;
}

#[tokio::test]
async fn patterns_that_axum_refuses_side_by_side_each_get_their_requests() {
    let client = client(["/a/{*rest}", "/a/{id}", "/a/{name}/x", "/a/{id}.json"].map(get));
    let rows = [
        ("/a", "0 rest="),
        ("/a/", "0 rest=/"),
        ("/a/1", "1 id=1"),
        ("/a/1/", "0 rest=/1/"),
        ("/a/1/x", "2 name=1"),
        ("/a//x", "0 rest=//x"),
        ("/a/1/y", "0 rest=/1/y"),
        ("/a/1.json", "3 id=1"),
    ];
    expect(&client, &rows).await;
}
