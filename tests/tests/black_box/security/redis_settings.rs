//! Mistakes in a `RedisStore`'s settings, which show before any server is asked.

use axum_mvc::RedisStore;

use super::authority::Authority;

#[tokio::test]
async fn each_mistake_is_named_and_no_password_is() {
    let (none, plain) = ([""; 0], "redis://:hunter2@127.0.0.1:1");
    let secure = || RedisStore::new("rediss://:hunter2@127.0.0.1:1", "app").unwrap();
    let (chain, key) = Authority::new().issue("app.invalid");
    for (store, words) in [
        (RedisStore::cluster(none, "app"), "at least one node"),
        (RedisStore::cluster([plain, "hunter2"], "app"), "malformed"),
        (
            RedisStore::cluster([plain, "redis://127.0.0.1:2"], "app"),
            "one scheme, user and password",
        ),
        (RedisStore::sentinel(none, "redis://main", "app"), "at least one Redis sentinel"),
        (RedisStore::sentinel([plain], "main", "app"), "redis://mymaster"),
        (RedisStore::new(plain, "app").unwrap().root_certificates(&chain), "rediss://"),
        (secure().root_certificates("roots.pem"), "no certificate in PEM"),
        (secure().client_certificate(&key, &key), "no certificate in PEM"),
        (secure().client_certificate(&chain, "hunter2"), "no private key"),
    ] {
        let error = store.unwrap_err().to_string();
        assert!(error.contains(words) && !error.contains("hunter2"), "{error}");
    }
}
