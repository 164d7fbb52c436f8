use serde_json::json;

use crate::support::{Site, assert_refused, profile};

#[tokio::test]
async fn following_shows_only_to_the_follower_and_can_be_repeated() {
    let site = Site::start();
    let (ann, bob) = (site.register("ann").await, site.register("bob").await);
    for (method, following) in
        [("POST", true), ("POST", true), ("DELETE", false), ("DELETE", false)]
    {
        let expected = json!({ "profile": profile("bob", following) });
        assert_eq!(ann.call(method, "/profiles/bob/follow").await.is(200).json(), expected);
        assert_eq!(ann.read("/profiles/bob").await, expected);
        assert_eq!(site.guest.read("/profiles/bob").await["profile"], profile("bob", false));
        assert_eq!(bob.read("/profiles/ann").await["profile"], profile("ann", false));
    }
}

#[tokio::test]
async fn a_profile_shows_the_latest_account() {
    let site = Site::start();
    let sent = json!({ "user": { "username": "Zoë B/2", "bio": "Sails", "image": "z.png" } });
    site.register("zoe").await.put("/user").json(sent).await.is(200);
    assert_eq!(
        site.guest.read("/profiles/Zo%C3%AB%20B%2F2").await["profile"],
        json!({ "username": "Zoë B/2", "bio": "Sails", "image": "z.png", "following": false }),
    );
}

#[tokio::test]
async fn an_unknown_profile_is_not_found() {
    let site = Site::start();
    let ann = site.register("ann").await;
    for (method, path) in [("GET", ""), ("POST", "/follow"), ("DELETE", "/follow")] {
        let reply = ann.call(method, &format!("/profiles/bob{path}")).await;
        assert_refused(&reply, 404, "no such profile");
    }
}
