use std::collections::BTreeMap;

use axum::http::HeaderMap;
use axum_mvc::{ApiKey, Identity, link_to, prelude::*, testing::Client};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::failure;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Note {
    text: String,
    tags: Vec<String>,
    stars: Option<u8>,
}

struct Site;

#[controller]
#[permit_all]
impl Site {
    #[request_mapping("/notes", method = [POST, PUT, PATCH])]
    fn save(#[request_body] note: Note) -> Note {
        note
    }

    #[post_mapping("/fields")]
    fn fields(#[request_param(flatten)] note: Note, #[request_header] content_type: &str) -> Value {
        json!([note, content_type.split(';').next()])
    }

    #[post_mapping("/upload")]
    async fn upload(
        #[request_param] title: String,
        #[request_part] file: UploadedFile,
        #[request_part] note: Note,
    ) -> Result<Value, Exception> {
        Ok(json!([title, file.file_name(), file.bytes().await?.to_vec(), note.text]))
    }

    #[delete_mapping("/whence/{name}")]
    fn whence(exchange: &Exchange, headers: HeaderMap) -> String {
        format!(
            "{:?} {} {}",
            exchange.client_ip(),
            exchange.origin(),
            headers.get_all("x").iter().count()
        )
    }

    #[get_mapping("/me")]
    #[secured("read")]
    fn me(exchange: &Exchange) -> Option<String> {
        Some(exchange.caller()?.name().to_owned())
    }

    #[get_mapping("/partner")]
    #[secured(via = "partner")]
    fn partner() {}
}

fn jwt() -> Jwt {
    Jwt::hs256([7; 32]).unwrap()
}

fn client() -> Client {
    let keys = ApiKey::new([("a key for the tests", Identity::new("partner"))]);
    Client::new(
        App::new().controller(Site).authenticator(jwt()).named_authenticator("partner", keys),
    )
    .unwrap()
}

fn note() -> Note {
    Note { text: "a&b=ü +\r\n".into(), tags: vec!["x".into(), "y".into()], stars: None }
}

#[tokio::test]
async fn it_sends_json_and_forms() {
    let (client, note) = (client(), note());
    for call in [client.post("/notes"), client.put("/notes"), client.patch("/notes")] {
        assert_eq!(call.json(&note).await.assert_status(StatusCode::OK).json::<Note>(), note);
    }
    let pairs = [("text", &*note.text), ("tags", "x"), ("tags", "y")];
    let call = || client.post("/fields");
    let in_two = call().form(BTreeMap::from([pairs[0]])).form(json!({ "tags": note.tags }));
    for call in [call().form(&note), call().form(pairs), in_two] {
        assert_eq!(call.await.json::<Value>(), json!([note, "application/x-www-form-urlencoded"]));
    }
    assert_eq!(call().multipart(&note).await.json::<Value>(), json!([note, "multipart/form-data"]));
    client.post("/notes").body("text/csv", "a,b").await.assert_status(415);
    client.post("/notes").header("content-type", "text/csv").json(&note).await.assert_status(415);
}

#[tokio::test]
async fn it_sends_files_whatever_they_hold() {
    let bytes = b"\xff\r\n--boundary-0--\r\n--boundary-1\r\n".to_vec();
    let call =
        client().post("/upload").file("file", "ü.bin", "application/octet-stream", bytes.clone());
    let call =
        call.form([("title", "T")]).part("note", "application/json", r#"{"text":"n","tags":[]}"#);
    assert_eq!(call.await.assert_status(200).json::<Value>(), json!(["T", "ü.bin", bytes, "n"]));
}

#[tokio::test]
async fn it_sets_the_peer_the_host_and_headers() {
    let client = client();
    assert_eq!(client.delete("/whence/x").await.text(), "Some(127.0.0.1) http://localhost 0");
    let call = client.delete("https://example.com/whence/x").peer([10, 0, 0, 1]);
    assert_eq!(
        call.header("x", "1").header("x", "2").await.text(),
        "Some(10.0.0.1) https://example.com 2"
    );
}

#[tokio::test]
async fn it_acts_as_a_caller_under_every_rule() {
    let client = client();
    client.get("/me").await.assert_status(401);
    client.get("/me").act_as(Identity::new("8")).await.assert_status(403);
    assert_eq!(
        client.get("/me").act_as(Identity::new("7").permissions(["read"])).await.text(),
        "7"
    );
    let token = jwt().issue(&Claims::new("9").permissions(["read"])).unwrap();
    assert_eq!(client.get("/me").bearer(token).await.text(), "9");
    client.get("/partner").act_as_via("partner", Identity::new("p")).await.assert_status(200);
}

#[tokio::test]
async fn it_builds_the_app_as_the_server_does() {
    client()
        .get("/nothing")
        .await
        .assert_status(404)
        .assert_header("content-type", "application/problem+json");
    let twice = App::new().controller(Site).controller(Site);
    assert!(Client::new(twice).unwrap_err().to_string().contains("just as"));
}

#[test]
fn what_no_request_can_hold_fails_with_the_cause() {
    let client = client();
    assert!(failure(|| client.get("notes")).contains("\"notes\" is no URL"));
    assert!(failure(|| client.get("/a b")).contains("percent-encode"));
    assert!(failure(|| client.get(link_to!(Site::whence(name = "")))).contains("`name` is empty"));
    assert!(failure(|| client.get("/").header("x", "\n")).contains("the header \"x\""));
    assert!(failure(|| client.post("/").form("a=1")).contains("a list of pairs"));
}
