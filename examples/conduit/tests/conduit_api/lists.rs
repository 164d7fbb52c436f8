use serde_json::{Value, json};

use crate::support::{Site, Visitor, assert_refused};

/// The slugs on a page, and the count of all pages.
async fn listed(visitor: &Visitor, path: &str) -> (String, i64) {
    let page = visitor.read(path).await;
    let articles = page["articles"].as_array().unwrap();
    let slugs: Vec<_> = articles.iter().map(|article| article["slug"].as_str().unwrap()).collect();
    (slugs.join(" "), page["articlesCount"].as_i64().unwrap())
}

/// Gives bob, who has favorited `a` and `c`.
async fn fill(site: &Site) -> Visitor {
    let (ann, bob) = (site.register("ann").await, site.register("bob").await);
    ann.publish("A", &["wax", "bees"]).await;
    ann.publish("B", &["wax"]).await;
    bob.publish("C", &["wax", "boats"]).await;
    ann.publish("D", &[]).await;
    bob.post("/articles/a/favorite").await.is(200);
    bob.post("/articles/c/favorite").await.is(200);
    bob
}

#[tokio::test]
async fn filters_and_paging_combine_with_the_newest_first() {
    let site = Site::start();
    assert_eq!(site.guest.read("/articles").await, json!({ "articles": [], "articlesCount": 0 }));
    fill(&site).await;
    for (query, slugs, count) in [
        ("", "d c b a", 4),
        ("tag=wax", "c b a", 3),
        ("author=ann", "d b a", 3),
        ("favorited=bob", "c a", 2),
        ("tag=wax&author=ann&favorited=bob", "a", 1),
        ("tag=wa", "", 0),
        ("author=nobody", "", 0),
        ("favorited=ann", "", 0),
        ("tag=&author=&limit=", "d c b a", 4),
        ("limit=2", "d c", 4),
        ("limit=2&offset=3", "a", 4),
        ("offset=4", "", 4),
        ("limit=5000000000&offset=0", "d c b a", 4),
        ("tag=wax&limit=1&offset=1", "b", 3),
    ] {
        let found = listed(&site.guest, &format!("/articles?{query}")).await;
        assert_eq!(found, (slugs.to_owned(), count), "{query}");
    }
}

#[tokio::test]
async fn a_page_holds_twenty_by_default() {
    let site = Site::start();
    let ann = site.register("ann").await;
    for number in 0..21 {
        ann.publish(&number.to_string(), &[]).await;
    }
    let (slugs, count) = listed(&ann, "/articles").await;
    assert_eq!((slugs.split(' ').count(), count), (20, 21));
}

#[tokio::test]
async fn a_listed_article_is_whole_and_as_the_caller_sees_it() {
    let site = Site::start();
    let bob = fill(&site).await;
    bob.post("/profiles/ann/follow").await.is(200);
    for (visitor, own) in [(&bob, true), (&site.guest, false)] {
        let article: Value = visitor.read("/articles?tag=bees").await["articles"][0].take();
        assert_eq!(article, visitor.read("/articles/a").await["article"]);
        assert_eq!(article["favorited"], own);
        assert_eq!(article["author"]["following"], own);
    }
}

#[tokio::test]
async fn the_feed_holds_the_followed_authors() {
    let site = Site::start();
    let bob = fill(&site).await;
    assert_eq!(listed(&bob, "/articles/feed").await, (String::new(), 0));
    bob.post("/profiles/ann/follow").await.is(200);
    assert_eq!(listed(&bob, "/articles/feed").await, ("d b a".into(), 3));
    assert_eq!(listed(&bob, "/articles/feed?limit=1&offset=1").await, ("b".into(), 3));
    assert_eq!(listed(&site.register("cy").await, "/articles/feed").await, (String::new(), 0));
    bob.delete("/profiles/ann/follow").await.is(200);
    assert_eq!(listed(&bob, "/articles/feed").await, (String::new(), 0));
}

#[tokio::test]
async fn paging_out_of_range_is_refused() {
    let site = Site::start();
    let ann = site.register("ann").await;
    for path in ["/articles", "/articles/feed"] {
        for (name, value) in [("limit", "0"), ("limit", "many"), ("offset", "-1")] {
            assert_refused(&ann.get(&format!("{path}?{name}={value}")).await, 422, name);
        }
    }
}

#[tokio::test]
async fn tags_come_once_each_with_the_most_used_first() {
    let site = Site::start();
    fill(&site).await;
    assert_eq!(site.guest.read("/tags").await, json!({ "tags": ["wax", "bees", "boats"] }));
}
