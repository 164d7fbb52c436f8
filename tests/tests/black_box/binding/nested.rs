//! Lists, maps, structs and enums.

use std::collections::BTreeMap;

use axum_mvc::prelude::*;
use axum_mvc_tests::Client;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::json;

use super::support::{binds, echo, every_way, refuses};

#[derive(Debug, Deserialize, Serialize)]
struct Row {
    x: u32,
    #[serde(alias = "isOn")]
    on: bool,
}

#[tokio::test]
async fn an_absent_list_or_map_is_empty() {
    for sent in ["", "v=", "v[]=", "vv=1"] {
        binds(&echo::<Vec<u32>>(), sent, "[]").await;
        binds(&echo::<BTreeMap<String, u32>>(), sent, "{}").await;
    }
}

#[tokio::test]
async fn a_list_binds_from_every_spelling_in_index_order() {
    let (list, optional) = (echo::<Vec<u32>>(), echo::<Option<Vec<u32>>>());
    binds(&list, "v=4", "[4]").await;
    binds(&optional, "v=4", "Some([4])").await;
    for sent in ["v=4&v=7", "v[]=4&v[]=7", "v[1]=7&v[0]=4", "v[10]=7&v[9]=4", "v=4,7", "v=4%2C+7"] {
        binds(&list, sent, "[4, 7]").await;
        binds(&optional, sent, "Some([4, 7])").await;
    }
    refuses(&list, "v=4,x", "v[1]: must be a whole number").await;
    refuses(&list, "v[7]=x", "v[7]: must be a whole number").await;
    refuses(&list, "v[-1]=4", "v: is a list").await;
    refuses(&list, "v[0]=4&v[0]=5", "v[0]: takes one value").await;
}

#[tokio::test]
async fn commas_split_only_what_cannot_hold_one() {
    #[derive(Debug, Deserialize)]
    enum Size {
        Small,
        Large,
    }

    binds(&echo::<Vec<bool>>(), "v=on,0&v=yes", "[true, false, true]").await;
    binds(&echo::<Vec<Size>>(), "v=small,Large", "[Small, Large]").await;
    binds(&echo::<Vec<String>>(), "v=Paris%2C%20TX", r#"["Paris, TX"]"#).await;
    refuses(&echo::<Vec<f64>>(), "v=1,5", "v[0]: must be a number with a decimal point").await;
}

#[tokio::test]
async fn a_tuple_takes_exactly_its_values() {
    let client = echo::<(u32, u32)>();
    binds(&client, "v=3,4", "(3, 4)").await;
    refuses(&client, "v=3", "v: ").await;
    refuses(&client, "v=3,4,5", "v: takes 2 values").await;
}

#[tokio::test]
async fn a_key_in_brackets_is_taken_whole() {
    let client = echo::<BTreeMap<String, u32>>();
    binds(&client, "v[a.b]=1", r#"{"a.b": 1}"#).await;
    binds(&client, "v['a']=1&v[%22b%22]=2&v.c=3", r#"{"a": 1, "b": 2, "c": 3}"#).await;
    binds(&client, "v['a]b']=1", r#"{"a]b": 1}"#).await;
    refuses(&client, "v[a]=x", "v[a]: must be a whole number").await;
    refuses(&client, "v=1", "v: needs a key").await;
    let numbered = echo::<BTreeMap<u8, Vec<u32>>>();
    binds(&numbered, "v[2]=1&v[2]=5&v[1][0]=3", "{1: [3], 2: [1, 5]}").await;
    refuses(&numbered, "v[x]=1", "v[x]: must be a whole number").await;
}

#[tokio::test]
async fn rows_bind_from_dots_and_from_brackets() {
    let client = echo::<Vec<Row>>();
    let rows = "[Row { x: 1, on: false }, Row { x: 2, on: true }]";
    binds(&client, "v[0].x=1&v[1].x=2&v[1].on=on", rows).await;
    binds(&client, "v[1][on]=on&v[0][x]=1&v[1][x]=2&v[0][other]=9", rows).await;
    refuses(&client, "v[0].x=1&v[3].on=on", "v[3].x: is required").await;
    refuses(&client, "v=1", "v[0]: needs its fields by name").await;
}

#[tokio::test]
async fn a_field_that_one_row_lacks_may_come_under_its_alias_in_another() {
    let rows = "[Row { x: 1, on: false }, Row { x: 2, on: true }, Row { x: 3, on: false }]";
    binds(&echo::<Vec<Row>>(), "v[0].x=1&v[1].x=2&v[1].isOn=1&v[2].x=3", rows).await;
    refuses(&echo::<Vec<Row>>(), "v[0].x=1&v[0].on=1&v[0].isOn=1", "two names").await;
}

#[tokio::test]
async fn an_optional_struct_is_none_only_when_no_field_has_a_value() {
    let client = echo::<Option<Row>>();
    for sent in ["", "v.x=&v.on=", "v.other=1"] {
        binds(&client, sent, "None").await;
    }
    binds(&client, "v.x=1", "Some(Row { x: 1, on: false })").await;
    refuses(&client, "v.on=1", "v.x: is required").await;
    let several = echo::<Vec<Option<Row>>>();
    refuses(&several, "v[0].other=1&v[1]=2", "v[1]: needs its fields by name").await;
}

#[tokio::test]
async fn an_enum_with_content_takes_one_variant() {
    #[derive(Debug, Deserialize, Serialize)]
    enum Shape {
        Circle { radius: u32 },
        Square(u32),
    }

    let client = echo::<Shape>();
    binds(&client, "v.Circle.radius=1", "Circle { radius: 1 }").await;
    binds(&client, "v.Circle.radius=&v[Square]=2", "Square(2)").await;
    refuses(&client, "v.Circle.radius=1&v.Square=2", "v: takes one variant").await;
    refuses(&client, "v.Square=x", "v.Square: must be a whole number").await;
    binds(&echo::<BTreeMap<String, Shape>>(), "v[a].Square=2", r#"{"a": Square(2)}"#).await;
}

#[tokio::test]
async fn two_flattened_parameters_bind_side_by_side() {
    #[derive(Deserialize, Serialize)]
    struct Paging {
        limit: u32,
    }

    #[request_mapping("/apart")]
    fn apart(#[request_param(flatten)] row: Row, #[request_param(flatten)] page: Paging) -> String {
        format!("{} {}", row.x, page.limit)
    }

    let client = Client::new(App::new().routes(routes![apart]));
    assert_eq!(client.get("/apart?x=1&limit=20").await.ok(), "1 20");
}

#[tokio::test]
async fn serde_attributes_hold() {
    fn lenient<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Row>, D::Error> {
        Ok(Row::deserialize(deserializer).ok())
    }

    #[derive(Deserialize, Serialize)]
    #[serde(rename_all = "camelCase")]
    struct Search {
        sort_by: String,
        #[serde(rename = "page[size]")]
        size: u32,
        #[serde(deserialize_with = "lenient")]
        row: Option<Row>,
    }

    #[derive(Deserialize, Serialize)]
    struct Open {
        exact: bool,
        #[serde(flatten)]
        rest: BTreeMap<String, String>,
    }

    #[derive(Deserialize, Serialize)]
    #[serde(deny_unknown_fields)]
    struct Strict {
        a: Option<u32>,
    }

    #[request_mapping("/search")]
    fn search(#[request_param(flatten)] search: Search) -> Search {
        search
    }

    #[request_mapping("/open")]
    fn open(#[request_param(flatten)] open: Open) -> Open {
        open
    }

    #[request_mapping("/strict")]
    fn strict(#[request_param(flatten)] strict: Strict) -> Strict {
        strict
    }

    let client = Client::new(App::new().routes(routes![search, open, strict]));
    for reply in every_way(&client, "/search", "sortBy=age&page[size]=5&row.x=1").await {
        let expected = json!({ "sortBy": "age", "page[size]": 5, "row": { "x": 1, "on": false } });
        assert_eq!(reply.json(), expected);
    }
    assert_eq!(client.get("/open?a=b").await.json(), json!({ "exact": false, "a": "b" }));
    client.get("/strict?a=1&b=2").await.refused(400, "b: is not expected");
}

#[tokio::test]
async fn a_malformed_name_never_fails_the_server() {
    let clients = [
        echo::<Vec<Row>>(),
        echo::<BTreeMap<String, u32>>(),
        echo::<Option<Row>>(),
        echo::<serde_json::Value>(),
    ];
    let pieces = ["[", "]", ".", "'", "0", "x", "on", "%C3%A9", "%E9", "%", "=", "=1", ",", "&v"];
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..400 {
        let tail: String = (0..random.usize(..9)).map(|_| random.choice(pieces).unwrap()).collect();
        for client in &clients {
            let reply = client.post("/field").form(&format!("v{tail}")).await;
            assert!(matches!(reply.status.as_u16(), 200 | 400), "v{tail}: {reply:?}");
        }
    }
}
