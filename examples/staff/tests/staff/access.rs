use super::*;

#[tokio::test]
async fn each_route_needs_its_permission() {
    let home = Home::new();
    let Process { client, .. } = &home.start();
    let viewer = token(client, "viewer").await;
    for (method, path) in [
        ("GET", "/api/employees/1"),
        ("POST", "/api/employees"),
        ("PUT", "/api/employees/1"),
        ("DELETE", "/api/employees/1"),
        ("PUT", "/api/employees/1/photo"),
        ("GET", "/api/audit"),
        ("GET", "/api/export"),
        ("GET", "/api/url-rules"),
    ] {
        client.request(method, path).await.refused(401, "authentication");
        let sent = employee("Refused", "refused@example.com");
        client.request(method, path).bearer(&viewer).json(sent).await.refused(403, "permission");
    }
    let listed = client.get("/api/employees").bearer(&viewer).await.is(200).json();
    assert_eq!(
        (&listed["total"], &listed["items"][0]["name"]),
        (&json!(5), &json!("Alder Sample"))
    );
}

#[tokio::test]
async fn the_caller_is_known_or_a_guest() {
    let home = Home::new();
    let Process { client, .. } = &home.start();
    for username in ["admin", "nobody"] {
        let sent = json!({ "username": username, "password": "wrong" });
        client.post("/api/login").json(sent).await.refused(401, "the name or the password");
    }
    let viewer = token(client, "viewer").await;
    let me = client.get("/api/me").bearer(&viewer).await.json();
    assert_eq!(
        (&me["username"], &me["permissions"]),
        (&json!("viewer"), &json!(["list_employee"]))
    );
    assert_eq!(
        client.get("/api/greeting").bearer(&viewer).await.json()["greeting"],
        "Hello, viewer"
    );
    assert_eq!(client.get("/api/greeting").await.json()["greeting"], "Hello, guest");
}

#[tokio::test]
async fn logging_out_revokes_one_token_or_all() {
    let home = Home::new();
    let Process { client, .. } = &home.start();
    let (a, b, c) =
        (token(client, "admin").await, token(client, "admin").await, token(client, "admin").await);
    client.post("/api/logout").bearer(&a).await.is(204);
    client.get("/api/me").bearer(&a).await.refused(401, "revoked");
    client.post("/api/logout?everywhere=true").bearer(&b).await.is(204);
    client.get("/api/me").bearer(&c).await.refused(401, "revoked");
    client.get("/api/me").bearer(&token(client, "admin").await).await.is(200);
}

#[tokio::test]
async fn a_phone_number_is_ones_own() {
    let home = Home::new();
    let Process { client, .. } = &home.start();
    let (admin, viewer) = (token(client, "admin").await, token(client, "viewer").await);
    let set = |id| {
        let call = client.request("PUT", &format!("/api/employees/{id}/phone"));
        call.bearer(&viewer).json(json!({ "phone": "555 0100" }))
    };
    set(2).await.is(200);
    set(1).await.is(403);
    client.get("/api/employees/1/phone").bearer(&viewer).await.is(403);
    assert_eq!(client.get("/api/employees/1/phone").bearer(&admin).await.json()["phone"], "");
    assert_eq!(
        client.get("/api/employees/2/phone").bearer(&viewer).await.json()["phone"],
        "555 0100"
    );
}

#[tokio::test]
async fn the_export_is_for_the_office() {
    let home = Home::new();
    let inside = home.start();
    let admin = token(&inside.client, "admin").await;
    assert_eq!(inside.client.get("/api/export").bearer(&admin).await.json()[4]["id"], 5);

    let outside = Process::start(home.command().env("STAFF_OFFICE", "192.0.2.0/24"));
    let forged = outside.client.get("/api/export").header("x-forwarded-for", "192.0.2.1");
    forged.bearer(&admin).await.refused(403, "address");
}

#[tokio::test]
async fn the_api_key_opens_one_route_and_nothing_else_does() {
    let home = Home::new();
    let Process { client, .. } = &home.start();
    let headcount = || client.get("/api/partner/headcount");
    assert_eq!(headcount().header("x-api-key", API_KEY).await.json()["headcount"], 5);
    headcount().header("x-api-key", "another").await.is(401);
    headcount().bearer(&token(client, "admin").await).await.is(401);
    client.get("/api/employees").header("x-api-key", API_KEY).await.is(401);
}

#[tokio::test]
async fn an_edited_url_rule_applies_at_once() {
    let home = Home::new();
    let Process { client, .. } = &home.start();
    let (admin, viewer) = (token(client, "admin").await, token(client, "viewer").await);
    let add = |pattern, permission| {
        let rule = json!({ "pattern": pattern, "permission": permission });
        client.post("/api/url-rules").bearer(&admin).json(rule)
    };
    add("/api/departments/typo", "read_audit").await.refused(400, "matches no mapping");
    add("/api/departments", "typo").await.refused(400, "permission");
    add("/**", "read_audit").await.refused(400, "pattern");
    client.get("/api/departments").bearer(&viewer).await.is(200);

    let id = add("/api/departments", "read_audit").await.is(201).json()["id"].clone();
    client.get("/api/departments").bearer(&viewer).await.is(403);
    client.request("DELETE", &format!("/api/url-rules/{id}")).bearer(&admin).await.is(204);
    client.get("/api/departments").bearer(&viewer).await.is(200);
}

#[tokio::test]
async fn the_audit_trail_has_refusals_and_no_secret() {
    let home = Home::new();
    let Process { client, .. } = &home.start();
    let (admin, viewer) = (token(client, "admin").await, token(client, "viewer").await);
    client.get(&format!("/api/employees/{admin}?token={admin}")).bearer(&admin).await.is(400);
    client.request("DELETE", "/api/employees/3").bearer(&viewer).await.is(403);

    let trail = client.get("/api/audit").bearer(&admin).await;
    let mut last = trail.json()["items"][0].take();
    assert!(last["at"].take().as_str().unwrap().ends_with('Z'));
    let expected = json!({
        "at": null, "caller": "viewer", "method": "DELETE", "route": "/api/employees/{id}",
        "record": 3, "status": 403,
    });
    assert_eq!((last, &trail.json()["total"]), (expected, &json!(4)));
    assert!([PASSWORD, &admin, &viewer].iter().all(|secret| !trail.text().contains(secret)));
}
