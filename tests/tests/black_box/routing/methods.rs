//! Methods, `Allow`, HEAD and OPTIONS.

use axum_mvc::{__private::Mapping, prelude::*};
use axum_mvc_tests::Client;

use super::echo::{client, get, outcome, path, post};

#[tokio::test]
async fn each_shortcut_fixes_its_method_and_request_mapping_adds_to_the_controllers() {
    struct Things<T>(T);

    #[controller("/things", method = GET)]
    impl<T: ToString + Send + Sync + 'static> Things<T> {
        #[request_mapping("/union", method = POST)]
        async fn union(&self) -> String {
            self.0.to_string()
        }

        #[put_mapping]
        fn put(&self) -> String {
            format!("put {}", self.0.to_string())
        }

        #[patch_mapping]
        async fn patch() -> &'static str {
            "patch"
        }

        #[delete_mapping]
        fn delete() -> &'static str {
            "delete"
        }
    }

    let client = Client::new(App::new().controller(Things(7)));
    assert_eq!(client.get("/things/union").await.ok(), "7");
    assert_eq!(client.post("/things/union").await.ok(), "7");
    for (method, body) in [("PUT", "put 7"), ("PATCH", "patch"), ("DELETE", "delete")] {
        assert_eq!(client.request(method, "/things").await.ok(), body);
    }
    assert_eq!(client.get("/things").await.is(405).header("allow"), "PUT, PATCH, DELETE, OPTIONS");
}

#[tokio::test]
async fn no_method_means_all_but_options() {
    let client = client([path("/")]);
    for method in ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "TRACE", "PROPFIND"] {
        assert_eq!(outcome(&client.request(method, "/").await), "0");
    }
    let reply = client.request("OPTIONS", "/").await;
    assert_eq!(reply.ok(), "");
    assert_eq!(reply.header("allow"), "GET, HEAD, POST, PUT, PATCH, DELETE, OPTIONS");
}

#[tokio::test]
async fn allow_lists_the_methods_of_every_mapping_that_takes_the_path() {
    let client = client([
        get("/a/{id}"),
        post(r"/a/{id:\d+}"),
        Mapping { methods: &["PROPFIND"], ..path("/**") },
    ]);
    for (path, allow) in
        [("/a/1", "GET, HEAD, POST, PROPFIND, OPTIONS"), ("/a/x", "GET, HEAD, PROPFIND, OPTIONS")]
    {
        assert_eq!(client.request("PUT", path).await.refused(405, allow).header("allow"), allow);
        assert_eq!(client.request("OPTIONS", path).await.is(200).header("allow"), allow);
    }
}

#[tokio::test]
async fn other_answers_have_no_allow() {
    let client = client([get(r"/{id:\d+}"), Mapping { methods: &["PROPFIND"], ..path("/dav") }]);
    for (method, path, status) in
        [("PROPFIND", "/dav", 200), ("POST", "/x", 404), ("OPTIONS", "/x", 404)]
    {
        assert!(!client.request(method, path).await.is(status).headers.contains_key("allow"));
    }
}

#[tokio::test]
async fn a_mapping_for_options_replaces_the_automatic_answer() {
    let client = client([get("/a"), Mapping { methods: &["OPTIONS"], ..path("/**") }]);
    assert_eq!(client.request("OPTIONS", "/a").await.ok(), "1");
}

#[tokio::test]
async fn head_runs_the_get_mapping_under_its_access_rules() {
    #[get_mapping("/report")]
    #[secured("read")]
    fn report() -> &'static str {
        "twelve bytes"
    }

    let jwt = Jwt::hs256([7; 32]).unwrap();
    let reader = jwt.issue(&Claims::new("a").permissions(["read"])).unwrap();
    let other = jwt.issue(&Claims::new("b")).unwrap();
    let client = Client::new(App::new().routes(routes![report]).authenticator(jwt));
    assert_eq!(client.request("HEAD", "/report").await.is(401).text(), "");
    client.request("HEAD", "/report").bearer(&other).await.is(403);
    let reply = client.request("HEAD", "/report").bearer(&reader).await;
    assert_eq!((reply.ok(), reply.header("content-length")), ("", "12"));
}

#[tokio::test]
async fn a_mapping_for_head_wins_even_with_a_vaguer_pattern() {
    let client =
        client([get("/a/{id}"), Mapping { methods: &["HEAD"], ..path("/**") }, get("/a/b")]);
    assert_eq!(outcome(&client.request("HEAD", "/a/1").await), "1");
    assert_eq!(outcome(&client.request("HEAD", "/a/b").await), "2");
}

#[tokio::test]
async fn head_otherwise_goes_wherever_get_would() {
    let client = client([get("/**"), path("/a/{id}")]);
    for method in ["GET", "HEAD"] {
        assert_eq!(outcome(&client.request(method, "/a/1").await), "1 id=1");
    }
}
