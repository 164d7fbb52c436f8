//! What all routes share: the token, CORS, and the shape of errors.

use crate::support::{Site, assert_refused};

const PROTECTED: [(&str, &str); 12] = [
    ("GET", "/user"),
    ("PUT", "/user"),
    ("POST", "/profiles/ann/follow"),
    ("DELETE", "/profiles/ann/follow"),
    ("GET", "/articles/feed"),
    ("POST", "/articles"),
    ("PUT", "/articles/bees"),
    ("DELETE", "/articles/bees"),
    ("POST", "/articles/bees/comments"),
    ("DELETE", "/articles/bees/comments/1"),
    ("POST", "/articles/bees/favorite"),
    ("DELETE", "/articles/bees/favorite"),
];

#[tokio::test]
async fn a_protected_route_needs_a_good_token_under_the_token_scheme() {
    let site = Site::start();
    let ann = site.register("ann").await;
    for (method, path) in PROTECTED {
        for call in [
            site.guest.call(method, path),
            site.holding("not.a.token").call(method, path),
            site.guest.call(method, path).bearer(ann.token()),
        ] {
            let reply = call.await;
            assert_refused(&reply, 401, "");
            assert!(reply.header("www-authenticate").starts_with("Token"), "{reply:?}");
        }
    }
}

#[tokio::test]
async fn a_bad_token_is_a_guest_where_a_caller_is_optional() {
    let site = Site::start();
    site.register("ann").await.publish("Bees", &[]).await;
    for path in ["/profiles/ann", "/articles", "/articles/bees", "/articles/bees/comments", "/tags"]
    {
        assert_eq!(site.holding("not.a.token").read(path).await, site.guest.read(path).await);
    }
}

#[tokio::test]
async fn a_front_end_on_another_origin_may_call_and_read_errors() {
    let site = Site::start();
    let origin = "https://front.example";
    for (method, path) in PROTECTED {
        let call = site.guest.call("OPTIONS", path).header("origin", origin);
        let preflight = call.header("access-control-request-method", method).await;
        assert_eq!(preflight.is(200).header("access-control-allow-origin"), "*");
        assert!(preflight.header("access-control-allow-methods").contains(method));
        assert!(preflight.header("access-control-allow-headers").contains("authorization"));
    }
    let ann = site.register("ann").await;
    for (call, status) in [
        (ann.post("/profiles/ann/follow"), 200),
        (site.guest.get("/user"), 401),
        (ann.get("/articles/none"), 404),
        (ann.get("/nowhere"), 404),
        (ann.call("PATCH", "/user"), 405),
        (ann.get("/articles?limit=0"), 422),
    ] {
        let reply = call.header("origin", origin).header("sec-fetch-site", "cross-site").await;
        assert_eq!(reply.is(status).header("access-control-allow-origin"), "*", "{reply:?}");
    }
}

#[tokio::test]
async fn an_unreadable_request_gets_the_same_shape_of_error() {
    let site = Site::start();
    for body in ["", "{", "[]", "{}", r#"{"user": null}"#] {
        assert_refused(&site.guest.post("/users").typed("application/json", body).await, 422, "");
    }
    assert_refused(&site.guest.post("/users").await, 422, "");
    assert_refused(&site.guest.post("/users").typed("text/csv", "a,b").await, 415, "");
    assert_refused(&site.guest.get("/nowhere").await, 404, "");
    assert_refused(&site.guest.delete("/tags").await, 405, "");
}
