//! Redirects, `Created`, forwards and whole URLs.

use axum::{Router, routing::get};
use axum_mvc::{Created, Link, link_to, prelude::*, testing::Client};
use serde_json::{Value, json};

use super::{client, nested};

#[derive(serde::Serialize, schemars::JsonSchema)]
struct Note {
    name: String,
}

#[derive(serde::Serialize)]
struct Unknown;

struct Notes;

#[controller]
impl Notes {
    #[get_mapping("/")]
    fn home(#[request_param] page: Option<u8>) -> String {
        format!("home {page:?}")
    }

    #[get_mapping("/notes/{name}")]
    fn show(#[path_variable] name: String) -> String {
        name
    }

    #[post_mapping("/notes")]
    fn create(#[request_param] name: String) -> Created<Note> {
        Created::at(link_to!(Self::show(name)), Note { name })
    }

    #[post_mapping("/elsewhere")]
    fn elsewhere() -> Result<Created<Unknown>, Problem> {
        Ok(Created::at("//example.com", Unknown))
    }

    #[get_mapping("/redirect")]
    fn redirect(#[request_param] name: String) -> (StatusCode, LocalRedirect) {
        (StatusCode::FOUND, LocalRedirect::to(format!("{}#top", link_to!(Self::show(name)))))
    }

    #[get_mapping("/back")]
    fn back(#[request_param] page: Option<u8>) -> LocalRedirect {
        LocalRedirect::to(link_to!(Self::home(page)))
    }

    #[get_mapping("/next")]
    fn next(#[request_param] to: String) -> LocalRedirect {
        LocalRedirect::to(to)
    }

    #[get_mapping("/forward")]
    fn forward(#[request_param] name: String) -> Forward {
        Forward::to(link_to!(Self::show(name)))
    }

    #[get_mapping("/url")]
    fn url(exchange: &Exchange, #[request_param] name: String) -> Result<String, Exception> {
        exchange.url_of(&link_to!(Self::show(name)))
    }

    #[get_mapping("/json")]
    fn json(#[request_param] name: String) -> Vec<Link> {
        vec![link_to!(Self::show(name))]
    }

    #[exception_handler]
    fn any(problem: &Problem) -> String {
        format!("sorry: {problem}")
    }
}

fn app() -> App {
    App::new().controller(Notes)
}

#[tokio::test]
async fn created_has_the_status_the_location_and_the_json() {
    for (client, prefix) in [(client(app()), ""), (nested("/{shop}", app()), "/acme")] {
        let reply = client.post(format!("{prefix}/notes?name=a%2Fb")).await;
        reply.assert_status(201).assert_header("location", format!("{prefix}/notes/a%2Fb"));
        reply.assert_header("content-type", "application/json");
        assert_eq!(reply.json::<Value>(), json!({ "name": "a/b" }));
    }
    let reply = client(app()).post("/elsewhere").await;
    assert!(reply.assert_status(500).cause().unwrap().contains("Created::at needs a link"));
}

#[tokio::test]
async fn a_redirect_adds_the_prefix_and_a_forward_needs_none() {
    let client = nested("/shop", app());
    client.get("/shop/redirect?name=a+b").await.assert_redirect("/shop/notes/a%20b#top");
    assert_eq!(client.get("/shop/forward?name=a%2Fb").await.text(), "a/b");
    assert_eq!(client.get("/shop/json?name=x").await.text(), r#"["/notes/x"]"#);
}

#[tokio::test]
async fn the_root_of_a_nested_app_is_where_axum_serves_it() {
    for nest in ["/shop", "/shop/"] {
        let client = nested(nest, app());
        client.get("/shop/back").await.assert_redirect(nest);
        assert_eq!(client.get("/shop/back?page=2").follow_redirects().await.text(), "home Some(2)");
    }
}

#[tokio::test]
async fn url_of_adds_the_origin_and_the_prefix() {
    let reply = nested("/shop", app()).get("/shop/url?name=x").header("host", "a.test:8080").await;
    assert_eq!(reply.text(), "http://a.test:8080/shop/notes/x");
    let public = nested("/shop", app().public_url("https://example.com/eu"));
    assert_eq!(public.get("/shop/url?name=x").await.text(), "https://example.com/eu/shop/notes/x");
    public.post("/shop/notes?name=x").await.assert_header("location", "/eu/shop/notes/x");
}

#[tokio::test]
async fn a_broken_link_is_a_500_whose_cause_names_the_parameter() {
    let client = client(app());
    let gets =
        ["redirect", "forward", "url", "json"].map(|path| client.get(format!("/{path}?name=..")));
    for call in gets.into_iter().chain([client.post("/notes?name=..")]) {
        let reply = call.await;
        assert_eq!(reply.assert_status(500).text(), "sorry: Internal Server Error");
        assert_eq!(reply.header("location"), None);
        let expected = "a link to `Notes::show` cannot be made: `name` would make a segment";
        assert!(reply.cause().unwrap().starts_with(expected), "{reply:?}");
        assert_eq!(reply.cause().unwrap().matches(expected).count(), 1);
        assert!(!reply.cause().unwrap().contains("#top"));
    }
}

#[tokio::test]
async fn a_client_s_text_does_not_pass_for_a_broken_link() {
    let (client, real) = (client(app()), link_to!(Notes::show(name = "..")));
    for to in ["about:invalid#broken-link:mine".to_owned(), real.replace("Notes", "Mine")] {
        let reply = client.get(link_to!(Notes::next(to))).await;
        assert_eq!(reply.assert_redirect("/").cause(), None);
    }
}

#[test]
fn a_link_is_a_uri_reference_in_a_schema() {
    let schema = schemars::schema_for!(Vec<Link>).to_value();
    assert_eq!(schema["items"], json!({ "type": "string", "format": "uri-reference" }));
}

#[tokio::test]
async fn a_broken_link_is_a_500_outside_an_app_too() {
    let route = get(async || LocalRedirect::to(link_to!(Notes::show(name = ""))));
    let reply = Client::from(Router::new().route("/", route)).get("/").await;
    assert_eq!(reply.assert_status(500).header("location"), None);
}
