//! Which faults are reported, under which names, and in which words.

#![allow(dead_code, reason = "only the faults are looked at")]

use std::collections::BTreeMap;

use axum_mvc::prelude::*;
use axum_mvc_tests::{Client, Reply};
use jiff::civil::Date;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{
    buffered::{Flat, fails, whole},
    support::{echo, every_way, faults},
};

/// Each fault as `name code: message`, sorted.
#[track_caller]
pub fn said(reply: &Reply) -> Vec<String> {
    let problem = reply.is(400).json();
    let text = |fault: &Value, member: &str| fault[member].as_str().unwrap().to_owned();
    let faults = problem["errors"].as_array().unwrap().iter();
    let mut said: Vec<_> = faults
        .map(|fault| {
            format!("{} {}: {}", text(fault, "name"), text(fault, "code"), text(fault, "message"))
        })
        .collect();
    said.sort();
    said
}

/// A type that no stand-in fits.
#[derive(Debug, Deserialize)]
#[serde(try_from = "String")]
struct Plate;

impl TryFrom<String> for Plate {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        if text == "B-42" { Ok(Self) } else { Err("must be a number plate") }
    }
}

#[derive(Debug, Deserialize)]
struct Person {
    name: String,
    age: u32,
    born: Date,
    plate: Option<Plate>,
    #[serde(default)]
    pets: Vec<Pet>,
}

#[derive(Debug, Deserialize)]
struct Pet {
    plate: Plate,
    legs: u8,
}

const AGE: &str = "age type: must be a whole number";
const BORN: &str = "born type: must be a date such as 2030-03-04";

#[tokio::test]
async fn every_field_that_does_not_convert_is_reported() {
    let cases: [(&str, &[&str]); 3] = [
        ("name=&age=x&born=y", &[AGE, BORN]),
        (
            "age=&born=",
            &[
                "age required: is required",
                "born required: is required",
                "name required: is required",
            ],
        ),
        ("plate=x&born=y&name=a&age=x", &[AGE, BORN, "plate type: must be a number plate"]),
    ];
    for client in [whole::<Person>(), whole::<Flat<Person>>()] {
        for (sent, expected) in cases {
            for reply in every_way(&client, "/", sent).await {
                assert_eq!(said(&reply), expected, "{sent}");
            }
        }
    }
    let pets = "name=a&born=y&age=1&pets[0].plate=x&pets[0].legs=x&pets[1].plate=B-42";
    let reply = whole::<Person>().post("/").form(pets).await;
    assert_eq!(
        faults(&reply),
        ["form:born", "form:pets[0].plate", "form:pets[0].legs", "form:pets[1].legs"]
    );
    fails::<Flat<Pet>>(
        "plate=x&legs=x",
        "legs: must be a whole number; plate: must be a number plate",
    )
    .await;
}

#[tokio::test]
async fn the_faults_of_one_parameter_are_bounded() {
    let reply = echo::<Vec<u8>>().post("/single").form(&"v=x&".repeat(5_000)).await;
    assert_eq!(faults(reply.refused(400, "too many to list")).len(), 101);
    let long = format!("v[{}]=x{}", "k".repeat(50_000), ",x".repeat(500));
    let reply =
        echo::<std::collections::BTreeMap<String, Vec<u8>>>().post("/single").form(&long).await;
    assert!(reply.refused(400, "too many to list").body.len() < 200_000);
}

#[tokio::test]
async fn json_gets_the_same_words_for_all_its_faults() {
    let sent = json!({ "v": { "age": "x", "born": "2030-13-01", "pets": [{ "plate": "B-42", "legs": 300 }, 5] } });
    let expected = [
        "v.age type: must be a whole number",
        "v.born type: must be a date such as 2030-03-04",
        "v.pets[0].legs type: must be a whole number from 0 to 255",
        "v.pets[1] type: must be an object",
    ];
    assert_eq!(said(&echo::<Person>().post("/body").json(sent).await), expected);
    let sent = json!({ "v": { "legs": "four", "plate": "B-42" } });
    let reply = echo::<Flat<Pet>>().post("/body").json(sent).await;
    assert_eq!(said(&reply), ["v.legs type: must be a whole number"]);
    let reply = echo::<Person>().post("/body").json(json!({ "v": {} })).await;
    assert_eq!(faults(&reply), ["body:v.name", "body:v.age", "body:v.born"]);
}

#[tokio::test]
async fn a_bad_date_in_flattened_json_is_named() {
    #[derive(Debug, Deserialize)]
    struct Stay {
        a: Date,
        b: Date,
        c: Date,
        nights: u8,
        note: String,
    }

    let date = |name| format!("v.{name} type: must be a date such as 2030-03-04");
    let (client, good) = (echo::<Flat<Stay>>(), "2030-03-04");
    let sent = json!({ "v": { "a": good, "b": "2030/03/04", "c": good, "nights": 1, "note": "", "x": true } });
    assert_eq!(said(&client.post("/body").json(sent).await), [date("b")]);
    let sent = r#"{"v":{"note":"x","nights":"x","c":"4.3.2030","b":"2030-03-04","a":"4.3.2030"}}"#;
    let reply = client.post("/body").typed("application/json", sent).await;
    assert_eq!(
        said(&reply),
        [date("a"), date("c"), "v.nights type: must be a whole number".into()]
    );
}

#[tokio::test]
async fn json_numbers_are_read_as_json_schema_has_them() {
    #[derive(Debug, Deserialize)]
    struct Numbers {
        n: Vec<i64>,
        small: Option<f32>,
        large: Option<f64>,
        any: Option<Value>,
    }

    let send = |client: &Client, members: &str| {
        client.post("/body").typed("application/json", format!("{{\"v\":\n{{{members}}}}}"))
    };
    for client in [echo::<Numbers>(), echo::<Flat<Numbers>>()] {
        let whole = send(&client, r#""n":[41.0,-4.1e1,0.0,9007199254740993.0],"large":1e39"#).await;
        assert!(
            whole
                .ok()
                .contains("n: [41, -41, 0, 9007199254740993], small: None, large: Some(1e39)")
        );
        send(&client, r#""n":[41.5]"#).await.refused(400, "must be a whole number");
        for huge in ["1e39", "-3.5E+38", &"9".repeat(40)] {
            let members = format!(r#""large":1e300,"n":[],"small":{huge}"#);
            send(&client, &members).await.refused(400, "v.small: must be a smaller number");
        }
    }
    let mixed = send(&echo::<Numbers>(), r#""any":[2.0,"3.0"],"n":[1.0]"#).await;
    assert!(mixed.ok().contains(r#"[Number(2.0), String("3.0")]"#), "{mixed:?}");
}

#[tokio::test]
async fn json_that_is_labelled_as_a_form_is_told_its_content_type() {
    for sent in [r#"{"v":"a"}"#, " [1]"] {
        let reply = echo::<Option<String>>().post("/body").form(sent).await;
        reply.refused(400, "needs the header `Content-Type: application/json`");
    }
    echo::<String>()
        .post("/single")
        .form(r#"{"v":"a"}"#)
        .await
        .refused(400, "JSON is not read here");
}

#[tokio::test]
async fn json_of_the_wrong_kind_is_not_called_invalid() {
    #[derive(Debug, Deserialize)]
    enum Role {
        Admin,
        User,
    }

    #[derive(Debug, Default, Deserialize)]
    #[serde(default)]
    struct Member {
        roles: Vec<Role>,
        size: u8,
        big: u128,
        pair: (u8, u8),
        ranks: BTreeMap<u8, u8>,
    }

    let client = echo::<Member>();
    let post = |member: &str| {
        client.post("/body").typed("application/json", format!(r#"{{"v": {member}}}"#))
    };
    assert_eq!(
        said(&post(r#"{"roles": [null, 5], "size": "x"}"#).await),
        [
            "v.roles[0] type: must be one of Admin, User",
            "v.roles[1] type: must be one of Admin, User",
            "v.size type: must be a whole number",
        ]
    );
    for (member, fault) in [
        (r#"{"big": "x"}"#, "v.big type: must be a whole number"),
        (r#"{"pair": [1, 2, 3]}"#, "v.pair type: has more values than it takes"),
        (r#"{"ranks": {"x": 1}}"#, "v.ranks type: must have numbers as its keys"),
    ] {
        assert_eq!(said(&post(member).await), [fault]);
    }
    assert!(post(r#"{"big": 41.0}"#).await.ok().contains("big: 41,"));
    post(r#"{"size": 1.0 "roles": []}"#).await.refused(400, "is not valid JSON");
}

#[tokio::test]
async fn a_custom_rule_keeps_its_words_under_any_key() {
    #[derive(Deserialize, garde::Validate)]
    struct Bids {
        #[garde(dive)]
        by: BTreeMap<String, Bid>,
    }

    #[derive(Deserialize, garde::Validate)]
    struct Bid {
        #[garde(custom(|words: &Vec<String>, _: &()| garde::Result::Err(garde::Error::new(&words[0]))))]
        words: Vec<String>,
    }

    #[post_mapping("/")]
    fn bid(
        #[request_body]
        #[valid]
        _bids: Bids,
    ) {
    }

    let client = Client::new(App::new().routes(routes![bid]));
    for (key, words) in [
        ("a", "lower than yesterday's"),
        ("b", "not a valid IP range"),
        ("c", "does not match any known field"),
        ("x[words]é]", "is too late"),
    ] {
        let reply = client.post("/").json(json!({ "by": { key: { "words": [words] } } })).await;
        let fault = &reply.is(400).json()["errors"][0];
        assert_eq!((&fault["code"], &fault["message"]), (&json!("invalid"), &json!(words)));
    }
}
