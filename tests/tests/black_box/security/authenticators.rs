//! `Token`, `ApiKey`, `Basic`, and several authenticators together.

use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering::SeqCst},
};

use axum_mvc::{ApiKey, Basic, Identity, Token, TokenSource, password, prelude::*};
use axum_mvc_tests::Client;
use serde_json::json;

use super::{app, basic, partners, people, serve, tokens::*};

async fn one_account(password: &str) -> Client {
    let stored = password::hash(password).await.unwrap();
    serve(Basic::new("the \"inner\" room", move |name: String| {
        let stored = stored.clone();
        async move { Ok((name == "u").then(|| (Identity::new(name), stored))) }
    }))
}

#[tokio::test]
async fn a_basic_password_may_hold_colons_and_the_scheme_any_case() {
    let client = one_account("a:b").await;
    for sent in [basic("u:a:b"), basic("u:a:b").replace("Basic", "BASIC").replace('=', "")] {
        assert_eq!(client.get("/me").header("authorization", sent).await.ok(), "u");
    }
    client.get("/me").header("authorization", basic("u:a")).await.is(401);
}

#[tokio::test]
async fn a_basic_password_may_be_utf8_or_latin1() {
    let client = one_account("clé").await;
    for sent in [basic("u:clé"), basic(b"u:cl\xe9")] {
        client.get("/me").header("authorization", sent).await.is(200);
    }
}

#[tokio::test]
async fn the_realm_is_quoted() {
    let reply = one_account("x").await.get("/me").await;
    let expected = r#"Basic realm="the \"inner\" room", charset="UTF-8""#;
    assert_eq!(reply.header("www-authenticate"), expected);
}

#[tokio::test]
async fn a_challenge_may_have_letters_beyond_ascii() {
    let basic = serve(Basic::<Identity>::new("Büro", |_| async { Ok(None) }));
    let key = ApiKey::new([("k", Identity::new("k"))]).read_from([TokenSource::query("clé")]);
    for (client, expected) in
        [(basic, r#"Basic realm="Büro", charset="UTF-8""#), (serve(key), r#"Token query="clé""#)]
    {
        let reply = client.get("/me").await;
        assert_eq!(reply.is(401).headers["www-authenticate"].as_bytes(), expected.as_bytes());
    }
}

/// A hash is the only work that leaves the runtime's one thread.
#[test]
fn an_unknown_user_costs_a_hash_too() {
    let threads = Arc::new(AtomicUsize::new(0));
    let started = threads.clone();
    let mut runtime = tokio::runtime::Builder::new_current_thread();
    runtime.on_thread_start(move || _ = started.fetch_add(1, SeqCst));
    runtime.build().unwrap().block_on(async {
        let client = serve(Basic::<Identity>::new("staff", |_| async { Ok(None) }));
        client.get("/me").header("authorization", basic("no colon")).await.is(401);
        assert_eq!(threads.load(SeqCst), 0);
        client.get("/me").header("authorization", basic("nobody:guess")).await.is(401);
        assert_eq!(threads.load(SeqCst), 1);
    });
}

#[tokio::test]
async fn a_password_hash_is_salted_argon2id() {
    let (one, other) = (password::hash("pw").await.unwrap(), password::hash("pw").await.unwrap());
    assert!(one.starts_with("$argon2id$v=19$m=19456,t=2,p=1$") && one != other, "{one}");
    assert!(password::verify("pw", Some(&one)).await.unwrap());
    assert!(!password::verify("PW", Some(&one)).await.unwrap());
    assert!(!password::verify("", None).await.unwrap());
    for stored in ["pw", "", &one[..one.rfind('$').unwrap()]] {
        assert!(!password::verify("pw", Some(stored)).await.unwrap_or(false), "{stored}");
    }
}

#[tokio::test]
async fn a_control_character_never_reaches_the_lookup() {
    let sources = [TokenSource::query("key"), TokenSource::cookie("key")];
    let tokens = Token::<Identity>::new(|_| async { Err("NUL in a query".into()) });
    let accounts = Basic::<Identity>::new("staff", |_| async { Err("NUL in a query".into()) });
    let client = Client::new(app(tokens.read_from(sources)).authenticator(accounts));
    client.get("/me?key=a%00").await.refused(401, "malformed");
    client.get("/me").header("cookie", "key=a%00").await.refused(401, "malformed");
    client.get("/me").header("authorization", basic("a\0:b")).await.refused(401, "malformed");
}

#[tokio::test]
async fn each_api_key_stands_for_its_own_caller() {
    let client = serve(partners());
    assert_eq!(client.get("/me").header("x-api-key", "payroll-key").await.ok(), "payroll");
    assert_eq!(client.get("/me").header("x-api-key", "canteen-key").await.ok(), "canteen");
    for wrong in ["payroll-ke", "payroll-keys", "PAYROLL-KEY"] {
        let reply = client.get("/me").header("x-api-key", wrong).await;
        assert!(reply.refused(401, "unknown").header("www-authenticate").contains("X-API-Key"));
    }
}

#[tokio::test]
async fn an_empty_api_key_opens_nothing() {
    let sources = [TokenSource::header("k"), TokenSource::query("k"), TokenSource::bearer()];
    let keys = ApiKey::new([("", Identity::new("unset")), ("a+b/c=", Identity::new("set"))]);
    let client = serve(keys.read_from(sources));
    client.get("/me?k=").header("k", "").bearer("").await.is(401);
    for query in ["x=1&k=a%2Bb%2Fc%3D", "k=a+b/c="] {
        assert_eq!(client.get(&format!("/me?{query}")).await.ok(), "set");
    }
}

#[tokio::test]
async fn authenticators_are_tried_in_order_until_one_finds_a_caller() {
    let client = Client::new(app(jwt()).authenticator(people()).authenticator(partners()));
    let with_key = || client.get("/me").header("x-api-key", "payroll-key");
    assert_eq!(with_key().bearer(&token(json!({}))).await.ok(), "ada");
    assert_eq!(with_key().bearer("bob").await.ok(), "bob");
    assert_eq!(with_key().bearer("bad").await.ok(), "payroll");
    with_key().bearer("down").await.is(503);

    let reply = client.get("/me").await;
    let challenges: Vec<_> = reply.headers.get_all("www-authenticate").iter().collect();
    assert_eq!(challenges, ["Bearer", r#"Token header="X-API-Key""#]);
}

#[tokio::test]
async fn a_failed_back_end_never_means_a_guest() {
    let client = serve(people());
    assert_eq!(client.get("/greeting").bearer("bad").await.ok(), "guest");
    let reply = client.get("/greeting").bearer("down").await;
    assert!(!reply.refused(503, "unavailable").text().contains("directory"));
    client.get("/health").bearer("down").await.is(200);
}

#[tokio::test]
async fn an_authenticator_may_deny_outright() {
    let locked = Token::<Identity>::new(|_| async { Err(AccessDenied::new("locked").into()) });
    serve(locked).get("/me").bearer("ada").await.refused(403, "locked");
}

#[get_mapping("/ping")]
#[permit_all(anonymous)]
fn ping() {}

#[get_mapping("/subject")]
fn subject(#[auth_user] claims: Claims) -> String {
    claims.subject().to_owned()
}

#[tokio::test]
async fn authentication_runs_once_and_not_at_all_for_an_anonymous_route() {
    let calls = Arc::new(AtomicUsize::new(0));
    let counted = calls.clone();
    let tokens = Token::new(move |name: String| {
        counted.fetch_add(1, SeqCst);
        async { Ok(Some(Identity::new(name))) }
    });
    let client = Client::new(app(tokens).routes(routes![ping]));
    for (path, total) in [("/ping", 0), ("/me", 1), ("/health", 2)] {
        client.get(path).bearer("ada").await.is(200);
        assert_eq!(calls.load(SeqCst), total, "{path}");
    }
}

#[tokio::test]
async fn a_caller_of_another_type_is_a_403() {
    let client = Client::new(app(jwt()).authenticator(partners()).routes(routes![subject]));
    assert_eq!(client.get("/subject").bearer(&token(json!({}))).await.ok(), "ada");
    client.get("/subject").header("x-api-key", "payroll-key").await.refused(403, "kind of caller");
    client.get("/subject").await.is(401);
}
