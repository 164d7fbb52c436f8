use std::{collections::HashSet, time::Duration};

use serde_json::json;
use tokio::task::JoinSet;

use crate::support::{Site, assert_refused, assert_timestamp, draft, profile};

#[tokio::test]
async fn a_new_article_is_there_for_anyone() {
    let site = Site::start();
    let ann = site.register("ann").await;
    let article = ann.publish("Bees, and Why?", &["wax", "bees", " wax ", ""]).await;
    assert_timestamp(&article["createdAt"]);
    let expected = json!({
        "slug": "bees-and-why", "title": "Bees, and Why?", "description": "In short",
        "body": "At length", "tagList": ["bees", "wax"], "favorited": false, "favoritesCount": 0,
        "createdAt": article["createdAt"], "updatedAt": article["createdAt"],
        "author": profile("ann", false),
    });
    assert_eq!(article, expected);
    assert_eq!(site.guest.read("/articles/bees-and-why").await, json!({ "article": expected }));

    let untagged = json!({ "article": { "title": "T", "description": "D", "body": "B" } });
    let answer = ann.post("/articles").json(untagged).await.is(201).json();
    assert_eq!(answer["article"]["tagList"], json!([]));
}

#[tokio::test]
async fn every_title_gets_a_slug_that_leads_to_it() {
    let site = Site::start();
    let ann = site.register("ann").await;
    for (title, slug) in [
        ("Bees", "bees"),
        ("Bees 2", "bees-2"),
        ("bees!", "bees-3"),
        ("Feed", "feed-2"),
        ("???", "article"),
        ("Café", "café"),
    ] {
        assert_eq!(ann.publish(title, &[]).await["slug"], slug);
        let path = format!("/articles/{}", slug.replace('é', "%C3%A9"));
        assert_eq!(site.guest.read(&path).await["article"]["title"], title);
    }
}

#[tokio::test]
async fn articles_sent_at_once_get_different_slugs() {
    let site = Site::start();
    let ann = site.register("ann").await;
    let calls = (0..12).map(|_| ann.post("/articles").json(draft("Bees", &["wax"])).into_future());
    let replies = calls.collect::<JoinSet<_>>().join_all().await;
    let slugs: HashSet<_> =
        replies.iter().map(|reply| reply.is(201).json()["article"]["slug"].to_string()).collect();
    assert_eq!(slugs.len(), 12);
}

#[tokio::test]
async fn an_update_changes_only_what_it_names() {
    let site = Site::start();
    let ann = site.register("ann").await;
    let mut expected = ann.publish("Bees", &["wax"]).await;
    // Timestamps count milliseconds.
    std::thread::sleep(Duration::from_millis(2));
    for (field, value) in [
        ("body", json!("Longer")),
        ("description", json!("Shorter")),
        ("title", json!("BEES")),
        ("tagList", json!(["hives", "honey"])),
        ("tagList", json!([])),
    ] {
        let reply = ann.put("/articles/bees").json(json!({ "article": { field: value } })).await;
        let article = reply.is(200).json()["article"].take();
        assert_timestamp(&article["updatedAt"]);
        assert!(article["updatedAt"].as_str() > article["createdAt"].as_str());
        expected[field] = value;
        expected["updatedAt"] = article["updatedAt"].clone();
        assert_eq!(article, expected);
        assert_eq!(ann.read("/articles/bees").await["article"], expected);
    }
}

#[tokio::test]
async fn only_a_new_title_moves_an_article() {
    let site = Site::start();
    let ann = site.register("ann").await;
    ann.publish("Wasps", &[]).await;
    ann.publish("Bees", &[]).await;
    let rename = json!({ "article": { "title": "Wasps" } });

    let moved = ann.put("/articles/bees").json(rename.clone()).await.is(200).json();
    assert_eq!(moved["article"]["slug"], "wasps-2");
    ann.get("/articles/bees").await.is(404);

    ann.delete("/articles/wasps").await.is(204);
    let kept = ann.put("/articles/wasps-2").json(rename).await.is(200).json();
    assert_eq!(kept["article"]["slug"], "wasps-2");
}

#[tokio::test]
async fn an_invalid_article_is_neither_added_nor_applied() {
    let site = Site::start();
    let ann = site.register("ann").await;
    ann.publish("Bees", &["wax"]).await;
    let before = ann.read("/articles").await;
    for (field, value) in [
        ("title", json!(" ")),
        ("title", json!("t".repeat(501))),
        ("description", json!("")),
        ("body", json!("")),
        ("body", json!(7)),
        ("tagList", json!("wax")),
        ("tagList", json!(["t".repeat(101)])),
        ("tagList", json!(vec!["t"; 101])),
    ] {
        let mut sent = draft("Wasps", &["stings"]);
        sent["article"][field] = value;
        for call in [ann.post("/articles"), ann.put("/articles/bees")] {
            assert_refused(&call.json(sent.clone()).await, 422, &format!("article.{field}"));
        }
    }
    let untitled = json!({ "article": { "description": "D", "body": "B" } });
    assert_refused(&ann.post("/articles").json(untitled).await, 422, "title");
    assert_eq!(ann.read("/articles").await, before);
    assert_eq!(ann.read("/tags").await, json!({ "tags": ["wax"] }));
}

#[tokio::test]
async fn only_the_author_changes_or_deletes_an_article() {
    let site = Site::start();
    let (ann, bob) = (site.register("ann").await, site.register("bob").await);
    let article = ann.publish("Bees", &["wax"]).await;
    for title in ["Mine", ""] {
        assert_refused(&bob.put("/articles/bees").json(draft(title, &[])).await, 403, "");
    }
    assert_refused(&bob.delete("/articles/bees").await, 403, "");
    assert_eq!(ann.read("/articles/bees").await["article"], article);
}

#[tokio::test]
async fn a_deleted_article_leaves_nothing_behind() {
    let site = Site::start();
    let ann = site.register("ann").await;
    ann.publish("Bees", &["wax"]).await;
    ann.comment("bees", "First").await;
    ann.post("/articles/bees/favorite").await.is(200);

    assert_eq!(ann.delete("/articles/bees").await.is(204).text(), "");
    for (method, path) in [
        ("GET", ""),
        ("PUT", ""),
        ("DELETE", ""),
        ("POST", "/favorite"),
        ("DELETE", "/favorite"),
        ("GET", "/comments"),
        ("POST", "/comments"),
        ("DELETE", "/comments/1"),
    ] {
        let reply = ann.call(method, &format!("/articles/bees{path}")).await;
        assert_refused(&reply, 404, "no such article");
    }
    assert_eq!(ann.read("/tags").await, json!({ "tags": [] }));
    assert_eq!(ann.publish("Bees", &[]).await["favoritesCount"], 0);
    assert_eq!(ann.read("/articles/bees/comments").await, json!({ "comments": [] }));
}

#[tokio::test]
async fn a_favorite_counts_once_for_each_user() {
    let site = Site::start();
    let (ann, bob) = (site.register("ann").await, site.register("bob").await);
    let mut expected = ann.publish("Bees", &[]).await;
    for (user, method, count) in [
        (&bob, "POST", 1),
        (&bob, "POST", 1),
        (&ann, "POST", 2),
        (&bob, "DELETE", 1),
        (&bob, "DELETE", 1),
    ] {
        // Clients declare JSON here, and send no body.
        let reply =
            user.call(method, "/articles/bees/favorite").typed("application/json", "").await;
        expected["favoritesCount"] = json!(count);
        expected["favorited"] = json!(method == "POST");
        assert_eq!(reply.is(200).json()["article"], expected);
        assert_eq!(user.read("/articles/bees").await["article"], expected);
        expected["favorited"] = json!(false);
        assert_eq!(site.guest.read("/articles/bees").await["article"], expected);
    }
}
