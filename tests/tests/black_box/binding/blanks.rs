//! A blank that clears, and a name with no value.

#![allow(dead_code, reason = "the fields are read through `Debug`")]

use axum_mvc::prelude::*;
use axum_mvc_tests::Client;
use serde::{Deserialize, Deserializer};

use super::{
    buffered::{Flat, gives, whole},
    support::{binds, echo},
};

#[tokio::test]
async fn a_blank_clears_a_double_option() {
    fn present<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Option<u8>>, D::Error> {
        Option::deserialize(from).map(Some)
    }

    fn one() -> Option<u8> {
        Some(1)
    }

    #[derive(Debug, Deserialize)]
    struct Patch {
        bio: Option<Option<String>>,
        #[serde(default, deserialize_with = "present")]
        age: Option<Option<u8>>,
        #[serde(default = "one")]
        rank: Option<u8>,
    }

    for (sent, expected) in
        [("", "None"), ("v=", "Some(None)"), ("v=+", "Some(None)"), ("v=3", "Some(Some(3))")]
    {
        binds(&echo::<Option<Option<u8>>>(), sent, expected).await;
    }
    for (sent, expected) in [
        ("bio=&age=&rank=", "Patch { bio: Some(None), age: Some(None), rank: Some(1) }"),
        ("age=3", "Patch { bio: None, age: Some(Some(3)), rank: Some(1) }"),
    ] {
        gives::<Patch>(sent, expected).await;
    }
    let cleared = "Flat { it: Patch { bio: Some(None), age: Some(None), rank: Some(1) } }";
    gives::<Flat<Patch>>("bio=&age=", cleared).await;
}

#[tokio::test]
async fn a_bare_name_is_true_to_a_bool_and_blank_to_all_else() {
    #[derive(Debug, Deserialize)]
    struct Flags {
        a: bool,
        b: Option<bool>,
        n: Option<u8>,
        s: String,
    }

    #[get_mapping("/")]
    fn show(
        #[request_param] a: bool,
        #[request_param] b: Option<bool>,
        #[request_param(default)] c: bool,
        #[request_param(default = false)] d: bool,
        #[request_param(default = 5)] n: u8,
        #[request_param] s: Option<String>,
    ) -> String {
        format!("{a} {b:?} {c} {d} {n} {s:?}")
    }

    let client = Client::new(App::new().routes(routes![show]));
    assert_eq!(client.get("/?a&b&c&d&n&s").await.ok(), "true Some(true) true true 5 None");
    assert_eq!(client.get("/?a=&b=&c=&d=&n=&s=").await.ok(), "false None false false 5 None");
    let raised = r#"Flags { a: true, b: Some(true), n: None, s: "" }"#;
    assert_eq!(whole::<Flags>().get("/?n&a&s&b&other").await.ok(), raised);
    let flattened = whole::<Flat<Flags>>().post("/").form("n&a&s&b&other").await;
    assert_eq!(flattened.ok(), format!("Flat {{ it: {raised} }}"));
    assert_eq!(echo::<bool>().post("/body").form("v").await.ok(), "true");
}
