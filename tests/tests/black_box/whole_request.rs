//! One application that uses every stage at once.

use axum_mvc::{Flash, Sessions, View, Views, prelude::*};
use axum_mvc_tests::Client;
use serde::{Deserialize, Serialize};
use serde_json::json;

#[derive(Debug, thiserror::Error, HttpError)]
#[error("there is no note {0}")]
#[response_status(404)]
struct Missing(u64);

#[derive(Serialize, Deserialize, garde::Validate)]
struct Note {
    #[garde(length(min = 1))]
    text: String,
    #[garde(skip)]
    pinned: bool,
}

#[derive(Extract)]
struct Page {
    #[request_param(default = 2)]
    #[valid(range(min = 1, max = 9))]
    size: usize,
    #[request_header]
    x_trace: Option<String>,
}

struct Notes {
    limit: u64,
}

#[controller("/notes")]
#[secured("notes")]
#[layer(tower::limit::ConcurrencyLimitLayer::new(4))]
impl Notes {
    #[get_mapping]
    #[post_filter(|id| *id != 1)]
    async fn list(&self, page: Page) -> Vec<usize> {
        (0..page.size + usize::from(page.x_trace.is_some())).collect()
    }

    #[get_mapping("/{id}")]
    #[pre_authorize(id < self.limit || principal.has_role("admin"))]
    async fn show(
        &self,
        #[path_variable] id: u64,
        #[auth_user] user: &Claims,
        #[request_attribute] stamp: u8,
    ) -> Result<Note, Missing> {
        (id == 1)
            .then(|| Note { text: format!("{} {stamp}", user.subject()), pinned: false })
            .ok_or(Missing(id))
    }

    #[post_mapping]
    #[response_status(201)]
    fn create(
        #[request_body]
        #[valid]
        note: Note,
    ) -> Note {
        note
    }

    #[exception_handler]
    fn missing(&self, error: &Missing, method: Method) -> String {
        format!("{method}: {error}")
    }
}

struct Pages;

#[controller]
#[permit_all]
impl Pages {
    #[model_attribute]
    fn site(&self) -> &'static str {
        "Notes"
    }

    #[post_mapping("/home")]
    fn save() -> (Flash, LocalRedirect) {
        (Flash::new().with("message", "<saved>"), LocalRedirect::to("/home"))
    }

    #[get_mapping("/home")]
    fn home() -> View {
        View::new("home")
    }
}

#[permit_all]
#[get_mapping("/start")]
async fn start() -> impl IntoResponse {
    Forward::to("/home")
}

struct Stamp;

impl Interceptor for Stamp {
    async fn pre_handle(&self, exchange: &mut Exchange) -> Result<Flow, Exception> {
        exchange.set_attribute("stamp", 7_u8);
        Ok(Flow::Continue)
    }
}

fn client() -> (Client, String) {
    let jwt = Jwt::hs256([7; 32]).unwrap();
    let token = jwt.issue(&Claims::new("reader").permissions(["notes"])).unwrap();
    let app = App::new()
        .controller(Notes { limit: 10 })
        .controller(Pages)
        .routes(routes![start])
        .interceptor(Stamp)
        .authenticator(jwt)
        .sessions(Sessions::in_memory())
        .views(Views::new().template("home", "{{ site }} {{ message }}"));
    (Client::new(app), token)
}

#[tokio::test]
async fn an_api_request_passes_every_stage() {
    let (client, token) = client();
    client.get("/notes/1").await.refused(401, "authentication is required");
    assert_eq!(
        client.get("/notes/1").bearer(&token).await.json(),
        json!({ "text": "reader 7", "pinned": false })
    );
    assert_eq!(
        client.get("/notes/2").bearer(&token).await.is(404).text(),
        "GET: there is no note 2"
    );
    client.get("/notes/10").bearer(&token).await.refused(403, "not allowed");
    client.get("/notes/x").bearer(&token).await.refused(400, "id: must be a whole number");
    assert_eq!(client.get("/notes").bearer(&token).header("x-trace", "1").await.ok(), "[0,2]");
    client.get("/notes?size=10").bearer(&token).await.refused(400, "size: must be from 1 to 9");
    assert_eq!(
        client.post("/notes").bearer(&token).form("text=a+b").await.is(201).json()["text"],
        "a b"
    );
    client
        .post("/notes")
        .bearer(&token)
        .json(json!({ "text": "", "pinned": true }))
        .await
        .refused(400, "text: length");
    assert_eq!(
        client.request("PUT", "/notes").await.is(405).header("allow"),
        "GET, HEAD, POST, OPTIONS"
    );
}

#[tokio::test]
async fn a_page_gets_its_model_and_a_flash_once() {
    let (client, _) = client();
    let saved = client.post("/home").await;
    let cookie = saved.is(303).header("set-cookie").split(';').next().unwrap();
    assert_eq!(client.get("/home").header("cookie", cookie).await.ok(), "Notes &lt;saved&gt;");
    assert_eq!(client.get("/start").header("cookie", cookie).await.ok(), "Notes ");
}
