//! What people ask of routing.

use axum::{
    Json,
    extract::{Query, RawQuery},
    http::{HeaderMap, Uri},
};
use axum_mvc::{View, Views, prelude::*};
use axum_mvc_tests::{Client, Server, http};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

#[tokio::test]
async fn get_and_post_in_two_controllers() {
    #[derive(Debug, thiserror::Error, HttpError)]
    #[error("there is no row {0}")]
    #[response_status(404)]
    struct NoRow(u32);

    struct Pages;

    #[controller]
    impl Pages {
        #[get_mapping("/settings.html")]
        fn settings() -> &'static str {
            "the settings"
        }

        #[get_mapping("/form/{table}/{id}/edit")]
        fn edit(#[path_variable] table: String, #[path_variable] id: u32) -> Result<String, NoRow> {
            (id == 1).then(|| format!("editing {table}")).ok_or(NoRow(id))
        }
    }

    struct Actions;

    #[controller]
    impl Actions {
        #[post_mapping("/settings.html")]
        fn settings() -> &'static str {
            "saved the settings"
        }

        #[post_mapping("/form/{name}/{row}/edit")]
        fn save(#[path_variable] name: String, #[path_variable] row: u32) -> Result<String, NoRow> {
            (row == 1).then(|| format!("saved {name}")).ok_or(NoRow(row))
        }

        #[exception_handler]
        fn as_json(error: &NoRow) -> Value {
            json!({ "missing": error.0 })
        }
    }

    struct ErrorPages;

    #[controller_advice]
    impl ErrorPages {
        #[exception_handler]
        fn as_page(error: &NoRow) -> String {
            format!("Sorry, {error}")
        }
    }

    let client = Client::new(App::new().controller(Pages).controller(Actions).advice(ErrorPages));
    assert_eq!(client.get("/settings.html").await.ok(), "the settings");
    assert_eq!(client.post("/settings.html").await.ok(), "saved the settings");
    assert_eq!(client.get("/form/users/1/edit").await.ok(), "editing users");
    assert_eq!(client.post("/form/users/1/edit").await.ok(), "saved users");
    assert_eq!(client.post("/form/users/2/edit").await.is(404).json(), json!({ "missing": 2 }));
    assert_eq!(client.get("/form/users/2/edit").await.is(404).text(), "Sorry, there is no row 2");
}

#[tokio::test]
async fn many_actions_in_one_controller() {
    struct Customers;

    #[controller("/customers")]
    impl Customers {
        #[request_mapping("/add")]
        fn add() -> &'static str {
            "add"
        }

        #[post_mapping("/delete")]
        fn delete() -> &'static str {
            "delete"
        }

        #[request_mapping("/update", method = [GET, POST])]
        fn update() -> &'static str {
            "update"
        }

        #[get_mapping("/list")]
        fn list() -> &'static str {
            "list"
        }

        #[request_mapping(params = "action=add")]
        fn add_by_parameter() -> &'static str {
            Self::add()
        }

        #[post_mapping(params = "action=delete")]
        fn delete_by_parameter() -> &'static str {
            Self::delete()
        }

        #[request_mapping(params = "action=update")]
        fn update_by_parameter() -> &'static str {
            Self::update()
        }

        #[get_mapping(params = "action=list")]
        fn list_by_parameter() -> &'static str {
            Self::list()
        }
    }

    let client = Client::new(App::new().controller(Customers));
    for (method, action) in
        [("GET", "add"), ("POST", "delete"), ("POST", "update"), ("GET", "list")]
    {
        for uri in [format!("/customers/{action}"), format!("/customers?action={action}")] {
            assert_eq!(client.request(method, &uri).await.ok(), action);
        }
    }
    assert_eq!(client.get("/customers/delete").await.is(405).header("allow"), "POST, OPTIONS");
    // Other actions take GET at this path, so here it is the parameter that is wrong.
    client.get("/customers?action=delete").await.refused(400, "action=add, or action=update");
}

#[tokio::test]
async fn several_paths_for_one_handler() {
    struct Site;

    #[controller("/site")]
    impl Site {
        #[get_mapping("", "/", "/welcome")]
        fn welcome() -> &'static str {
            "welcome"
        }

        #[get_mapping("/article", "/article/{id}")]
        fn article(#[path_variable] id: Option<u32>) -> String {
            format!("{id:?}")
        }
    }

    #[get_mapping("", "/", "/welcome")]
    fn home() -> &'static str {
        "home"
    }

    let client = Client::new(App::new().controller(Site).routes(routes![home]));
    for path in ["/site", "/site/", "/site/welcome"] {
        assert_eq!(client.get(path).await.ok(), "welcome");
    }
    for path in ["/", "/welcome"] {
        assert_eq!(client.get(path).await.ok(), "home");
    }
    assert_eq!(client.get("/site/article").await.ok(), "None");
    assert_eq!(client.get("/site/article/7").await.ok(), "Some(7)");
}

#[tokio::test]
async fn same_path_by_parameter() {
    struct ByName;

    #[controller("/people", params = "name")]
    impl ByName {
        #[get_mapping]
        fn find(#[request_param] name: String) -> String {
            format!("named {name}")
        }
    }

    struct ById;

    #[controller("/people", params = "id")]
    impl ById {
        #[get_mapping]
        fn find(#[request_param] id: u32) -> String {
            format!("number {id}")
        }
    }

    #[post_mapping("/draft", params = "save")]
    fn save(#[request_param] text: String) -> String {
        format!("saved {text}")
    }

    #[post_mapping("/draft", params = "publish")]
    fn publish(#[request_param] text: String) -> String {
        format!("published {text}")
    }

    let app = App::new().controller(ByName).controller(ById).routes(routes![save, publish]);
    let client = Client::new(app);
    assert_eq!(client.get("/people?name=Ada").await.ok(), "named Ada");
    assert_eq!(client.get("/people?id=3").await.ok(), "number 3");
    client.get("/people").await.refused(400, "name, or id");
    assert_eq!(client.post("/draft").form("text=a&save=Save").await.ok(), "saved a");
    assert_eq!(client.post("/draft").form("text=a&publish=").await.ok(), "published a");
    client.post("/draft").form("text=a").await.refused(400, "save, or publish");
}

#[tokio::test]
async fn same_path_by_media_type() {
    #[derive(Serialize, Deserialize)]
    struct Pet {
        name: String,
    }

    #[post_mapping("/pets", consumes = "application/x-www-form-urlencoded")]
    fn from_form(#[request_body] pet: Pet) -> View {
        View::new("added.html").with("pet", pet)
    }

    #[post_mapping("/pets", consumes = "application/json")]
    fn from_json(#[request_body] pet: Pet) -> Pet {
        pet
    }

    let views = Views::new().template("added.html", "<p>{{ pet.name }}</p>");
    let client = Client::new(App::new().routes(routes![from_form, from_json]).views(views));
    let page = client.post("/pets").form("name=Rex").await;
    assert_eq!(page.ok(), "<p>Rex</p>");
    assert!(page.header("content-type").starts_with("text/html"));
    let pet = json!({ "name": "Rex" });
    assert_eq!(client.post("/pets").json(pet.clone()).await.is(200).json(), pet);
    for call in [client.post("/pets").typed("text/xml", "<pet/>"), client.post("/pets")] {
        assert_eq!(
            call.await.refused(415, "Content-Type").header("accept"),
            "application/json, application/x-www-form-urlencoded"
        );
    }
}

#[tokio::test]
async fn specific_beats_wildcard() {
    #[get_mapping("/*")]
    fn anything() -> &'static str {
        "anything"
    }

    #[get_mapping("/logout/*")]
    fn below_logout() -> &'static str {
        "below logout"
    }

    #[get_mapping("/logout")]
    fn logout() -> &'static str {
        "logout"
    }

    let client = Client::new(App::new().routes(routes![anything, below_logout, logout]));
    assert_eq!(client.get("/logout").await.ok(), "logout");
    assert_eq!(client.get("/logout/all").await.ok(), "below logout");
    assert_eq!(client.get("/login").await.ok(), "anything");
    client.get("/login/all").await.is(404);
}

#[tokio::test]
async fn no_path_is_no_catch_all() {
    struct Shop;

    #[controller("/shop")]
    impl Shop {
        #[request_mapping]
        fn front() -> &'static str {
            "front"
        }
    }

    let client = Client::new(App::new().controller(Shop));
    assert_eq!(client.get("/shop").await.ok(), "front");
    for path in ["/", "/shop/", "/shop/x", "/shops"] {
        client.get(path).await.refused(404, "nothing is mapped");
    }
}

#[tokio::test]
async fn numeric_path_only() {
    #[get_mapping(r"/item/{id:\d+}")]
    fn by_id(#[path_variable] id: u32) -> String {
        format!("id {id}")
    }

    #[get_mapping("/item/{slug}")]
    fn by_slug(#[path_variable] slug: String) -> String {
        format!("slug {slug}")
    }

    let both = Client::new(App::new().routes(routes![by_slug, by_id]));
    assert_eq!(both.get("/item/234").await.ok(), "id 234");
    assert_eq!(both.get("/item/abc").await.ok(), "slug abc");
    let alone = Client::new(App::new().routes(routes![by_id]));
    assert_eq!(alone.get("/item/234").await.ok(), "id 234");
    alone.get("/item/abc").await.is(404);
}

#[tokio::test]
async fn subdomain() {
    #[get_mapping("/", host = "{tenant}.example.com")]
    fn home(#[path_variable] tenant: String, head: axum::http::request::Parts) -> String {
        format!("{tenant} {:?}", head.version)
    }

    let server = Server::start(App::new().routes(routes![home])).await;
    let first = http().build().unwrap();
    for host in ["acme.example.com", "acme.example.com:8080", "ACME.Example.COM"] {
        let response = first.get(server.url("/")).header("host", host).send().await.unwrap();
        assert_eq!(response.text().await.unwrap(), "acme HTTP/1.1");
    }
    assert_eq!(first.get(server.url("/")).send().await.unwrap().status(), 404);

    // HTTP/2 has no `Host` to set, so the name is pinned to the test's own server.
    let second = http().http2_prior_knowledge().resolve("acme.example.com", server.address);
    let url = format!("http://acme.example.com:{}/", server.address.port());
    let response = second.build().unwrap().get(url).send().await.unwrap();
    assert_eq!(response.text().await.unwrap(), "acme HTTP/2.0");

    let client = Client::new(App::new().routes(routes![home]));
    assert!(client.get("http://ACME.example.com/").await.ok().starts_with("acme "));
}

#[tokio::test]
async fn any_signature() {
    #[derive(Deserialize)]
    struct Paging {
        page: u32,
    }

    #[post_mapping("/many/{a}/{b}")]
    #[allow(clippy::too_many_arguments)]
    async fn many(
        #[request_body] body: Vec<u32>,
        method: Method,
        #[path_variable] b: u8,
        Query(paging): Query<Paging>,
        #[request_header] x_tag: String,
        State(site): State<&'static str>,
        #[path_variable] a: u8,
        uri: Uri,
        #[cookie_value] theme: String,
        headers: HeaderMap,
        #[request_param] page: u32,
        RawQuery(query): RawQuery,
    ) -> Value {
        let (method, cookie) = (method.as_str(), headers.contains_key("cookie"));
        json!([
            body,
            method,
            b,
            paging.page,
            x_tag,
            site,
            a,
            uri.path(),
            theme,
            cookie,
            page,
            query
        ])
    }

    #[post_mapping("/last/{id}")]
    fn last(#[path_variable] id: u8, Json(more): Json<u8>) -> u8 {
        id + more
    }

    #[get_mapping("/nothing")]
    async fn nothing() {}

    let client = Client::new(App::new().routes(routes![many, last, nothing]).state("shop"));
    let call = client.post("/many/1/2?page=3").header("x-tag", "t").header("cookie", "theme=dark");
    assert_eq!(
        call.json(json!([9])).await.is(200).json(),
        json!([[9], "POST", 2, 3, "t", "shop", 1, "/many/1/2", "dark", true, 3, "page=3"])
    );
    assert_eq!(client.post("/last/1").json(json!(2)).await.ok(), "3");
    assert_eq!(client.get("/nothing").await.ok(), "");
}
