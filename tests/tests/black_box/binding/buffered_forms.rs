//! Real forms in serde's buffer: sections that are left blank, and variants of several shapes.

#![allow(dead_code, reason = "the fields are read through `Debug`")]

use std::{
    collections::BTreeMap,
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
};

use jiff::civil::Date;
use serde::{Deserialize, Deserializer, de::Visitor};

use super::{
    buffered::{Flat, fails, gives, whole},
    support::{binds, echo, refuses},
};

#[derive(Debug, Deserialize)]
struct Row {
    n: u8,
}

#[derive(Debug, Deserialize)]
#[serde(try_from = "String")]
struct Mail(String);

impl TryFrom<String> for Mail {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.contains('@').then_some(Self(text)).ok_or("needs an @")
    }
}

#[tokio::test]
async fn blank_inputs_bind_alike_in_a_plain_and_in_a_flattened_struct() {
    #[derive(Debug, Deserialize)]
    enum Shape {
        Circle(u8),
        Square(u8),
    }

    #[derive(Debug, Default, Deserialize)]
    #[serde(default)]
    struct Form {
        row: Option<Row>,
        rows: Vec<Option<Row>>,
        needed: Vec<Row>,
        shape: Option<Shape>,
        mail: Option<Mail>,
        notes: BTreeMap<String, String>,
        flags: BTreeMap<bool, u8>,
        ids: BTreeMap<u64, u8>,
        #[serde(alias = "l")]
        limit: u8,
    }

    for sent in [
        "row.n=",
        "rows[0].n=&rows[1].n=1&rows[2].n=",
        "shape.Circle=&shape.Square=",
        "mail=+",
        "notes[a]=",
        "notes[a.b]=&notes.c.d=",
        "flags[true]=1&ids[18446744073709551615]=2",
    ] {
        let plain = whole::<Form>().post("/").form(sent).await;
        gives::<Flat<Form>>(sent, &format!("Flat {{ it: {} }}", plain.ok())).await;
    }
    fails::<Flat<Form>>("needed[0].n=", "needed[0].n: is required").await;
    fails::<Flat<Form>>("limit=1&l=2", "limit: is given under two names").await;
}

#[tokio::test]
async fn an_optional_section_is_none_exactly_if_nothing_was_typed_in_it() {
    /// Read as `rust_decimal` reads its numbers.
    #[derive(Debug)]
    struct Amount;

    impl<'de> Deserialize<'de> for Amount {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            deserializer.deserialize_any(Self)
        }
    }

    impl Visitor<'_> for Amount {
        type Value = Self;

        fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str("an amount")
        }

        fn visit_str<E: serde::de::Error>(self, text: &str) -> Result<Self, E> {
            text.parse::<f64>().map(|_| self).map_err(|_| E::custom("is no amount"))
        }
    }

    #[derive(Debug, Deserialize)]
    struct Gift {
        to: String,
        on: Option<Date>,
        note: Option<String>,
        row: Option<Row>,
        size: Option<char>,
        price: Option<Amount>,
    }

    #[derive(Debug, Deserialize)]
    struct Order {
        #[serde(flatten)]
        row: Row,
        #[serde(flatten)]
        gift: Option<Gift>,
    }

    let none = "Order { row: Row { n: 1 }, gift: None }";
    for blanks in ["", "on=", "to=&on=&note=&row.n=&size=&price="] {
        gives::<Order>(&format!("n=1&{blanks}"), none).await;
        gives::<Order>(&format!("{blanks}&n=1"), none).await;
    }
    for typed in ["note=a", "row.n=2", "size=L", "price=1.5"] {
        fails::<Order>(&format!("n=1&{typed}"), "to: is required").await;
        fails::<Order>(&format!("{typed}&on=&n=1"), "to: is required").await;
        fails::<Order>(&format!("on=&n=1&{typed}"), "to: is required").await;
    }
}

#[tokio::test]
async fn an_untagged_enum_takes_the_variant_of_the_shape_that_was_sent() {
    #[derive(Debug, Deserialize)]
    #[serde(untagged)]
    enum OneFirst {
        One(String),
        Many(Vec<String>),
    }

    #[derive(Debug, Deserialize)]
    #[serde(untagged)]
    enum ManyFirst {
        Many(Vec<String>),
        One(String),
    }

    #[derive(Debug, Deserialize)]
    #[serde(untagged)]
    enum Filter {
        Any(bool),
        Word(String),
        Exact { word: String },
        Range { from: u8, open: bool },
    }

    #[derive(Debug, Deserialize)]
    #[serde(untagged, expecting = "must be an id or a point")]
    enum Place {
        Id(u8),
        Point { x: u8, shown: bool },
    }

    binds(&echo::<OneFirst>(), "v=a&v=a", r#"Many(["a", "a"])"#).await;
    binds(&echo::<OneFirst>(), "v[]=a", r#"Many(["a"])"#).await;
    binds(&echo::<ManyFirst>(), "v=a", r#"One("a")"#).await;
    binds(&echo::<Filter>(), "v=true", "Any(true)").await;
    binds(&echo::<Filter>(), "v.word=a", r#"Exact { word: "a" }"#).await;
    binds(&echo::<Filter>(), "v.from=1", "Range { from: 1, open: false }").await;
    refuses(&echo::<Filter>(), "v.from=x", "v.from: must be a whole number").await;
    binds(&echo::<Place>(), "v=1", "Id(1)").await;
    binds(&echo::<Place>(), "v.x=1", "Point { x: 1, shown: false }").await;
    refuses(&echo::<Place>(), "v=x", "must be an id or a point").await;
}

#[tokio::test]
async fn unknown_blanks_cost_a_strict_struct_no_attempt_each() {
    static ATTEMPTS: AtomicUsize = AtomicUsize::new(0);

    #[derive(Debug, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Strict {
        #[serde(flatten)]
        row: Row,
    }

    #[derive(Debug, Deserialize)]
    #[serde(tag = "kind", deny_unknown_fields)]
    enum Edit {
        Bio { bio: Option<Option<String>> },
    }

    #[derive(Debug)]
    struct Counted;

    impl<'de> Deserialize<'de> for Counted {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            ATTEMPTS.fetch_add(1, Relaxed);
            Strict::deserialize(deserializer).map(|_| Self)
        }
    }

    let mut attempts = Vec::new();
    for count in [30, 300] {
        let blanks: String = (0..count).map(|at| format!("m{at}=&")).collect();
        whole::<Counted>().post("/").form(&format!("{blanks}n=1")).await.is(200);
        attempts.push(ATTEMPTS.swap(0, Relaxed));
    }
    assert_eq!(attempts[0], attempts[1]);
    gives::<Edit>("a=&b=&kind=Bio&bio=", "Bio { bio: Some(None) }").await;
}
