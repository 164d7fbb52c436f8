//! `#[derive(Extract)]` and `ArgumentResolver`.

use std::sync::atomic::{AtomicU32, Ordering};

use axum::{
    Router,
    extract::Request,
    middleware::map_request,
    routing::{get, post},
};
use axum_mvc::{Source, prelude::*};
use axum_mvc_tests::Client;
use serde::Deserialize;

use super::support::{Parts, faults};

#[derive(Extract)]
struct Page {
    #[request_param(default = 20)]
    #[valid(range(max = 100))]
    size: u32,
    #[cookie_value]
    theme: Option<String>,
}

#[derive(Extract)]
struct Listing {
    #[path_variable]
    shop: String,
    #[request_header]
    x_trace: u32,
    #[request_attribute]
    stamp: u8,
    #[resolve(Language { fallback: "en" })]
    language: String,
    page: Page,
    method: Method,
}

#[derive(Deserialize)]
struct Note {
    text: String,
}

#[derive(Extract)]
struct Edit {
    #[request_body]
    note: Note,
    page: Page,
}

#[derive(Extract)]
#[extract(body)]
struct Outer {
    edit: Edit,
}

#[derive(Extract)]
struct Upload {
    #[request_part]
    file: UploadedFile,
    page: Page,
}

struct Language {
    fallback: &'static str,
}

impl ArgumentResolver<String> for Language {
    async fn resolve(&self, exchange: &mut Exchange) -> Result<String, Exception> {
        match exchange.header("accept-language").unwrap_or(self.fallback) {
            "tlh" => Err(Problem::new(StatusCode::NOT_ACCEPTABLE).into()),
            code if code.len() == 2 => Ok(code.to_owned()),
            _ => Err(BindErrors::new(Source::Header, "accept-language", "is no code").into()),
        }
    }
}

#[get_mapping("/shops/{shop}")]
async fn list(listing: Listing) -> String {
    let Listing { shop, x_trace, stamp, language, page, method } = listing;
    format!("{method} {shop} {x_trace} {stamp} {language} {} {:?}", page.size, page.theme)
}

#[post_mapping("/edit")]
async fn edit(outer: Outer) -> String {
    format!("{} {}", outer.edit.note.text, outer.edit.page.size)
}

#[post_mapping("/upload")]
async fn upload(upload: Upload) -> String {
    format!("{} {}", upload.file.len(), upload.page.size)
}

/// The same functions in an `App`, and on a router that has none.
fn clients() -> [Client; 2] {
    async fn stamp(mut request: Request) -> Request {
        request.set_attribute("stamp", 7_u8);
        request
    }

    let plain = Router::new()
        .route("/shops/{shop}", get(list))
        .route("/edit", post(edit))
        .route("/upload", post(upload));
    let app = App::new().routes(routes![list, edit, upload]).build().unwrap();
    [app, plain].map(|router| Client(router.layer(map_request(stamp))))
}

#[tokio::test]
async fn a_struct_nests_and_binds_with_or_without_an_app() {
    for client in clients() {
        let call = client.get("/shops/a%20b%2525?size=5").header("x-trace", "1");
        let reply = call.header("cookie", "theme=dark").await;
        assert_eq!(reply.ok(), r#"GET a b%25 1 7 en 5 Some("dark")"#);
        client.get("/shops/%E9").header("x-trace", "1").await.refused(400, "UTF-8");
    }
}

#[tokio::test]
async fn the_faults_of_fields_resolvers_and_nested_structs_come_together() {
    for client in clients() {
        let reply = client.get("/shops/a?size=101").header("accept-language", "english").await;
        assert_eq!(faults(&reply), ["header:x-trace", "header:accept-language", "query:size"]);
        client.get("/shops/a?size=101").header("accept-language", "tlh").await.is(406);
    }
}

#[tokio::test]
async fn a_struct_reads_a_body_with_or_without_an_app() {
    for client in clients() {
        let json = client.post("/edit?size=3").json(serde_json::json!({ "text": "a" }));
        assert_eq!(json.await.ok(), "a 3");
        assert_eq!(client.post("/edit").form("text=b&size=4").await.ok(), "b 4");
        assert_eq!(faults(&client.post("/edit?size=x").await), ["body:", "query:size"]);
        let large = client.post("/edit").form(&"a".repeat(3 << 20));
        large.await.refused(413, "limit of 2097152");
        let parts = Parts::fields("size=6").file("file", "a", "abc");
        assert_eq!(parts.post(&client, "/upload").await.ok(), "3 6");
    }
}

#[tokio::test]
async fn a_resolver_is_built_once_from_the_controller() {
    struct Counter(AtomicU32);

    impl ArgumentResolver<u32> for Counter {
        async fn resolve(&self, _: &mut Exchange) -> Result<u32, Exception> {
            Ok(self.0.fetch_add(1, Ordering::Relaxed))
        }
    }

    struct Tickets {
        first: u32,
    }

    #[controller]
    impl Tickets {
        #[get_mapping("/")]
        fn next(
            &self,
            #[resolve(Language { fallback: "fr" })] language: String,
            #[resolve(Counter(AtomicU32::new(self.first)))] number: u32,
        ) -> String {
            format!("{language} {number}")
        }
    }

    let client = Client::new(App::new().controller(Tickets { first: 10 }));
    assert_eq!(client.get("/").await.ok(), "fr 10");
    assert_eq!(client.get("/").await.ok(), "fr 11");
}
