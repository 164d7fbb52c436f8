//! `App::trailing_slash`.

use axum::Router;
use axum_mvc::TrailingSlash;
use axum_mvc_tests::Client;

use super::echo::{app, expect, get, post};

fn router(mode: TrailingSlash) -> Router {
    let mappings = ["/a", "/b/", "/both", "/both/", "/v/{id}", "/**/end"].map(get);
    app(mappings.into_iter().chain([post("/save")])).trailing_slash(mode).build().unwrap()
}

#[tokio::test]
async fn a_trailing_slash_is_significant_by_default() {
    let client = Client(router(TrailingSlash::default()));
    expect(&client, &[("/a/", "404"), ("/b", "404"), ("/v/1/", "404"), ("/both/", "3")]).await;
}

#[tokio::test]
async fn ignoring_it_serves_both_paths() {
    let client = Client(router(TrailingSlash::Ignore));
    let rows = [
        ("/a/", "0"),
        ("/b", "1"),
        ("/both", "2"),
        ("/both/", "3"),
        ("/v/1/", "4 id=1"),
        ("/x/y/end/", "5"),
        ("/save/", "405"),
        ("/a//", "404"),
        ("/b//", "404"),
    ];
    expect(&client, &rows).await;
}

#[tokio::test]
async fn a_redirect_keeps_the_method_the_query_and_the_prefix() {
    let client = Client(Router::new().nest("/{tenant}", router(TrailingSlash::Redirect)));
    for (method, from, to) in [
        ("GET", "/t/a/?q=%2F", "/t/a?q=%2F"),
        ("GET", "/t/b", "/t/b/"),
        ("GET", "/t/v/caf%C3%A9/", "/t/v/caf%C3%A9"),
        ("POST", "/t/save/", "/t/save"),
    ] {
        assert_eq!(client.request(method, from).await.is(308).header("location"), to);
    }
    expect(&client, &[("/t/both/", "3"), ("/t/none/", "404")]).await;
}

#[tokio::test]
async fn a_redirect_never_names_another_site() {
    let client = Client(router(TrailingSlash::Redirect));
    expect(&client, &[("//other.test/end/", "404"), (r"/\other.test/end/", "404")]).await;
}
