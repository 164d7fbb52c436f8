//! The pages, as a visitor meets them.

use axum_mvc::{Link, axum::Router, link_to, testing::Client};
use serde_json::{Value, json};
use tempfile::TempDir;

use super::{Directory, Logins, SaveForm, ShowForm};
use crate::{api, app::Parts, settings::Settings, store::Store};

const PASSWORD: &str = "a password for tests";
const PNG: &[u8] = include_bytes!("../../tests/browser/photo.png");

/// The application, on a new database that lasts as long as the folder.
async fn staff() -> (Router, TempDir) {
    let folder = TempDir::new().unwrap();
    let url = format!("sqlite://{}", folder.path().join("staff.db").display());
    let store = Store::open(&url).await.unwrap();
    store.create_accounts(Some(PASSWORD)).await.unwrap();
    let settings = Settings { redis_url: None, ..Settings::from_environment().unwrap() };
    (Parts::connect(&settings, store).await.unwrap().app().build().unwrap(), folder)
}

async fn logged_in(username: &str) -> (Client, TempDir) {
    let (router, folder) = staff().await;
    let client = Client::from(router);
    let call = client.post(link_to!(Logins::log_in()));
    let reply = call.form([("username", username), ("password", PASSWORD)]).await;
    reply.assert_redirect(link_to!(Directory::list()));
    (client, folder)
}

fn employee(email: &str) -> Value {
    json!({ "name": "Fir Typed", "email": email, "department": "Legal", "hired_on": "2025-02-03" })
}

#[tokio::test]
async fn a_guest_logs_in_and_comes_back_to_the_page() {
    let (router, _folder) = staff().await;
    let (client, wanted) = (Client::from(router), link_to!(ShowForm::filled(id = 1)));
    client.get(&wanted).header("accept", "text/html").follow_redirects().await.assert_view("login");
    let log_in = |password| {
        client
            .post(link_to!(Logins::log_in()))
            .form([("username", "admin"), ("password", password)])
    };
    log_in("wrong").await.assert_status(400).assert_view("login").assert_contains("is wrong");
    log_in(PASSWORD).await.assert_redirect(&wanted);
    let reply = client.post(link_to!(Logins::log_out())).follow_redirects().await;
    reply.assert_view("login").assert_contains("You are logged out.");
    client.get(&wanted).await.assert_status(401);
}

#[tokio::test]
async fn a_wrong_form_comes_back_with_its_faults_and_values() {
    let (client, _folder) = logged_in("admin").await;
    let reply = client.post(link_to!(SaveForm::update(id = 1))).form(employee("fir")).await;
    reply.assert_status(400).assert_view("form").assert_faults(["email"]);
    reply.assert_contains("Not a valid email").assert_contains(r#"value="Fir Typed""#);
}

#[tokio::test]
async fn every_fault_comes_at_once_in_the_chosen_language_with_all_that_was_typed() {
    let (client, _folder) = logged_in("admin").await;
    let page = client.get(link_to!(ShowForm::blank()).query("lang", "de")).await;
    page.assert_header("content-language", "de").assert_contains(r#"<html lang="de">"#);
    let call = client.post(link_to!(SaveForm::create())).form([
        ("name", " "),
        ("email", "BIRCH@example.com"),
        ("department", "<b>Recht</b>"),
        ("hired_on", "31.02.2025"),
        ("office_days", "monday"),
        ("office_days", "friday"),
        ("office_days", "sunday"),
    ]);
    let reply = call.file("photo", "a.png", "image/png", "no image").await;
    reply.assert_status(400).assert_faults([
        "name",
        "hired_on",
        "office_days[2]",
        "email",
        "photo",
    ]);
    for expected in [
        r#"id="name-error">Muss ausgefüllt werden"#,
        r#"id="email-error">Gehört schon"#,
        r#"id="hired_on-error">Muss ein Datum ab 1900"#,
        r#"id="office_days-error">Muss einer dieser Werte sein: monday"#,
        r#"id="photo-error">Muss ein PNG"#,
        r#"value="31.02.2025""#,
        r#"value="&lt;b&gt;Recht"#,
        r#"value="monday" checked>Montag"#,
        r#"value="tuesday">"#,
        r#"value="friday" checked>"#,
    ] {
        reply.assert_contains(expected);
    }
}

#[tokio::test]
async fn office_days_are_stored_by_the_form_and_left_alone_by_the_api() {
    let (client, _folder) = logged_in("admin").await;
    let stored = async || {
        let page = client.get(link_to!(ShowForm::filled(id = 1))).await;
        page.model()["form"]["lists"]["office_days"].clone()
    };
    let save = || client.post(link_to!(SaveForm::update(id = 1))).form(employee("fir@example.com"));
    save().form([("office_days", "friday")]).await.assert_status(303);
    let change = client.put(link_to!(api::Employees::update(id = 1)));
    change.json(employee("oak@example.com")).await.assert_status(200);
    assert_eq!(stored().await, json!(["friday"]));
    save().await.assert_status(303);
    assert_eq!(stored().await, json!([]));
}

#[tokio::test]
async fn problems_are_german_on_pages_and_in_the_api() {
    let (client, _folder) = logged_in("viewer").await;
    let german = |link: Link| client.get(link).header("accept-language", "de-CH, en;q=0.5");
    german(link_to!(ShowForm::blank())).await.assert_contains("<h1>Kein Zugriff</h1>");
    let reply = german(link_to!(api::Employees::list()).query("size", 101)).await;
    assert_eq!(reply.json::<Value>()["detail"], "size: muss zwischen 1 und 100 liegen");
    let list = german(link_to!(Directory::list()).query("q", "birch")).await;
    list.assert_contains("1 Person<").assert_contains("q=birch");
}

#[test]
fn german_has_every_message_that_english_has() {
    let keys = |text: &'static str| text.lines().filter_map(|line| Some(line.split_once(" = ")?.0));
    let mut german = keys(include_str!("../../messages/de.ftl"));
    for key in keys(include_str!("../../messages/en.ftl")) {
        assert!(german.any(|own| own == key), "{key} is missing, or out of order");
    }
}

#[tokio::test]
async fn a_new_employee_cannot_take_the_email_of_another() {
    let (client, _folder) = logged_in("admin").await;
    let reply = client.post(link_to!(SaveForm::create())).form(employee("birch@example.com")).await;
    reply.assert_status(400).assert_view("form").assert_contains(r#"id="email-error">Belongs to"#);
}

#[tokio::test]
async fn a_saved_form_leads_to_the_list_which_says_so_once() {
    let (client, _folder) = logged_in("admin").await;
    let call = client.post(link_to!(SaveForm::update(id = 1))).form(employee("fir@example.com"));
    let reply = call.file("photo", "fir.png", "image/png", PNG).await;
    let list = link_to!(Directory::list());
    assert_eq!(reply.assert_redirect(&list).flash()["notice"], "Saved Fir Typed.");
    let photo = link_to!(api::Employees::photo(id = 1));
    client.get(&list).await.assert_contains("Saved Fir Typed.").assert_contains(&photo);
    assert!(!client.get(&list).await.text().contains("Saved"));
    assert_eq!(client.get(photo).await.bytes(), PNG);
}

#[tokio::test]
async fn the_get_and_the_post_answer_a_missing_employee_each_their_own_way() {
    let (client, _folder) = logged_in("admin").await;
    let shown = client.get(link_to!(ShowForm::filled(id = 99))).await;
    shown.assert_status(404).assert_view("error").assert_contains("No such employee");
    let saved =
        client.post(link_to!(SaveForm::update(id = 99))).form(employee("fir@example.com")).await;
    saved.assert_status(409).assert_view("form").assert_contains("removed meanwhile");
    saved.assert_contains(r#"value="Fir Typed""#);
}

#[tokio::test]
async fn a_viewer_pages_through_the_list_and_cannot_edit() {
    let (client, _folder) = logged_in("viewer").await;
    let list = || link_to!(Directory::list());
    let reply = client.get(list().query("size", 1).query("page", 2).query("q", "e")).await;
    assert_eq!(reply.model()["found"]["items"][0]["name"], "Birch Example");
    reply.assert_status(200).assert_contains("Birch Example");
    assert!(!reply.assert_contains("page=1").assert_contains("page=3").text().contains("Edit"));
    let reply = client.get(list().query("from", "2020-01-01")).await;
    reply.assert_status(400).assert_faults(["to"]).assert_contains(r#"id="to-error""#);
    let reply = client.get(link_to!(ShowForm::filled(id = 1))).await;
    reply.assert_status(403).assert_contains("<h1>Forbidden</h1>");
}

#[tokio::test]
async fn every_link_on_the_pages_has_the_prefix_of_a_nest() {
    let (router, _folder) = staff().await;
    let client = Client::from(Router::new().nest("/hr", router));
    let login = format!("/hr{}", link_to!(Logins::form()));
    let call = client.post(&login).form([("username", "admin"), ("password", PASSWORD)]);
    let list = call.follow_redirects().await;
    let form = client.get(format!("/hr{}", link_to!(ShowForm::filled(id = 1)))).await;
    for page in [list.assert_view("list"), form.assert_view("form"), &client.get(&login).await] {
        let attributes = [" href=\"", " src=\"", " action=\""];
        let starts = attributes.iter().flat_map(|start| page.text().split(start).skip(1));
        let urls = starts.filter_map(|rest| rest.split('"').next());
        for url in urls.filter(|url| !url.starts_with("?lang=")) {
            let status = client.get(url).await.status();
            assert!(
                url.starts_with("/hr/") && [200, 405].contains(&status.as_u16()),
                "{url}: {status}"
            );
        }
    }
}
