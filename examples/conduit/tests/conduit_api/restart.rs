//! The settings, and what outlives the process.

use std::fs;

use tempfile::TempDir;

use crate::support::{PASSWORD, Site, program};

const SECRET: (&str, &str) = ("CONDUIT_JWT_SECRET", "thirty-two bytes or more, for tests");

#[tokio::test]
async fn data_and_tokens_outlive_a_kill() {
    let site = Site::start();
    let (ann, bob) = (site.register("ann").await, site.register("bob").await);
    ann.publish("Bees", &["wax"]).await;
    bob.post("/profiles/ann/follow").await.is(200);
    bob.post("/articles/bees/favorite").await.is(200);
    bob.comment("bees", "Why?").await;
    let mut before = Vec::new();
    for path in ["/user", "/articles/feed", "/articles/bees/comments", "/tags"] {
        before.push((path, bob.read(path).await));
    }

    let site = site.restart(&[]);
    for (path, answer) in before {
        assert_eq!(site.holding(bob.token()).read(path).await, answer);
    }
    site.log_in("ann@example.com", PASSWORD).await.is(200);
}

#[tokio::test]
async fn a_given_secret_replaces_the_kept_one() {
    let site = Site::start_in(TempDir::new().unwrap(), &[SECRET]);
    let ann = site.register("ann").await;
    let site = site.restart(&[]);
    site.holding(ann.token()).get("/user").await.is(401);
    let site = site.restart(&[SECRET]);
    site.holding(ann.token()).get("/user").await.is(200);
}

#[tokio::test]
async fn a_token_means_nobody_in_another_database() {
    let site = Site::start_in(TempDir::new().unwrap(), &[SECRET]);
    let ann = site.register("ann").await;
    let site = site.restart(&[SECRET, ("DATABASE_URL", "sqlite://other.db")]);
    assert!(site.folder().join("other.db").exists());
    site.register("ann").await;
    site.holding(ann.token()).get("/user").await.is(401);
}

#[tokio::test]
async fn the_database_holds_a_hash_and_not_the_password() {
    let site = Site::start();
    site.register("ann").await;
    let files = fs::read_dir(site.folder()).unwrap();
    let bytes: Vec<_> = files.flat_map(|file| fs::read(file.unwrap().path()).unwrap()).collect();
    let text = String::from_utf8_lossy(&bytes);
    assert!(text.contains("$argon2id$"));
    assert!(!text.contains(PASSWORD));
}

#[test]
fn a_bad_setting_stops_the_start_and_is_named() {
    let folder = TempDir::new().unwrap();
    for (name, value) in
        [("PORT", "many"), ("DATABASE_URL", "conduit.db"), ("CONDUIT_JWT_SECRET", "too short")]
    {
        let output = program(folder.path()).env("PORT", "0").env(name, value).output().unwrap();
        assert!(!output.status.success());
        assert!(output.stdout.is_empty());
        assert!(String::from_utf8_lossy(&output.stderr).contains(name), "{output:?}");
    }
}
