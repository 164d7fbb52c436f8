//! What people ask of binding, written as they would write it.

use std::collections::{BTreeMap, BTreeSet};

use axum_mvc::{Source, prelude::*};
use axum_mvc_tests::Client;
use jiff::civil::{Date, DateTime};
use serde::Deserialize;
use serde_json::{Value, json};

use super::support::{Parts, every_way, faults};

type Map = BTreeMap<String, String>;

#[tokio::test]
async fn maps_in_the_query() {
    #[get_mapping("/two")]
    fn two(
        #[request_param] page: u32,
        #[request_param("foo")] first: Map,
        #[request_param] bar: Map,
    ) -> Value {
        json!([page, first, bar])
    }

    #[get_mapping("/all")]
    fn all(#[request_param(flatten)] all: Map) -> Map {
        all
    }

    #[get_mapping("/repeated")]
    fn repeated(
        #[request_param] tag: BTreeSet<String>,
        #[request_param(flatten)] all: BTreeMap<String, Vec<String>>,
    ) -> Value {
        json!([tag, all])
    }

    let client = Client::new(App::new().routes(routes![two, all, repeated]));
    let query = "page=2&foo[x]=a&foo[y]=b&bar[z]=c";
    assert_eq!(
        client.get(&format!("/two?{query}")).await.json(),
        json!([2, { "x": "a", "y": "b" }, { "z": "c" }])
    );
    assert_eq!(
        client.get(&format!("/all?{query}&a.b=")).await.json(),
        json!({ "page": "2", "foo[x]": "a", "foo[y]": "b", "bar[z]": "c", "a.b": "" })
    );
    assert_eq!(
        client.get("/repeated?tag=b&tag=a&tag=b&foo[x]=1&foo[x][]=2").await.json(),
        json!([["a", "b"], { "tag": ["b", "a", "b"], "foo[x]": ["1", "2"] }])
    );
}

#[tokio::test]
async fn optional_struct() {
    #[derive(Deserialize, garde::Validate)]
    struct Window {
        #[garde(skip)]
        from: Date,
        #[garde(custom(not_before(&self.from)))]
        to: Date,
    }

    fn not_before(from: &Date) -> impl FnOnce(&Date, &()) -> garde::Result {
        move |to, ()| if to < from { Err(garde::Error::new("is before `from`")) } else { Ok(()) }
    }

    #[request_mapping("/")]
    fn search(
        #[request_param(flatten)]
        #[valid]
        window: Option<Window>,
    ) -> String {
        window.map_or("always".to_owned(), |window| format!("{} to {}", window.from, window.to))
    }

    let client = Client::new(App::new().routes(routes![search]));
    for (sent, status, words) in [
        ("", 200, "always"),
        ("page=2&from=&to=", 200, "always"),
        ("from=2030-01-01&to=2030-01-02", 200, "2030-01-01 to 2030-01-02"),
        ("from=2030-01-02&to=2030-01-01", 400, "to: is before"),
        ("from=2030-01-01", 400, "to: is required"),
        ("from=&to=2030-01-01", 400, "from: is required"),
    ] {
        for reply in every_way(&client, "/", sent).await {
            assert!(reply.is(status).text().contains(words), "{sent}: {reply:?}");
        }
    }
}

#[tokio::test]
async fn one_struct_from_many_sources() {
    #[derive(Extract)]
    struct Command {
        #[path_variable(flatten)]
        path: Map,
        #[request_param(flatten)]
        query: Map,
        #[request_body]
        body: Option<Value>,
    }

    #[post_mapping("/{table}/{id}")]
    fn run(command: Command) -> Value {
        json!([command.path, command.query, command.body])
    }

    let client = Client::new(App::new().routes(routes![run]));
    let path = json!({ "table": "pets", "id": "7" });
    let reply = client.post("/pets/7?a=1&b=2").json(json!({ "age": 3 })).await;
    assert_eq!(reply.json(), json!([path, { "a": "1", "b": "2" }, { "age": 3 }]));
    assert_eq!(client.post("/pets/7").await.json(), json!([path, {}, null]));
}

#[tokio::test]
async fn struct_from_header_and_query() {
    struct PageRequest {
        first: u32,
        count: u32,
        /// Each field, and whether it descends.
        order: Vec<(String, bool)>,
    }

    struct Paging {
        unit: &'static str,
        most: u32,
    }

    impl Paging {
        fn range(&self, header: &str) -> Option<(u32, u32)> {
            let (first, last) =
                header.strip_prefix(self.unit)?.strip_prefix('=')?.split_once('-')?;
            let (first, last): (u32, u32) = (first.parse().ok()?, last.parse().ok()?);
            Some((first, last.checked_sub(first)?.saturating_add(1).min(self.most)))
        }
    }

    impl ArgumentResolver<PageRequest> for Paging {
        async fn resolve(&self, exchange: &mut Exchange) -> Result<PageRequest, Exception> {
            let range = exchange.header("range").map_or(Some((0, self.most)), |it| self.range(it));
            let (first, count) =
                range.ok_or(BindErrors::new(Source::Header, "range", "must be items=0-24"))?;
            let sort = exchange.parameters().await?.get("sortBy").unwrap_or_default();
            let order = sort.split_terminator(',').map(|key| {
                (key.trim_start_matches(['-', '+', ' ']).to_owned(), key.starts_with('-'))
            });
            Ok(PageRequest { first, count, order: order.collect() })
        }
    }

    #[get_mapping("/")]
    fn list(#[resolve(Paging { unit: "items", most: 50 })] page: PageRequest) -> Value {
        json!([page.first, page.count, page.order])
    }

    let client = Client::new(App::new().routes(routes![list]));
    let reply = client.get("/?sortBy=-name,+age").header("range", "items=0-24").await;
    assert_eq!(reply.json(), json!([0, 25, [["name", true], ["age", false]]]));
    assert_eq!(client.get("/").header("range", "items=5-999").await.json(), json!([5, 50, []]));
    assert_eq!(faults(&client.get("/").header("range", "items=9-1").await), ["header:range"]);
}

#[tokio::test]
async fn upload_with_fields() {
    type Columns = BTreeMap<String, u32>;

    #[post_mapping("/import/{table}")]
    async fn import(
        #[path_variable] table: String,
        #[request_part] file: UploadedFile,
        #[request_param] title: String,
        #[request_param] columns: Columns,
        #[request_part] widths: Columns,
        #[matrix_variable(flatten)] keys: Columns,
    ) -> std::io::Result<Value> {
        let content = String::from_utf8_lossy(&file.bytes().await?).into_owned();
        Ok(json!([table, file.file_name(), content, title, columns, widths, keys]))
    }

    let client = Client::new(App::new().routes(routes![import]));
    let parts = Parts::fields("columns[name]=1&columns[age]=2")
        .file("file", "pets.csv", "Rex,3")
        .text("title", "Pets")
        .part("name=\"widths\"\r\nContent-Type: application/json", r#"{"name":40}"#);
    assert_eq!(
        parts.post(&client, "/import/pets;id=0").await.json(),
        json!([
            "pets", "pets.csv", "Rex,3", "Pets", { "name": 1, "age": 2 }, { "name": 40 }, { "id": 0 }
        ])
    );
}

#[tokio::test]
async fn date_formats() {
    struct Slashes;

    impl Interceptor for Slashes {
        async fn pre_handle(&self, exchange: &mut Exchange) -> Result<Flow, Exception> {
            let parameters = exchange.parameters().await?;
            if let Some(day) = parameters.get("day").map(|day| day.replace('/', ".")) {
                parameters.set("day", &day);
            }
            Ok(Flow::Continue)
        }
    }

    #[request_mapping("/")]
    fn show(
        #[request_param(format = "%Y-%m-%d %H:%M:%S")] at: DateTime,
        #[request_param(format = "%d.%m.%Y")] day: Date,
    ) -> String {
        format!("{at} {day}")
    }

    let client = Client::new(App::new().routes(routes![show]).interceptor(Slashes));
    for day in ["03.01.2021", "03/01/2021"] {
        for reply in every_way(&client, "/", &format!("at=2021-01-03+10:20:15&day={day}")).await {
            assert_eq!(reply.ok(), "2021-01-03T10:20:15 2021-01-03");
        }
    }
    assert_eq!(faults(&client.get("/?at=soon&day=2021-01-03").await), ["query:at", "query:day"]);
}

#[tokio::test]
async fn custom_validation() {
    #[derive(Extract)]
    struct Study {
        #[path_variable("study")]
        #[valid(pattern = "[A-Z]{2}[0-9]+")]
        code: String,
    }

    #[derive(Deserialize)]
    #[serde(try_from = "String")]
    struct StudyCode(String);

    impl TryFrom<String> for StudyCode {
        type Error = &'static str;

        fn try_from(code: String) -> Result<Self, Self::Error> {
            if code.starts_with("ST") { Ok(Self(code)) } else { Err("must start with ST") }
        }
    }

    fn known_region(region: &str) -> Result<(), &'static str> {
        if ["eu", "us"].contains(&region) { Ok(()) } else { Err("must be eu or us") }
    }

    struct Modules;

    #[controller("/{study}/module")]
    impl Modules {
        #[get_mapping]
        fn list(
            #[path_variable] study: StudyCode,
            #[request_param]
            #[valid(pattern = "[a-z]+")]
            name: String,
            #[request_header]
            #[valid(custom = known_region)]
            x_region: String,
        ) -> String {
            format!("{} {name} {x_region}", study.0)
        }

        #[post_mapping]
        fn add(#[path_variable] study: StudyCode) -> String {
            study.0
        }

        #[delete_mapping]
        fn clear(study: Study) -> String {
            study.code
        }
    }

    let client = Client::new(App::new().controller(Modules));
    assert_eq!(client.get("/ST1/module?name=a").header("x-region", "eu").await.ok(), "ST1 a eu");
    let reply = client.get("/x/module?name=a1").header("x-region", "mars").await;
    assert_eq!(
        faults(reply.refused(400, "must be eu or us")),
        ["path:study", "query:name", "header:x-region"]
    );
    for method in ["POST", "DELETE"] {
        assert_eq!(client.request(method, "/ST1/module").await.ok(), "ST1");
        assert_eq!(faults(&client.request(method, "/x/module").await), ["path:study"]);
    }
}

#[tokio::test]
async fn nested_json_body() {
    #[derive(Deserialize)]
    struct Call {
        params: Vec<Vec<String>>,
    }

    #[post_mapping("/")]
    fn run(#[request_body] call: Call) -> String {
        format!("{:?}", call.params)
    }

    let client = Client::new(App::new().routes(routes![run]));
    assert_eq!(
        client.post("/").json(json!({ "params": [["a", "b"]] })).await.ok(),
        r#"[["a", "b"]]"#
    );
    let flat = client.post("/").json(json!({ "params": ["a"] })).await;
    assert_eq!(faults(&flat), ["body:params[0]"]);
}
