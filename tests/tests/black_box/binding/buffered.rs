//! What serde keeps in a buffer: flattened structs, and tagged and untagged enums.

#![allow(dead_code, reason = "the fields are read through `Debug`")]

use std::{
    collections::BTreeMap,
    marker::PhantomData,
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
};

use axum_mvc::prelude::*;
use axum_mvc_tests::Client;
use jiff::civil::{Date, Time};
use serde::{Deserialize, Deserializer};

use super::support::{Target, binds, echo, every_way, faults, refuses};

/// Binds all names as a `T`, and answers with its `Debug` text.
struct Whole<T>(PhantomData<fn() -> T>);

#[controller]
impl<T: Target> Whole<T> {
    #[request_mapping("/")]
    fn parameters(#[request_param(flatten)] all: T) -> String {
        format!("{all:?}")
    }

    #[get_mapping("/headers")]
    fn headers(#[request_header(flatten)] all: T) -> String {
        format!("{all:?}")
    }

    #[get_mapping("/thing/{id}")]
    fn path(#[path_variable] id: T) -> String {
        format!("{id:?}")
    }
}

pub fn whole<T: Target>() -> Client {
    Client::new(App::new().controller(Whole::<T>(PhantomData)))
}

pub async fn gives<T: Target>(sent: &str, expected: &str) {
    for reply in every_way(&whole::<T>(), "/", sent).await {
        assert_eq!((reply.status.as_u16(), reply.text()), (200, expected), "{sent}");
    }
}

/// Asserts the whole detail of a 400.
pub async fn fails<T: Target>(sent: &str, expected: &str) {
    for reply in every_way(&whole::<T>(), "/", sent).await {
        assert_eq!(reply.is(400).json()["detail"], expected, "{sent}");
    }
}

#[derive(Debug, Deserialize)]
pub struct Flat<T> {
    #[serde(flatten)]
    it: T,
}

#[derive(Debug, Deserialize)]
struct Paging {
    limit: u32,
    #[serde(default)]
    offset: u8,
}

#[derive(Debug, Deserialize)]
struct Search {
    q: String,
    #[serde(default)]
    size: u8,
    #[serde(flatten)]
    paging: Option<Paging>,
}

#[tokio::test]
async fn a_flattened_struct_takes_numbers_and_keeps_text() {
    gives::<Flat<Paging>>("limit=20&offset=&x=1", "Flat { it: Paging { limit: 20, offset: 0 } }")
        .await;
    let found = r#"Search { q: "007", size: 0, paging: Some(Paging { limit: 7, offset: 0 }) }"#;
    gives::<Search>("limit=007&q=007&size=", found).await;
    fails::<Flat<Paging>>("", "limit: is required").await;
    fails::<Flat<Paging>>("limit=", "limit: is required").await;
    fails::<Flat<Paging>>("limit=1&offset=256", "offset: must be a whole number from 0 to 255")
        .await;
}

#[tokio::test]
async fn an_optional_flattened_struct_is_none_only_if_nothing_was_sent_for_it() {
    #[derive(Debug, Deserialize)]
    struct Address {
        street: String,
        city: String,
        since: Option<Date>,
    }

    for sent in ["q=a", "q=a&limit=&offset=&other=1"] {
        gives::<Search>(sent, r#"Search { q: "a", size: 0, paging: None }"#).await;
    }
    fails::<Search>("q=a&limit=x", "limit: must be a whole number").await;
    fails::<Search>("q=a&offset=3", "limit: is required").await;
    fails::<Flat<Option<Address>>>("city=Lima", "street: is required").await;
    let late = "since: must be a date such as 2030-03-04";
    fails::<Flat<Option<Address>>>("street=a&since=soon&city=b", late).await;
}

#[derive(Debug, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Payment {
    Card { number: String, save: bool },
    Voucher { number: u32 },
    Cash,
}

#[tokio::test]
async fn a_tagged_enum_converts_its_variants_fields() {
    gives::<Payment>("kind=card&save=true&number=042", r#"Card { number: "042", save: true }"#)
        .await;
    gives::<Payment>("number=1&kind=card", r#"Card { number: "1", save: false }"#).await;
    gives::<Payment>("number=042&kind=voucher", "Voucher { number: 42 }").await;
    gives::<Flat<Payment>>("kind=cash&number=", "Flat { it: Cash }").await;
    fails::<Payment>("number=1", "kind: is required").await;
    fails::<Payment>("kind=gold", "kind: must be one of card, voucher, cash").await;
    fails::<Flat<Payment>>("kind=gold", "kind: must be one of card, voucher, cash").await;
    fails::<Payment>("kind=voucher&number=x", "number: must be a whole number").await;
}

#[tokio::test]
async fn a_name_may_have_another_type_in_each_item_of_a_list() {
    #[derive(Debug, Deserialize)]
    struct Order {
        v: Vec<Payment>,
    }

    let sent = "v[0].kind=voucher&v[0].number=07&v[1].kind=card&v[1].number=07";
    let items = r#"[Voucher { number: 7 }, Card { number: "07", save: false }]"#;
    binds(&echo::<Vec<Payment>>(), sent, items).await;
    gives::<Flat<Order>>(sent, &format!("Flat {{ it: Order {{ v: {items} }} }}")).await;
}

#[tokio::test]
async fn an_adjacently_tagged_enum_binds_in_any_order() {
    #[derive(Debug, Deserialize)]
    #[serde(tag = "t", content = "c")]
    enum Step {
        Go(u8),
        Turn { left: bool, by: f32 },
    }

    for sent in ["t=Go&c=3", "c=3&t=Go"] {
        gives::<Step>(sent, "Go(3)").await;
        gives::<Flat<Step>>(sent, "Flat { it: Go(3) }").await;
    }
    gives::<Step>("c.by=0.5&t=Turn", "Turn { left: false, by: 0.5 }").await;
    fails::<Step>("c.by=x&t=Turn", "c.by: must be a number").await;
}

#[tokio::test]
async fn an_untagged_enum_with_text_takes_a_number_only_if_it_prints_back_the_same() {
    #[derive(Debug, Deserialize)]
    #[serde(untagged)]
    enum Key {
        Id(u8),
        Slug(String),
    }

    #[derive(Debug, Deserialize)]
    #[serde(untagged)]
    enum Setting {
        Count(u8),
        Switch(bool),
        Day(Date),
    }

    let keys = [
        ("42", "Id(42)"),
        ("007", r#"Slug("007")"#),
        ("300", r#"Slug("300")"#),
        ("a", r#"Slug("a")"#),
    ];
    for (sent, expected) in keys {
        assert_eq!(whole::<Key>().get(&format!("/thing/{sent}")).await.ok(), expected);
        binds(&echo::<Key>(), &format!("v={sent}"), expected).await;
    }
    binds(&echo::<Vec<Key>>(), "v=1&v=b&v=2", r#"[Id(1), Slug("b"), Id(2)]"#).await;
    for (sent, expected) in
        [("007", "Count(7)"), ("on", "Switch(true)"), ("2030-03-04", "Day(2030-03-04)")]
    {
        binds(&echo::<Setting>(), &format!("v={sent}"), expected).await;
    }
    refuses(&echo::<Setting>(), "v=x", "v: is in none of the forms").await;
    binds(&echo::<serde_json::Value>(), "v=42", r#"String("42")"#).await;
}

#[tokio::test]
async fn an_untagged_enum_of_structs_takes_the_variant_that_was_meant() {
    #[derive(Debug, Deserialize)]
    #[serde(untagged)]
    enum Lookup {
        Flagged { starred: bool },
        Point { x: u32, y: u32 },
        Line { x: String },
        Named { name: String, exact: bool },
    }

    gives::<Lookup>("x=1&y=02", "Point { x: 1, y: 2 }").await;
    gives::<Lookup>("x=1", r#"Line { x: "1" }"#).await;
    gives::<Flat<Lookup>>("x=1", r#"Flat { it: Line { x: "1" } }"#).await;
    binds(
        &echo::<Vec<Lookup>>(),
        "v[0].x=1&v[1].x=2&v[1].y=3",
        r#"[Line { x: "1" }, Point { x: 2, y: 3 }]"#,
    )
    .await;
    gives::<Lookup>("name=5&x=", r#"Named { name: "5", exact: false }"#).await;
    gives::<Lookup>("starred=on", "Flagged { starred: true }").await;
    fails::<Lookup>("exact=on", "name: is required").await;
    fails::<Lookup>("x=1&y=z", "y: must be a whole number").await;
}

#[tokio::test]
async fn lists_maps_rows_and_times_bind_inside_a_flattened_struct() {
    #[derive(Debug, Deserialize)]
    struct Inner {
        tags: Vec<String>,
        ids: Vec<u8>,
        rows: Vec<Paging>,
        ranks: BTreeMap<u8, Option<u8>>,
        at: Option<Time>,
        any: Option<serde_json::Value>,
    }

    let sent =
        "tags=x&ids=1,2&rows[1].limit=2&rows[0][limit]=1&ranks[3]=4&ranks[5]=&at=08:15&any=1";
    let bound = r#"Flat { it: Inner { tags: ["x"], ids: [1, 2], rows: [Paging { limit: 1, offset: 0 }, Paging { limit: 2, offset: 0 }], ranks: {3: Some(4), 5: None}, at: Some(08:15:00), any: Some(String("1")) } }"#;
    gives::<Flat<Inner>>(sent, bound).await;
    gives::<Flat<Inner>>(
        "",
        "Flat { it: Inner { tags: [], ids: [], rows: [], ranks: {}, at: None, any: None } }",
    )
    .await;
    let all = "ids[1]: must be a whole number; rows[4].limit: is required; ranks[3]: must be a whole number";
    fails::<Flat<Inner>>("ids=1,x&rows[4].offset=1&ranks[3]=y", all).await;
}

#[tokio::test]
async fn a_flattened_map_takes_what_the_fields_leave() {
    #[derive(Debug, Deserialize)]
    struct Open<V> {
        #[serde(flatten)]
        paging: Paging,
        #[serde(flatten)]
        rest: BTreeMap<String, V>,
    }

    let text =
        r#"Open { paging: Paging { limit: 1, offset: 0 }, rest: {"a": "2", "b": "", "c.d": "3"} }"#;
    gives::<Open<String>>("a=2&b=&limit=1&c.d=3", text).await;
    gives::<Open<i8>>(
        "a=-2&limit=1",
        r#"Open { paging: Paging { limit: 1, offset: 0 }, rest: {"a": -2} }"#,
    )
    .await;
    fails::<Open<i8>>("a=x&limit=1&b=y", "a: must be a whole number; b: must be a whole number")
        .await;
}

#[tokio::test]
async fn renamed_and_unknown_fields_are_treated_as_outside_a_buffer() {
    #[derive(Debug, Deserialize)]
    struct Renamed {
        #[serde(rename = "page[size]")]
        size: Option<u8>,
        #[serde(rename = "X-Retries")]
        retries: Option<u8>,
        x_user: Option<u8>,
    }

    #[derive(Debug, Deserialize)]
    #[serde(tag = "kind", deny_unknown_fields)]
    enum Strict {
        A { n: u8 },
    }

    gives::<Flat<Renamed>>(
        "page[size]=5",
        "Flat { it: Renamed { size: Some(5), retries: None, x_user: None } }",
    )
    .await;
    let client = whole::<Flat<Renamed>>();
    let reply = client.get("/headers").header("x-retries", "2").header("x-user", "3").await;
    assert_eq!(
        reply.ok(),
        "Flat { it: Renamed { size: None, retries: Some(2), x_user: Some(3) } }"
    );
    assert!(client.get("/headers").header("x_user", "3").await.ok().contains("x_user: None"));
    gives::<Strict>("kind=A&n=1&m=", "A { n: 1 }").await;
    fails::<Strict>("kind=A&m=2&n=1", "m: is not expected").await;
}

#[tokio::test]
async fn the_number_of_attempts_does_not_grow_with_the_request() {
    static ATTEMPTS: AtomicUsize = AtomicUsize::new(0);

    #[derive(Debug, Deserialize)]
    struct Rows {
        rows: Vec<Payment>,
    }

    #[derive(Debug, Deserialize)]
    struct Large {
        #[serde(flatten)]
        rows: Rows,
        #[serde(flatten)]
        rest: BTreeMap<String, u32>,
    }

    #[derive(Debug)]
    struct Counted;

    impl<'de> Deserialize<'de> for Counted {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            ATTEMPTS.fetch_add(1, Relaxed);
            Large::deserialize(deserializer).map(|_| Self)
        }
    }

    let client = whole::<Counted>();
    for (value, status) in [("1", 200), ("x", 400)] {
        let mut attempts = Vec::new();
        for count in [30, 300] {
            let fields = (0..count).map(|at| {
                format!("rows[{at}].kind=voucher&rows[{at}].number={value}&k{at}={value}")
            });
            let reply = client.post("/").form(&fields.collect::<Vec<_>>().join("&")).await;
            assert!(reply.is(status).status == 200 || (60..=101).contains(&faults(&reply).len()));
            attempts.push(ATTEMPTS.swap(0, Relaxed));
        }
        assert!(attempts[0] == attempts[1] && attempts[0] < 40, "{attempts:?}");
    }
}

#[tokio::test]
async fn a_recursive_flattening_type_binds_at_depth() {
    #[derive(Debug, Deserialize)]
    struct Chain {
        next: Option<Box<Chain>>,
        #[serde(flatten)]
        paging: Paging,
    }

    let sent: Vec<_> =
        (0..12).map(|depth| format!("{}limit={depth}", "next.".repeat(depth))).collect();
    assert!(whole::<Chain>().post("/").form(&sent.join("&")).await.ok().contains("limit: 11"));
}
