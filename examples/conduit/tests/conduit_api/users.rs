use serde_json::{Value, json};

use crate::support::{PASSWORD, Site, assert_refused, registration};

#[tokio::test]
async fn a_user_registers_logs_in_and_reads_their_account() {
    let site = Site::start();
    let registered = site.guest.post("/users").json(registration("ann")).await;
    let logged_in = site.log_in("Ann@Example.com", PASSWORD).await;

    for answer in [registered.is(201).json(), logged_in.is(200).json()] {
        let token = answer["user"]["token"].as_str().unwrap();
        let account = json!({
            "username": "ann", "email": "ann@example.com", "bio": "", "image": "", "token": token,
        });
        assert_eq!(answer, json!({ "user": account }));
        assert_eq!(site.holding(token).read("/user").await, answer);
    }
}

#[tokio::test]
async fn a_refused_registration_makes_no_user() {
    let site = Site::start();
    site.register("ann").await;
    for (field, value, words) in [
        ("username", json!("ANN"), "user.username: is already taken"),
        ("username", json!(" "), "user.username: must not be blank"),
        ("username", json!("ann "), "no space at either end"),
        ("username", json!("a\0b"), "no control characters"),
        ("username", json!(".."), "user.username"),
        ("username", json!("b".repeat(101)), "at most 100"),
        ("username", json!(7), "user.username"),
        ("email", json!("ANN@example.com"), "user.email: is already taken"),
        ("email", json!("bob"), "user.email"),
        ("password", json!(""), "user.password: must not be blank"),
        ("password", json!(null), "user.password"),
    ] {
        let mut sent = registration("bob");
        sent["user"][field] = value;
        assert_refused(&site.guest.post("/users").json(sent).await, 422, words);
    }
    site.register("bob").await;
}

#[tokio::test]
async fn each_broken_rule_has_its_own_message() {
    let site = Site::start();
    let sent = json!({ "user": { "username": "", "email": "", "password": "" } });
    let body = site.guest.post("/users").json(sent).await.is(422).json();
    assert_eq!(body["errors"]["body"].as_array().unwrap().len(), 3, "{body}");
}

#[tokio::test]
async fn a_failed_login_does_not_say_which_half_was_wrong() {
    let site = Site::start();
    site.register("ann").await;
    for (email, password) in [("ann@example.com", "another"), ("bob@example.com", PASSWORD)] {
        assert_refused(&site.log_in(email, password).await, 401, "wrong email or password");
    }
    assert_refused(&site.log_in("", PASSWORD).await, 422, "user.email");
    assert_refused(&site.log_in("ann@example.com", "").await, 422, "user.password");
}

#[tokio::test]
async fn an_update_changes_only_what_it_names() {
    let site = Site::start();
    let ann = site.register("ann").await;
    let mut expected = ann.read("/user").await;
    for (field, value) in [
        ("email", "ann@example.com"),
        ("bio", "Keeps bees"),
        ("image", "https://example.com/ann.png"),
        ("username", "annie"),
        ("email", "annie@example.com"),
        ("bio", ""),
    ] {
        expected["user"][field] = json!(value);
        let reply = ann.put("/user").json(json!({ "user": { field: value } })).await;
        assert_eq!(reply.is(200).json(), expected);
        assert_eq!(ann.read("/user").await, expected);
    }
    site.log_in("annie@example.com", PASSWORD).await.is(200);
}

#[tokio::test]
async fn a_new_password_replaces_the_old() {
    let site = Site::start();
    let ann = site.register("ann").await;
    ann.put("/user").json(json!({ "user": { "password": "password" } })).await.is(200);
    site.log_in("ann@example.com", PASSWORD).await.is(401);
    site.log_in("ann@example.com", "password").await.is(200);
}

#[tokio::test]
async fn a_new_password_ends_the_users_tokens_and_brings_a_fresh_one() {
    let site = Site::start();
    let (ann, bob) = (site.register("ann").await, site.register("bob").await);
    ann.publish("Bees", &[]).await;
    let elsewhere = site.log_in("ann@example.com", PASSWORD).await.json();
    let changed = ann.put("/user").json(json!({ "user": { "password": "new" } })).await.json();

    let site = site.restart(&[]);
    let holder = |answer: &Value| site.holding(answer["user"]["token"].as_str().unwrap());
    site.holding(ann.token()).get("/user").await.is(401);
    holder(&elsewhere).get("/user").await.is(401);
    site.holding(bob.token()).get("/user").await.is(200);
    assert_eq!(holder(&changed).read("/user").await, changed);
    holder(&changed).delete("/articles/bees").await.is(204);
}

#[tokio::test]
async fn a_token_stays_with_its_user_when_another_takes_the_name() {
    let site = Site::start();
    let first = site.register("ann").await;
    let sent = json!({ "user": { "username": "annie", "email": "annie@example.com" } });
    first.put("/user").json(sent).await.is(200);
    site.register("ann").await;
    assert_eq!(first.read("/user").await["user"]["username"], "annie");
}

#[tokio::test]
async fn a_refused_update_changes_nothing() {
    let site = Site::start();
    let ann = site.register("ann").await;
    site.register("bob").await;
    let before = ann.read("/user").await;
    for (changes, words) in [
        (json!({}), "must have a field to change"),
        (json!({ "bio": "New", "password": "new", "username": "bob" }), "username: is already"),
        (json!({ "bio": "New", "email": "bob@example.com" }), "email: is already taken"),
        (json!({ "bio": "New", "email": "ann" }), "user.email"),
        (json!({ "bio": "New", "username": "" }), "user.username"),
        (json!({ "bio": "New", "password": "" }), "user.password"),
        (json!({ "bio": "b".repeat(10_001) }), "user.bio"),
        (json!({ "image": "i".repeat(2_001) }), "user.image"),
    ] {
        assert_refused(&ann.put("/user").json(json!({ "user": changes })).await, 422, words);
    }
    assert_eq!(ann.read("/user").await, before);
    site.log_in("ann@example.com", PASSWORD).await.is(200);
}
