//! A flattened `Option`, beside an untagged enum that has trouble of its own.

use std::collections::BTreeMap;

use axum_mvc::prelude::*;
use axum_mvc_tests::Client;
use serde::{Deserialize, Serialize};
use serde_json::json;

#[derive(Deserialize, Serialize)]
struct Order {
    count: u8,
    note: Option<String>,
}

#[derive(Deserialize, Serialize)]
#[serde(untagged)]
enum Extra {
    Number(i16),
    Fields { wrapped: bool, count: u8 },
    Text(String),
}

#[derive(Deserialize, Serialize)]
struct Form {
    #[serde(flatten)]
    order: Option<Order>,
    #[serde(flatten)]
    rest: BTreeMap<String, Extra>,
}

#[get_mapping("/")]
fn order(#[request_param(flatten)] form: Form) -> serde_json::Value {
    json!(form.order)
}

#[tokio::test]
async fn an_enum_that_fits_only_later_does_not_turn_a_begun_struct_into_none() {
    let client = Client::new(App::new().routes(routes![order]));
    for around in ["a=&NOTE&a.b=", "NOTE&a=&a.b=", "a=&NOTE&a.b=&z=&z.b="] {
        let get = |own| client.get(&format!("/?{}", around.replace("NOTE", own)));
        get("note=x").await.refused(400, "count: is required");
        assert_eq!(get("note=x&count=2").await.json(), json!({ "count": 2, "note": "x" }));
        assert_eq!(get("note=").await.json(), json!(null));
    }
}
