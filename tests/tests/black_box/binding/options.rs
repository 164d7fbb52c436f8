//! Names, `default`, `with`, `format`, `split` and `flatten`.

use std::{collections::BTreeMap, net::Ipv4Addr};

use axum_mvc::prelude::*;
use axum_mvc_tests::{Client, build_error};
use jiff::civil;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::support::{every_way, faults};

#[tokio::test]
async fn a_parameter_may_be_renamed_and_borrowed() {
    #[get_mapping("/{id}")]
    fn show(
        #[path_variable("id")] number: u32,
        #[request_param("pageSize")] size: u32,
        #[request_param("filter[name]")] name: &str,
        #[request_param] r#type: Option<&str>,
        #[request_param] ids: &[u32],
    ) -> String {
        format!("{number} {size} {name} {type:?} {ids:?}", r#type = r#type)
    }

    let client = Client::new(App::new().routes(routes![show]));
    let reply = client.get("/1?pageSize=2&filter%5Bname%5D=a&type=b&ids=3").await;
    assert_eq!(reply.ok(), r#"1 2 a Some("b") [3]"#);
    let reply = client.get("/x?size=2").await;
    assert_eq!(faults(&reply), ["path:id", "query:pageSize", "query:filter[name]"]);
}

#[tokio::test]
async fn every_source_takes_a_default() {
    #[get_mapping("/", "/{page}")]
    fn show(
        #[path_variable(default = 1)] page: u32,
        #[request_param(default)] offset: u32,
        #[request_param(default = -1.5)] bias: f64,
        #[request_header(default = "en")] x_language: String,
        #[cookie_value(default = "dark")] theme: String,
        #[matrix_variable(default = 3)] zoom: u8,
    ) -> String {
        format!("{page} {offset} {bias} {x_language} {theme} {zoom}")
    }

    let client = Client::new(App::new().routes(routes![show]));
    for uri in ["/", "/?offset=&bias=", "/?offset=%20&bias=%20"] {
        assert_eq!(client.get(uri).await.ok(), "1 0 -1.5 en dark 3");
    }
    let given = client.get("/2;zoom=4?offset=5&bias=0").header("x-language", "fr");
    assert_eq!(given.header("cookie", "theme=light").await.ok(), "2 5 0 fr light 4");
    assert_eq!(faults(&client.get("/?offset=x").await), ["query:offset"]);
}

#[test]
fn a_default_that_does_not_bind_fails_the_build() {
    #[get_mapping("/")]
    fn show(#[request_param(default = "many")] _size: u32) {}

    assert!(build_error(App::new().routes(routes![show])).contains("size"));
}

#[tokio::test]
async fn with_parses_a_value_an_option_and_each_item() {
    fn hex(text: &str) -> Result<u32, std::num::ParseIntError> {
        u32::from_str_radix(text, 16)
    }

    #[request_mapping("/")]
    fn show(
        #[request_param(with = hex, default = "ff")] color: u32,
        #[request_param(with = str::parse::<Ipv4Addr>)] host: Option<Ipv4Addr>,
        #[request_param(with = hex, split = ",")] marks: Vec<u32>,
    ) -> String {
        format!("{color} {host:?} {marks:?}")
    }

    let client = Client::new(App::new().routes(routes![show]));
    for reply in every_way(&client, "/", "color=10&host=192.0.2.1&marks=a,b&marks=c").await {
        assert_eq!(reply.ok(), "16 Some(192.0.2.1) [10, 11, 12]");
    }
    assert_eq!(client.get("/?host=&color=").await.ok(), "255 None []");
    let reply = client.get("/?color=z&marks=a,z").await;
    assert_eq!(faults(reply.refused(400, "invalid digit")), ["query:color", "query:marks[1]"]);
}

#[tokio::test]
async fn format_reads_the_types_of_jiff() {
    #[request_mapping("/")]
    fn show(
        #[request_param(format = "%d.%m.%Y")] day: civil::Date,
        #[request_param(format = "%Hh%M")] time: Option<civil::Time>,
        #[request_param(format = "%d/%m/%Y", split = ",")] days: Vec<civil::Date>,
        #[request_param(format = "%Y%m%d %H%M %z")] at: Option<jiff::Timestamp>,
    ) -> Value {
        json!([day, time, days, at])
    }

    let client = Client::new(App::new().routes(routes![show]));
    let sent = "day=+03.01.2021&time=08h15&days=01/02/2030,02/02/2030&at=20300304+0800+%2B0200";
    for reply in every_way(&client, "/", sent).await {
        let days = ["2030-02-01", "2030-02-02"];
        assert_eq!(reply.json(), json!(["2021-01-03", "08:15:00", days, "2030-03-04T06:00:00Z"]));
    }
    let blank = client.get("/?day=03.01.2021&time=%20&at=").await;
    assert_eq!(blank.json(), json!(["2021-01-03", null, [], null]));
    client.get("/?day=2021-01-03").await.refused(400, "in the format %d.%m.%Y");
    client.get("/?day=31.02.2021").await.refused(400, "day: ");
    client.get("/?day=").await.refused(400, "day: is required");
}

#[tokio::test]
async fn format_reads_the_types_of_chrono() {
    #[get_mapping("/{day}")]
    fn show(
        #[path_variable(format = "%d.%m.%Y")] day: chrono::NaiveDate,
        #[request_param(format = "%Hh%M")] time: Option<chrono::NaiveTime>,
        #[request_param(format = "%Y-%m-%d %H:%M")] local: Vec<chrono::NaiveDateTime>,
        #[request_header(format = "%Y%m%d %H%M %z")] x_at: chrono::DateTime<chrono::Utc>,
    ) -> Value {
        json!([day, time, local, x_at])
    }

    let client = Client::new(App::new().routes(routes![show]));
    let call = client.get("/03.01.2021?time=08h15&local=2030-03-04+08:15");
    assert_eq!(
        call.header("x-at", "20300304 0800 +0200").await.json(),
        json!(["2021-01-03", "08:15:00", ["2030-03-04T08:15:00"], "2030-03-04T06:00:00Z"])
    );
    assert_eq!(faults(&client.get("/2021-01-03").await), ["path:day", "header:x-at"]);
}

#[tokio::test]
async fn split_cuts_text_and_floats() {
    #[request_mapping("/")]
    fn show(
        #[request_param(split = ",")] city: Vec<String>,
        #[request_param(split = "|")] point: Vec<Option<f64>>,
        #[request_param(split = " ")] scope: Vec<String>,
    ) -> Value {
        json!([city, point, scope])
    }

    let client = Client::new(App::new().routes(routes![show]));
    let sent = "city=Paris%2C%20TX&city=Rome&point=1.5%7C%7C2.5&scope=read++write";
    for reply in every_way(&client, "/", sent).await {
        assert_eq!(
            reply.json(),
            json!([["Paris", "TX", "Rome"], [1.5, null, 2.5], ["read", "write"]])
        );
    }
    assert_eq!(client.get("/?city=&point=").await.json(), json!([[], [], []]));
}

#[derive(Deserialize, Serialize)]
struct View {
    zoom_level: u8,
    layer: Option<String>,
}

#[tokio::test]
async fn flatten_fills_a_struct_from_each_source() {
    #[get_mapping("/{zoom_level}/{layer}")]
    fn show(
        #[path_variable(flatten)] path: View,
        #[request_param(flatten)] query: Option<View>,
        #[request_header(flatten)] header: Option<View>,
        #[cookie_value(flatten)] cookie: Option<View>,
        #[matrix_variable(flatten)] matrix: Option<View>,
    ) -> Vec<Option<u8>> {
        let views = [Some(path), query, header, cookie, matrix];
        views.into_iter().map(|view| Some(view?.zoom_level)).collect()
    }

    let client = Client::new(App::new().routes(routes![show]));
    let call = client.get("/1/roads;zoom_level=5?zoom_level=2").header("Zoom-Level", "3");
    assert_eq!(call.header("cookie", "a=b; zoom_level=4").await.ok(), "[1,2,3,4,5]");
    let call = client.get("/1/roads;a=b?a=b").header("zoom_level", "3").header("cookie", "a=b");
    assert_eq!(call.await.ok(), "[1,null,null,null,null]");
    let call = client.get("/x/roads;layer=a?layer=a").header("layer", "a");
    let expected = ["path", "query", "header", "cookie", "matrix"];
    assert_eq!(
        faults(&call.header("cookie", "layer=a").await),
        expected.map(|source| match source {
            "header" => "header:zoom-level".to_owned(),
            _ => format!("{source}:zoom_level"),
        })
    );
}

#[tokio::test]
async fn flatten_fills_a_map_from_each_source() {
    type All = BTreeMap<String, String>;

    #[get_mapping("/{a}")]
    fn show(
        #[path_variable(flatten)] path: All,
        #[request_header(flatten)] header: All,
        #[cookie_value(flatten)] cookie: All,
        #[matrix_variable(flatten)] matrix: All,
    ) -> Value {
        json!([path, header["x.y"], cookie, matrix])
    }

    let client = Client::new(App::new().routes(routes![show]));
    let call = client.get("/1;m.n=2").header("x.y", "3").header("x.y", "4");
    assert_eq!(
        call.header("cookie", "c.d=5; c.d=6").await.json(),
        json!([{ "a": "1" }, "3, 4", { "c.d": "5" }, { "m.n": "2" }])
    );
}

#[tokio::test]
async fn a_matrix_variable_belongs_to_a_segment() {
    #[get_mapping("/{owner}/{pet}")]
    fn show(
        #[path_variable] pet: u32,
        #[matrix_variable("q", of = "owner")] first: Option<u32>,
        #[matrix_variable("q", of = "pet")] second: Option<u32>,
        #[matrix_variable] color: Vec<String>,
    ) -> Value {
        json!([pet, first, second, color])
    }

    let client = Client::new(App::new().routes(routes![show]));
    let reply = client.get("/1;q=2/3;q=4;color=red,a%2Cb;color=c+d%3B").await;
    assert_eq!(reply.json(), json!([3, 2, 4, ["red", "a,b", "c+d;"]]));
    client.get("/1;color=a/3;color=b").await.refused(400, "more than one segment");
}

#[tokio::test]
async fn a_flattened_struct_takes_its_default_beside_other_names() {
    #[derive(Default, Deserialize)]
    struct Page {
        size: u32,
    }

    #[get_mapping("/")]
    fn show(#[request_param(flatten, default)] page: Page) -> String {
        page.size.to_string()
    }

    let client = Client::new(App::new().routes(routes![show]));
    assert_eq!(client.get("/?other=1").await.ok(), "0");
    assert_eq!(client.get("/?size=2").await.ok(), "2");
}
