//! Request ids, headers, probes, the limit on logins, and edits that do not overwrite each other.

use super::*;

#[tokio::test]
async fn every_request_has_an_id_a_log_line_and_the_security_headers() {
    let home = Home::new();
    let log = home.0.path().join("log");
    let file = std::fs::File::create(&log).unwrap();
    let staff = Process::start(home.command().env_remove("STAFF_LOG").stderr(file));
    let refusal = staff.client.get("/api/me?token=secret").await;
    let id = refusal.is(401).header("x-request-id");
    assert_eq!(refusal.json()["request_id"], id);
    assert_eq!(refusal.header("x-content-type-options"), "nosniff");
    assert!(refusal.header("content-security-policy").contains("script-src 'none'"));

    assert_eq!(staff.client.get("/readyz").await.is(200).json()["checks"]["database"], "up");
    staff.client.get("/livez").await.is(200);
    let log = std::fs::read_to_string(log).unwrap();
    let [line] = log.lines().collect::<Vec<_>>()[..] else { panic!("{log}") };
    assert!(line.contains(id) && line.contains(r#"path="/api/me" status=401"#), "{line}");
}

#[tokio::test]
async fn only_the_office_reads_the_metrics() {
    let home = Home::new();
    home.start().client.get("/metrics").await.is(200);
    let elsewhere = Process::start(home.command().env("STAFF_OFFICE", "192.0.2.0/24"));
    elsewhere.client.get("/metrics").await.is(403);
}

#[tokio::test]
async fn both_logins_share_one_limit() {
    let home = Home::new();
    let Process { client, .. } =
        &Process::start(home.command().env("STAFF_LOGINS_PER_MINUTE", "1"));
    client.post("/api/login").json(json!({})).await.is(400);
    let right = json!({ "username": "admin", "password": PASSWORD });
    assert!(!client.post("/api/login").json(right).await.is(429).header("retry-after").is_empty());
    let page = client.post("/login").form("username=admin&password=guess").await;
    assert!(page.is(429).header("content-type").starts_with("text/html"));
    client.get("/login").await.is(200);
}

#[tokio::test]
async fn an_edit_with_a_stale_tag_changes_nothing_and_one_without_a_tag_works() {
    let home = Home::new();
    let Process { client, .. } = &home.start();
    let admin = token(client, "admin").await;
    let call = |method| client.request(method, "/api/employees/1").bearer(&admin);
    let edit = |name| call("PUT").json(employee(name, "one@example.com"));

    let first = call("GET").await.header("etag").to_owned();
    call("GET").header("if-none-match", &first).await.is(304);
    let second = edit("Second").header("if-match", &first).await.is(200).header("etag").to_owned();
    edit("Lost").header("if-match", &first).await.refused(412, "If-Match");
    call("DELETE").header("if-match", &first).await.is(412);
    let now = call("GET").header("if-none-match", &first).await;
    assert_eq!((&now.is(200).json()["name"], now.header("etag")), (&json!("Second"), &*second));

    let third = edit("Third").await.is(200).header("etag").to_owned();
    call("DELETE").header("if-match", &third).await.is(204);
    edit("Late").header("if-match", &third).await.is(404);
}

#[tokio::test]
async fn of_edits_that_race_with_one_tag_exactly_one_is_stored() {
    let home = Home::new();
    let Process { client, .. } = &home.start();
    let admin = token(client, "admin").await;
    let call = |method| client.request(method, "/api/employees/1").bearer(&admin);
    for round in 0..10 {
        let tag = call("GET").await.header("etag").to_owned();
        let mut edits = tokio::task::JoinSet::new();
        for racer in 0..4 {
            let sent = employee(&format!("Racer {round} {racer}"), "one@example.com");
            edits.spawn(call("PUT").header("if-match", &tag).json(sent).into_future());
        }
        let mut replies = edits.join_all().await;
        replies.sort_by_key(|reply| reply.status);
        assert!(replies.iter().map(|reply| reply.status).eq([200, 412, 412, 412]), "{replies:?}");
        assert_eq!(call("GET").await.json(), replies[0].json());
    }
}
