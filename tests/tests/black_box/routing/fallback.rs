//! What happens to a request that no mapping takes.

use axum_mvc::{Access, NoMapping, prelude::*};
use axum_mvc_tests::Client;
use tempfile::TempDir;
use tower_http::services::ServeDir;

use super::echo::{app, get, post};

fn files() -> TempDir {
    let folder = TempDir::new().unwrap();
    std::fs::create_dir(folder.path().join("item")).unwrap();
    std::fs::write(folder.path().join("item/logo.txt"), "logo").unwrap();
    folder
}

struct NotHere;

#[controller_advice]
impl NotHere {
    #[exception_handler]
    fn explain(error: &NoMapping) -> String {
        format!("advice: {}", error.status().as_u16())
    }
}

#[tokio::test]
async fn only_handle_unmatched_brings_an_unknown_path_to_the_advice() {
    let advised = || app([get("/a")]).advice(NotHere);
    let plain = Client(advised().build().unwrap());
    assert_eq!(plain.get("/b").await.is(404).text(), "");
    assert_eq!(plain.post("/a").await.is(405).text(), "advice: 405");
    let handled = Client(advised().handle_unmatched().build().unwrap());
    for path in ["/", "/b", "/a/b"] {
        assert_eq!(handled.get(path).await.is(404).text(), "advice: 404");
    }
}

#[tokio::test]
async fn the_fallback_gets_what_would_be_a_404_and_no_other_refusal() {
    let folder = files();
    let app = app([get(r"/item/{id:\d+}"), post("/save")]);
    let client =
        Client(app.fallback(ServeDir::new(folder.path()), Access::Public).build().unwrap());
    assert_eq!(client.get("/item/7").await.ok(), "0 id=7");
    assert_eq!(client.get("/item/logo.txt").await.ok(), "logo");
    assert_eq!(client.get("/item/none.txt").await.is(404).text(), "");
    client.get("/save").await.refused(405, "POST");
}

#[tokio::test]
async fn the_fallback_never_sees_a_path_that_it_would_resolve_to_another() {
    let anything = axum::routing::any(|| async { "served" });
    let client = Client::new(App::new().fallback(anything, Access::Public));
    for path in ["/", "/a/", "/a/b.txt", "/a/..b"] {
        assert_eq!(client.get(path).await.ok(), "served");
    }
    for path in [
        "//a",
        "/a//b",
        "/./a",
        "/a/../b",
        "/a/%2e%2E/b",
        "/a%2Fb",
        "/a%5Cb",
        r"/a\b",
        "/a%00",
        "*",
    ] {
        client.get(path).await.refused(404, "nothing is mapped");
    }
}

#[tokio::test]
async fn the_fallback_passes_early_interceptors_and_the_access_check() {
    struct Answer(&'static str);

    impl Interceptor for Answer {
        async fn pre_handle(&self, exchange: &mut Exchange) -> Result<Flow, Exception> {
            let asked = exchange.uri().query() == Some(self.0);
            Ok(if asked { Flow::Respond(self.0.into_response()) } else { Flow::Continue })
        }
    }

    let (folder, jwt) = (files(), Jwt::hs256([7; 32]).unwrap());
    let token = jwt.issue(&Claims::new("reader")).unwrap();
    let app = App::new()
        .authenticator(jwt)
        .interceptor(Answer("early").scoped().early())
        .interceptor(Answer("ordinary"))
        .fallback(ServeDir::new(folder.path()), Access::Authenticated);
    let client = Client::new(app);
    client.get("/item/logo.txt").await.is(401);
    assert_eq!(client.get("/item/logo.txt?early").await.ok(), "early");
    assert_eq!(client.get("/item/logo.txt?ordinary").bearer(&token).await.ok(), "logo");
}
