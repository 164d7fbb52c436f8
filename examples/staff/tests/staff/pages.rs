use super::*;

const FORM: &str = "name=Fir+Typed&email=fir@example.com&department=Legal&hired_on=2025-02-03";

#[tokio::test]
async fn the_session_cookie_is_secure_unless_plain_http_is_asked_for() {
    let home = Home::new();
    for (plain, secure) in [("", true), ("true", false)] {
        let Process { client, .. } = &Process::start(home.command().env("STAFF_PLAIN_HTTP", plain));
        let reply =
            client.post("/login").form(&format!("username=admin&password={PASSWORD}")).await;
        let line = reply.is(303).header("set-cookie");
        assert!(line.contains("HttpOnly") && line.contains("SameSite=Lax"), "{line}");
        assert_eq!(line.contains("Secure"), secure);
    }
}

#[tokio::test]
async fn a_form_comes_back_with_its_errors_and_values() {
    let home = Home::new();
    let Process { client, .. } = &home.start();
    let admin = session(client, "admin").await;
    let post = |form: &str| client.post("/employees/1/edit").header("cookie", &admin).form(form);
    for (email, message) in [("fir", "Not a valid email"), ("birch@example.com", "Belongs to")] {
        let page = post(&FORM.replace("fir@example.com", email)).await;
        assert!(
            page.is(400).text().contains(&format!(r#"id="email-error">{message}"#)),
            "{page:?}"
        );
        assert!(page.text().contains(r#"value="Fir Typed""#));
    }
    assert_eq!(post(FORM).await.is(303).header("location"), "/employees");
    let list = || client.get("/employees").header("cookie", &admin);
    assert!(list().await.ok().contains("Saved Fir Typed."));
    assert!(!list().await.ok().contains("Saved"));
}

#[tokio::test]
async fn the_get_and_the_post_answer_a_missing_employee_each_their_own_way() {
    let home = Home::new();
    let Process { client, .. } = &home.start();
    let admin = session(client, "admin").await;
    let shown = client.get("/employees/99/edit").header("cookie", &admin).await;
    assert!(shown.is(404).text().contains("No such employee"));
    let saved = client.post("/employees/99/edit").header("cookie", &admin).form(FORM).await;
    assert!(saved.is(409).text().contains("removed meanwhile"), "{saved:?}");
    assert!(saved.text().contains(r#"value="Fir Typed""#));
}

#[tokio::test]
async fn a_viewer_pages_through_the_list_and_cannot_edit() {
    let home = Home::new();
    let Process { client, .. } = &home.start();
    let viewer = session(client, "viewer").await;
    let get = |path| client.get(path).header("cookie", &viewer);
    let list = get("/employees?size=1&page=2&q=e").await;
    assert!(list.ok().contains("Birch Example") && !list.text().contains("Edit"));
    assert!(list.text().contains("page=1") && list.text().contains("page=3"), "{list:?}");
    assert!(get("/employees?from=2020-01-01").await.is(400).text().contains(r#"id="to-error""#));
    assert!(get("/employees/1/edit").await.is(403).text().contains("<h1>Forbidden</h1>"));
}
