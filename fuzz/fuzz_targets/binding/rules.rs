//! A broken rule is reported, whatever the keys on the way to it and whatever its message.

use std::{collections::HashMap, sync::LazyLock};

use axum::{Router, http::Request};
use axum_mvc::prelude::*;
use axum_mvc_fuzz::{lines, send};
use garde::Validate;
use serde::Deserialize;
use serde_json::json;

#[derive(Deserialize, Validate)]
struct Book {
    #[garde(dive)]
    m: HashMap<String, Entry>,
}

#[derive(Deserialize, Validate)]
struct Entry {
    #[garde(dive)]
    #[serde(default)]
    r: Vec<Book>,
    #[garde(dive)]
    #[serde(flatten)]
    note: Note,
}

#[derive(Deserialize, Validate)]
#[serde(rename_all = "camelCase")]
struct Note {
    #[garde(custom(|text: &String, _: &()| garde::Result::Err(garde::Error::new(text))))]
    own_words: String,
}

#[post_mapping("/")]
fn checked(
    #[request_body]
    #[valid]
    _book: Book,
) {
}

static ROUTER: LazyLock<Router> =
    LazyLock::new(|| App::new().routes(routes![checked]).build().unwrap());

pub fn check(input: &[u8]) {
    let [key, words] = lines(input).map(String::from_utf8_lossy);
    let body = json!({"m": {&*key: {"ownWords": words}}}).to_string();
    let head = Request::post("/").header("content-type", "application/json");
    let fault = send(&ROUTER, head, body).unwrap().among(&[400]).json()["errors"][0].take();
    assert!(fault["code"] != "invalid" || fault["message"] == *words, "{fault}");
    if !key.is_empty() && !key.contains(['.', '[', '#']) {
        assert_eq!(fault["name"], format!("m.{key}.ownWords"));
    }
}
