use serde_json::json;

use crate::support::{Site, assert_refused, assert_timestamp, profile};

#[tokio::test]
async fn comments_are_listed_under_their_article_with_the_newest_first() {
    let site = Site::start();
    let (ann, bob) = (site.register("ann").await, site.register("bob").await);
    ann.publish("Bees", &[]).await;
    ann.publish("Wasps", &[]).await;
    let first = bob.comment("bees", "Why?").await;
    let second = ann.comment("bees", "Honey.").await;
    ann.comment("wasps", "Elsewhere").await;

    assert_timestamp(&first["createdAt"]);
    let expected = json!({
        "id": first["id"].as_i64().unwrap(), "body": "Why?", "author": profile("bob", false),
        "createdAt": first["createdAt"], "updatedAt": first["createdAt"],
    });
    assert_eq!(first, expected);

    ann.post("/profiles/bob/follow").await.is(200);
    let path = "/articles/bees/comments";
    assert_eq!(site.guest.read(path).await, json!({ "comments": [second, first] }));
    assert_eq!(ann.read(path).await["comments"][1]["author"], profile("bob", true));
}

#[tokio::test]
async fn a_comment_needs_a_body() {
    let site = Site::start();
    let ann = site.register("ann").await;
    ann.publish("Bees", &[]).await;
    let path = "/articles/bees/comments";
    for comment in [json!({}), json!({ "body": " " }), json!({ "body": null })] {
        assert_refused(&ann.post(path).json(json!({ "comment": comment })).await, 422, "body");
    }
    assert_eq!(ann.read(path).await, json!({ "comments": [] }));
}

#[tokio::test]
async fn only_its_author_deletes_a_comment_and_only_under_its_article() {
    let site = Site::start();
    let (ann, bob) = (site.register("ann").await, site.register("bob").await);
    ann.publish("Bees", &[]).await;
    bob.publish("Boats", &[]).await;
    let kept = bob.comment("bees", "Stays").await;
    let id = bob.comment("bees", "Goes").await["id"].take();
    let path = format!("/articles/bees/comments/{id}");

    assert_refused(&ann.delete(&path).await, 403, "");
    assert_refused(&bob.delete(&path.replace("bees", "boats")).await, 404, "no such comment");
    assert_refused(&bob.delete("/articles/bees/comments/last").await, 422, "id");

    assert_eq!(bob.delete(&path).await.is(204).text(), "");
    assert_refused(&bob.delete(&path).await, 404, "no such comment");
    assert_eq!(bob.read("/articles/bees/comments").await, json!({ "comments": [kept] }));
}
