//! Single values, as real clients send them.

use std::fmt;

use axum_mvc::prelude::*;
use axum_mvc_tests::Client;
use jiff::civil;
use serde::{Deserialize, Deserializer, de};

use super::support::{FORM, Parts, binds, echo, every_way, faults, refuses};

#[derive(Debug, Deserialize)]
enum Sort {
    Asc,
    Desc,
}

#[tokio::test]
async fn a_blank_value_is_none() {
    for sent in ["", "v=", "v", "v=&v="] {
        binds(&echo::<Option<String>>(), sent, "None").await;
        binds(&echo::<Option<Vec<u32>>>(), sent, "None").await;
    }
    for sent in ["", "v=", "v=%20"] {
        binds(&echo::<Option<u32>>(), sent, "None").await;
        binds(&echo::<Option<bool>>(), sent, "None").await;
        binds(&echo::<Option<Sort>>(), sent, "None").await;
        binds(&echo::<Option<civil::Date>>(), sent, "None").await;
    }
    binds(&echo::<Option<String>>(), "v=%20", r#"Some(" ")"#).await;
}

#[tokio::test]
async fn a_blank_or_absent_value_takes_the_default() {
    #[derive(Debug, Deserialize)]
    #[serde(default)]
    struct Order {
        qty: u32,
        gift: bool,
        ids: Vec<u32>,
    }

    impl Default for Order {
        fn default() -> Self {
            Self { qty: 5, gift: true, ids: vec![1, 2] }
        }
    }

    #[request_mapping("/single")]
    fn single(
        #[request_param(default = 5)] qty: u32,
        #[request_param(default = true)] gift: bool,
        #[request_param(default = "1,2")] ids: Vec<u32>,
    ) -> String {
        format!("{qty} {gift} {ids:?}")
    }

    #[request_mapping("/field")]
    fn field(#[request_param(flatten)] order: Order) -> String {
        single(order.qty, order.gift, order.ids)
    }

    let client = Client::new(App::new().routes(routes![single, field]));
    for (sent, expected) in [
        ("", "5 true [1, 2]"),
        ("qty=&gift=&ids=", "5 true [1, 2]"),
        ("qty=%20&ids=%20", "5 true [1, 2]"),
        ("qty=0&gift=no&ids=9", "0 false [9]"),
    ] {
        for path in ["/single", "/field"] {
            for reply in every_way(&client, path, sent).await {
                assert_eq!(reply.ok(), expected, "{path}?{sent}");
            }
        }
    }
}

#[tokio::test]
async fn a_blank_is_no_number_but_is_a_text() {
    for sent in ["", "v=", "v=%20"] {
        refuses(&echo::<u32>(), sent, "v: is required").await;
        refuses(&echo::<Sort>(), sent, "v: is required").await;
        refuses(&echo::<civil::Date>(), sent, "v: is required").await;
    }
    binds(&echo::<String>(), "v=", r#""""#).await;
    refuses(&echo::<String>(), "", "v: is required").await;
}

#[tokio::test]
async fn a_bad_optional_value_is_refused_and_never_none() {
    for sent in ["v=abc", "v=1.0", "v=1%202", "v=1,2"] {
        refuses(&echo::<Option<u32>>(), sent, "v: must be a whole number\"").await;
    }
    for sent in ["v=4294967296", "v=-1"] {
        refuses(&echo::<Option<u32>>(), sent, "v: must be a whole number from 0 to 4294967295")
            .await;
    }
    refuses(&echo::<Option<bool>>(), "v=maybe", "v: must be true").await;
    refuses(&echo::<Option<civil::Date>>(), "v=2030-02-30", "v: ").await;
}

#[tokio::test]
async fn all_but_text_is_trimmed() {
    binds(&echo::<u32>(), "v=%2012%20", "12").await;
    binds(&echo::<u32>(), "v=+12", "12").await;
    binds(&echo::<f64>(), "v=%201.5%20", "1.5").await;
    binds(&echo::<bool>(), "v=%20on%20", "true").await;
    binds(&echo::<Sort>(), "v=%20Asc%09", "Asc").await;
    binds(&echo::<civil::Date>(), "v=%202030-03-04%20", "2030-03-04").await;
    binds(&echo::<String>(), "v=%2012%20", r#"" 12 ""#).await;
    let id = "67e55044-10b1-426f-9247-bb680e5fe0c8";
    binds(&echo::<uuid::Uuid>(), &format!("v=%20{id}"), id).await;
}

#[tokio::test]
async fn a_float_is_finite_and_has_a_point() {
    let client = echo::<f64>();
    binds(&client, "v=-1.5e2", "-150.0").await;
    refuses(&client, "v=1,5", "v: must be a number with a decimal point").await;
    for sent in ["v=NaN", "v=inf", "v=-Infinity", "v=1e999"] {
        refuses(&client, sent, "v: must be a finite number").await;
    }
}

#[tokio::test]
async fn a_bool_has_many_spellings_and_is_false_when_absent() {
    let client = echo::<bool>();
    for sent in ["v=on", "v=yes", "v=1", "v=True", "v=false&v=true", "v=true&v=false", "v=0&v=1"] {
        binds(&client, sent, "true").await;
    }
    for sent in ["v=off", "v=NO", "v=0", "v=false", "v=", ""] {
        binds(&client, sent, "false").await;
    }
    refuses(&client, "v=true&v=2", "v: must be true").await;
    binds(&echo::<Option<bool>>(), "v=false&v=true", "Some(true)").await;
}

#[tokio::test]
async fn repeats_of_one_value_must_agree() {
    binds(&echo::<u32>(), "v=1&v=1", "1").await;
    binds(&echo::<String>(), "v=a&v=a", r#""a""#).await;
    refuses(&echo::<u32>(), "v=1&v=2", "v: takes one value").await;
    refuses(&echo::<Option<String>>(), "v=a&v=b", "v: takes one value").await;
    refuses(&echo::<Sort>(), "v=Asc&v=Desc", "v: takes one value").await;
}

#[tokio::test]
async fn the_form_beats_the_query_in_any_spelling() {
    #[derive(Deserialize)]
    struct Range {
        from: u32,
        to: u32,
    }

    #[post_mapping("/")]
    fn search(
        #[request_param] q: String,
        #[request_param] page: u32,
        #[request_param] ids: Vec<u32>,
        #[request_param] range: Range,
    ) -> String {
        format!("{q} {page} {ids:?} {}-{}", range.from, range.to)
    }

    let client = Client::new(App::new().routes(routes![search]));
    let uri = "/?q=old&page=2&ids[0]=1&ids[1]=2&range.from=1&range.to=9";
    for ids in ["ids=7", "ids[]=7", "ids[0]=7"] {
        let form = format!("q=new&range[from]=3&{ids}");
        assert_eq!(client.post(uri).form(&form).await.ok(), "new 2 [7] 3-9");
        assert_eq!(Parts::fields(&form).post(&client, uri).await.ok(), "new 2 [7] 3-9");
    }
    assert_eq!(client.post(uri).form("q=&ids=").await.ok(), " 2 [] 1-9");
    let reply = client.post("/?page=x").form("q=a&range.from=y&range.to=1").await;
    assert_eq!(faults(&reply), ["query:page", "form:range.from"]);
}

#[tokio::test]
async fn a_variant_may_differ_by_case_where_that_is_unambiguous() {
    #[derive(Debug, Deserialize)]
    enum Unit {
        #[serde(rename = "mW")]
        Milli,
        #[serde(rename = "MW")]
        Mega,
    }

    binds(&echo::<Sort>(), "v=asc", "Asc").await;
    binds(&echo::<Sort>(), "v=DESC", "Desc").await;
    refuses(&echo::<Sort>(), "v=up", "v: must be one of Asc, Desc").await;
    binds(&echo::<Unit>(), "v=mW", "Milli").await;
    binds(&echo::<Unit>(), "v=MW", "Mega").await;
    refuses(&echo::<Unit>(), "v=mw", "v: must be one of mW, MW").await;
}

#[tokio::test]
async fn a_time_needs_no_seconds() {
    binds(&echo::<civil::DateTime>(), "v=2030-03-04T08:15", "2030-03-04T08:15:00").await;
    let chrono = echo::<chrono::NaiveDateTime>();
    binds(&chrono, "v=2030-03-04T08:15", "2030-03-04T08:15:00").await;
    binds(&chrono, "v=%202030-03-04T08:15", "2030-03-04T08:15:00").await;
}

#[tokio::test]
async fn a_type_that_wants_no_seconds_is_given_none() {
    #[derive(Debug)]
    struct Opening;

    impl de::Visitor<'_> for Opening {
        type Value = Self;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("hours and minutes")
        }

        fn visit_str<E: de::Error>(self, text: &str) -> Result<Self, E> {
            (text == "08:15").then_some(self).ok_or_else(|| E::custom("must be 08:15"))
        }
    }

    impl<'de> Deserialize<'de> for Opening {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            deserializer.deserialize_str(Self)
        }
    }

    binds(&echo::<Opening>(), "v=%2008:15", "Opening").await;
}

#[tokio::test]
async fn an_unescaped_plus_in_a_timestamp_is_explained() {
    for client in [echo::<jiff::Timestamp>(), echo::<chrono::DateTime<chrono::Utc>>()] {
        binds(&client, "v=2030-03-04T08:00:00%2B02:00", "2030-03-04T06:00:00Z").await;
        let sent = "v=2030-03-04T08:00:00+02:00";
        for path in ["/single", "/field"] {
            client.get(&format!("{path}?{sent}")).await.refused(400, "%2B");
            client.post(path).form(sent).await.refused(400, "%2B");
            let part = Parts::default().text("v", &sent[2..]);
            assert_eq!(part.post(&client, path).await.ok(), "2030-03-04T06:00:00Z");
        }
    }
}

#[tokio::test]
async fn text_is_utf8_unless_a_form_declares_a_charset() {
    let client = echo::<String>();
    binds(&client, "v=caf%C3%A9&other=%E9", r#""café""#).await;
    refuses(&client, "v=caf%E9", "v: is not valid UTF-8").await;
    refuses(&echo::<Vec<String>>(), "v=a&v=%E9", "v[1]: is not valid UTF-8").await;
    for path in ["/single", "/field", "/body"] {
        let latin = || Parts::fields("v=caf%E9");
        let typed = "name=v\r\nContent-Type: text/plain; charset=ISO-8859-1";
        let whole = "multipart/form-data; charset=ISO-8859-1; boundary=frontier";
        for call in [
            client.post(path).typed(&format!("{FORM}; charset=ISO-8859-1"), "v=caf%E9"),
            client.post(path).typed(&format!("{FORM} ; Charset=\"latin1\";"), &b"v=caf\xe9"[..]),
            Parts::default().part(typed, b"caf\xe9").post(&client, path),
            latin().text("_charset_", "iso-8859-1").post(&client, path),
            client.post(path).typed(whole, latin().bytes()),
        ] {
            assert_eq!(call.await.ok(), r#""café""#);
        }
    }
    let unknown = client.post("/single").typed(&format!("{FORM}; charset=runes"), "v=a");
    unknown.await.refused(415, "charset");
}

#[tokio::test]
async fn a_path_keeps_its_plus_and_its_encoded_slash() {
    #[get_mapping("/files/{name}")]
    fn file(#[path_variable] name: String) -> String {
        name
    }

    #[get_mapping("/café")]
    fn cafe() -> &'static str {
        "open"
    }

    let client = Client::new(App::new().routes(routes![file, cafe]));
    assert_eq!(client.get("/files/a+b%2Fc").await.ok(), "a+b/c");
    assert_eq!(client.get("/files/%252F").await.ok(), "%2F");
    assert_eq!(client.get("/caf%C3%A9").await.ok(), "open");
    client.get("/files/caf%E9").await.refused(400, "UTF-8");
}

#[tokio::test]
async fn a_newtype_binds_as_what_it_holds() {
    #[derive(Debug, Deserialize)]
    struct Id(u64);

    #[request_mapping("/")]
    fn ids(#[request_param] ids: Vec<Id>, #[request_param] one: Option<Id>) -> String {
        format!("{:?} {:?}", ids.iter().map(|id| id.0).collect::<Vec<_>>(), one.map(|id| id.0))
    }

    let client = Client::new(App::new().routes(routes![ids]));
    for reply in every_way(&client, "/", "ids=1,2&one=%20").await {
        assert_eq!(reply.ok(), "[1, 2] None");
    }
}
