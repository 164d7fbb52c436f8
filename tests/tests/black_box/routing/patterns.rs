//! The grammar of paths.

use axum_mvc::prelude::*;
use axum_mvc_tests::Client;

use super::echo::{Echo, client, expect, get, path};

async fn check(pattern: &str, rows: &[(&str, &str)]) {
    expect(&client([get(pattern)]), rows).await;
}

#[tokio::test]
async fn a_question_mark_takes_one_decoded_character() {
    let rows =
        [("/test", "0"), ("/t%C3%A9st", "0"), ("/t%0Ast", "0"), ("/tst", "404"), ("/toast", "404")];
    check("/t?st", &rows).await;
}

#[tokio::test]
async fn a_star_takes_one_segment_which_is_empty_only_at_the_end() {
    check("/box/*", &[("/box/a", "0"), ("/box/", "0"), ("/box", "404"), ("/box/a/b", "404")]).await;
    check("/*/lid", &[("/box/lid", "0"), ("//lid", "404"), ("/lid", "404")]).await;
}

#[tokio::test]
async fn a_star_inside_a_segment_takes_any_characters() {
    check("/a*.csv", &[("/a.csv", "0"), ("/abc.csv", "0"), ("/a/b.csv", "404"), ("/axcsv", "404")])
        .await;
}

#[tokio::test]
async fn two_stars_take_any_segments_anywhere() {
    check("/box/**", &[("/box", "0"), ("/box/", "0"), ("/box/a/b", "0"), ("/boxes", "404")]).await;
    check("/**", &[("/", "0"), ("/a", "0"), ("//a//", "0")]).await;
    check("/**/end", &[("/end", "0"), ("/a/b/end", "0"), ("/end/end", "0"), ("/end/", "404")])
        .await;
    check("/**/esb/**", &[("/esb", "0"), ("/a/esb/b/c", "0"), ("/a/esbx/b", "404")]).await;
    check("/a/**/{last}", &[("/a/x", "0 last=x"), ("/a/b/c/x", "0 last=x"), ("/a", "404")]).await;
}

#[tokio::test]
async fn a_named_rest_holds_its_slashes() {
    check("/box/{*r}", &[("/box", "0 r="), ("/box/", "0 r=/"), ("/box/a/b", "0 r=/a/b")]).await;
    check("/{*r}/end", &[("/end", "0 r="), ("/a/end/end", "0 r=/a/end")]).await;
    check("/{*r}/end/**", &[("/a/end/b/end", "0 r=/a")]).await;
}

#[tokio::test]
async fn a_variable_takes_a_whole_segment_that_is_not_empty() {
    check("/{file-name}", &[("/a.b.c", "0 file-name=a.b.c"), ("/", "404"), ("/a/", "404")]).await;
    check("/a/{v}/b", &[("/a/1/b", "0 v=1"), ("/a//b", "404")]).await;
}

#[tokio::test]
async fn a_regex_must_match_the_whole_decoded_segment() {
    let rows = [
        ("/12", "0 n=12"),
        ("/%312", "0 n=12"),
        ("/12a", "404"),
        ("/12%0A", "404"),
        ("/%D9%A3", "404"),
    ];
    check(r"/{n:\d+}", &rows).await;
    check("/{v:a|b}", &[("/a", "0 v=a"), ("/ab", "404")]).await;
    check(r"/{v:\d{2}}/{w:(x|y)z}", &[("/12/yz", "0 v=12 w=yz"), ("/1/yz", "404")]).await;
    check("/a/{v:x*}/b", &[("/a/xx/b", "0 v=xx"), ("/a//b", "404")]).await;
}

#[tokio::test]
async fn variables_in_one_segment_are_greedy_and_may_be_empty() {
    let rows = [
        ("/a-b-1.2.gz", "0 name=a-b ver=1.2 ext=gz"),
        ("/-.", "0 name= ver= ext="),
        ("/a.gz", "404"),
    ];
    check("/{name}-{ver}.{ext}", &rows).await;
    check("/a/{id}.json", &[("/a/7.json", "0 id=7"), ("/a/7.xml", "404")]).await;
}

#[tokio::test]
async fn slashes_and_letter_case_are_significant() {
    check(
        "/a/b",
        &[("/a/b", "0"), ("/a/b/", "404"), ("/a//b", "404"), ("//a/b", "404"), ("/A/b", "404")],
    )
    .await;
    check("/a//b/", &[("/a//b/", "0"), ("/a/b/", "404")]).await;
}

#[tokio::test]
async fn a_path_is_split_and_then_decoded_once() {
    let rows =
        [("/files/a+b%2Fc", "0 name=a+b/c"), ("/files/%2541", "0 name=%41"), ("/files%2Fa", "404")];
    check("/files/{name}", &rows).await;
}

#[tokio::test]
async fn a_malformed_escape_is_a_400() {
    let client = client([get("/files/{name}")]);
    for path in ["/files/%", "/files/%zz", "/files/%E9", "/elsewhere/%1"] {
        client.get(path).await.refused(400, "not percent-encoded UTF-8");
    }
}

#[tokio::test]
async fn a_literal_matches_as_clients_encode_it() {
    check("/café", &[("/caf%C3%A9", "0"), ("/caf%c3%a9", "0"), ("/café", "0"), ("/cafe", "404")])
        .await;
    check("/a b/{v}", &[("/a%20b/1", "0 v=1"), ("/a+b/1", "404")]).await;
    check("/@me/a:b", &[("/@me/a:b", "0"), ("/%40me/a%3Ab", "0")]).await;
    check("/100%", &[("/100%25", "0")]).await;
    check("/:1", &[("/:1", "0"), ("/x", "404")]).await;
}

#[tokio::test]
async fn a_needless_escape_does_not_turn_a_literal_over_to_a_wildcard() {
    let client = client([get("/{page}"), get("/admin"), get("/**"), get("/admin/users")]);
    expect(&client, &[("/%61dmin", "1"), ("/%61dmin/user%73", "3"), ("/%62", "0 page=b")]).await;
}

#[tokio::test]
async fn a_semicolon_is_data_without_a_matrix_variable() {
    check("/car/{v}", &[("/car/red;y=1", "0 v=red;y=1"), ("/car;y=1/red", "404")]).await;
}

#[tokio::test]
async fn a_matrix_variable_cuts_the_semicolon_from_variable_segments_only() {
    #[get_mapping(r"/car/{id:\d+}", "/a;b/{id}", "/*.txt/{id}", "/all/{*id}")]
    fn car(#[path_variable] id: String, #[matrix_variable] y: Vec<u32>) -> String {
        format!("{id} {y:?}")
    }

    let client = Client::new(App::new().routes(routes![car]));
    assert_eq!(client.get("/car/7;y=1,2;y=3").await.ok(), "7 [1, 2, 3]");
    assert_eq!(client.get("/car/7").await.ok(), "7 []");
    assert_eq!(client.get("/a;b/7;y=1").await.ok(), "7 [1]");
    assert_eq!(client.get("/a;y=2.txt/7;y=1").await.ok(), "7 [1]");
    assert_eq!(client.get("/all/a;y=1/b;y=2").await.ok(), "/a/b [1, 2]");
    assert_eq!(client.get("/a;b/7%3By=1").await.ok(), "7;y=1 []");
    for path in ["/car;y=1/7", "/car/;y=1", "/a.txt;y=1/7"] {
        client.get(path).await.is(404);
    }
}

#[tokio::test]
async fn a_scope_sees_the_segments_as_the_chosen_mapping_does() {
    struct Stop;

    impl Interceptor for Stop {
        async fn pre_handle(&self, _: &mut Exchange) -> Result<Flow, Exception> {
            Ok(Flow::Respond(StatusCode::FORBIDDEN.into_response()))
        }
    }

    #[get_mapping("/cut/{name}")]
    fn cut(#[path_variable] name: String, #[matrix_variable] y: Option<u8>) -> String {
        format!("{name} {y:?}")
    }

    let app = super::echo::app([get("/kept/{name}")]).routes(routes![cut]);
    let client = Client::new(app.interceptor(Stop.scoped().include("/*/secret")));
    let rows = [
        ("/cut/secret;y=1", "403"),
        ("/cut/%73ecret", "403"),
        ("/kept/%73ecret", "403"),
        ("/kept/secret;y=1", "0 name=secret;y=1"),
    ];
    expect(&client, &rows).await;
}

#[test]
fn a_prefix_and_a_path_are_joined_as_in_spring() {
    for (prefix, own, joined) in [
        ("box", "lid", "/box/lid"),
        ("/box/", "/lid", "/box/lid"),
        ("/box", "", "/box"),
        ("/box", "/", "/box/"),
        ("", "", "/"),
        ("/box/*", "/lid", "/box/lid"),
        ("/box/**", "/lid", "/box/lid"),
        ("/{t}", "/lid", "/{t}/lid"),
        ("/box", "/box", "/box/box"),
        ("/box/*", "/box/lid", "/box/lid"),
        ("/*.csv", "/rep", "/rep.csv"),
        ("/*.csv", "/rep.*", "/rep.csv"),
        ("/*.csv", "/v1.0/{name:.+}", "/v1.0/{name:.+}.csv"),
        ("/files/*.csv", "/rep", "/files/rep.csv"),
        ("/*.d/etc", "/rep", "/*.d/etc/rep"),
    ] {
        let app = App::new().controller(Echo(path(prefix), vec![get(own)]));
        let table = app.route_table().unwrap().to_string();
        assert!(table.split_whitespace().any(|word| word == joined), "{prefix} + {own}: {table}");
    }
}

#[tokio::test]
async fn several_prefixes_and_paths_give_every_pair() {
    struct Pairs;

    #[controller("/a", "/b")]
    impl Pairs {
        #[get_mapping("/x", "/y")]
        fn pair() {}
    }

    let client = Client::new(App::new().controller(Pairs));
    expect(
        &client,
        &[("/a/x", "200"), ("/a/y", "200"), ("/b/x", "200"), ("/b/y", "200"), ("/a", "404")],
    )
    .await;
}

#[tokio::test]
async fn a_pattern_may_have_more_variables_than_axum_allows() {
    let pattern: String = (0..30).map(|number| format!("/{{v{number}}}")).collect();
    let client = client([get(&pattern)]);
    assert!(client.get(&"/x".repeat(30)).await.ok().ends_with("v28=x v29=x"));
    client.get(&"/x".repeat(29)).await.is(404);
}

/// Backtracking over each `**` would not finish.
#[tokio::test]
async fn many_wildcards_cope_with_a_long_path() {
    let client = client([get(&format!("{}/b", "/**/a".repeat(12)))]);
    client.get(&"/a".repeat(5_000)).await.is(404);
    assert_eq!(client.get(&format!("{}/b", "/a".repeat(5_000))).await.ok(), "0");
}
