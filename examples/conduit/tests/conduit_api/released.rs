//! A database and a token that commit 647e16c wrote through its API. They are never regenerated.

use axum_mvc_tests::{prolonged, run_sql};
use serde_json::json;
use tempfile::TempDir;

use crate::support::{PASSWORD, Site};

const DATABASE: &str = include_str!("../fixtures/v1/database.sql");
const TOKEN_OF_BOB: &str = include_str!("../fixtures/v1/token.txt");
/// The key in the database's `signing_key` table.
const KEY: [u128; 2] = [0x2ecb8403bbf18a25867f21c3cfe23b56, 0x1a5dc64b6ad8fc454f434b95225bb623];

#[tokio::test]
async fn a_released_database_opens_whole_and_its_token_lasts_until_the_password_changes() {
    let folder = TempDir::new().unwrap();
    run_sql(&folder.path().join("conduit.db"), DATABASE).await;
    let site = Site::start_in(folder, &[]);
    let bob = site.holding(&prolonged(TOKEN_OF_BOB.trim(), &KEY.map(u128::to_be_bytes).concat()));

    assert_eq!(bob.read("/user").await["user"]["email"], "bob@example.com");
    let article = json!({
        "slug": "bees", "title": "Bees", "description": "In short", "body": "It's at length, café",
        "tagList": ["honey", "wax"], "favorited": true, "favoritesCount": 1,
        "createdAt": "2026-12-22T03:33:39.342Z", "updatedAt": "2026-12-22T03:33:39.342Z",
        "author": { "username": "ann", "bio": "Keeps bees", "image": "", "following": true },
    });
    assert_eq!(bob.read("/articles/feed").await["articles"], json!([article]));
    assert_eq!(bob.read("/articles/bees/comments").await["comments"][0]["body"], "Why?");
    site.log_in("ann@example.com", PASSWORD).await.is(200);

    bob.put("/user").json(json!({ "user": { "password": "new" } })).await.is(200);
    bob.get("/user").await.is(401);
}
