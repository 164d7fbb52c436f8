//! A value binds alike from every source, whether its struct is plain, flattened, tagged or untagged.

use std::marker::PhantomData;

use axum_mvc::prelude::*;
use axum_mvc_tests::{Client, Reply};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::support::{Parts, Target};

#[derive(Debug, Deserialize, Serialize)]
enum Colour {
    Red,
    Green,
}

#[derive(Debug, Deserialize, Serialize)]
struct Record {
    count: u8,
    delta: Option<i64>,
    share: Option<f32>,
    on: bool,
    label: String,
    remark: Option<String>,
    colour: Option<Colour>,
    day: Option<jiff::civil::Date>,
    ids: Vec<u16>,
    #[serde(default)]
    page_size: u32,
}

#[derive(Debug, Deserialize, Serialize)]
struct Flattened {
    #[serde(flatten)]
    record: Record,
}

#[derive(Debug, Deserialize, Serialize)]
struct Optional {
    #[serde(flatten)]
    record: Option<Flattened>,
}

#[derive(Debug, Deserialize, Serialize)]
#[serde(tag = "kind")]
enum Tagged {
    Other { count: String },
    Record(Record),
}

#[derive(Debug, Deserialize, Serialize)]
#[serde(untagged)]
enum Untagged {
    Other { other: u8 },
    Record(Record),
}

/// For each field, texts that bind and texts that do not.
const FIELDS: [(&str, &[&str], &[&str]); 10] = [
    ("count", &["0", "255", "007", "+3", " 4 "], &["256", "-1", "x", "1.5"]),
    ("delta", &["-9", "9223372036854775807", "", " "], &["1e3", "9223372036854775808"]),
    ("share", &["0.1", "2", "-1e3", ""], &["1,5", "NaN", "1e39"]),
    ("on", &["on", "TRUE", "0", "no", ""], &["maybe"]),
    ("label", &["007", "true", "1.50", "a b", "a,b", ""], &[]),
    ("remark", &["42", "null", ""], &[]),
    ("colour", &["Red", "green", " Red", ""], &["blue", "0"]),
    ("day", &["2030-03-04", " 2024-02-29 ", ""], &["2030-13-01", "4.3.2030", "5"]),
    ("ids", &["1", "1,2,3", ""], &["1,x", "65536"]),
    ("page_size", &["20", "", " "], &["many"]),
];

struct Sources<T>(PhantomData<fn() -> T>);

#[controller]
impl<T: Target + Serialize> Sources<T> {
    #[request_mapping("/")]
    fn parameters(#[request_param(flatten)] all: T) -> Value {
        json!(all)
    }

    #[post_mapping("/body")]
    fn body(#[request_body] all: T) -> Value {
        json!(all)
    }

    #[get_mapping("/headers")]
    fn headers(#[request_header(flatten)] all: T) -> Value {
        json!(all)
    }

    #[get_mapping(
        "/{kind}/{count}/{delta}/{share}/{on}/{label}/{remark}/{colour}/{day}/{ids}/{page_size}"
    )]
    fn path(#[path_variable(flatten)] all: T) -> Value {
        json!(all)
    }
}

fn client<T: Target + Serialize>() -> Client {
    Client::new(App::new().controller(Sources::<T>(PhantomData)))
}

/// The value, or the name and message of each fault.
fn outcome(reply: &Reply) -> Value {
    let mut json = reply.json();
    if reply.status == 200 {
        json.as_object_mut().unwrap().remove("kind");
        return json;
    }
    let faults = reply.is(400).json()["errors"].as_array().unwrap().clone().into_iter();
    faults
        .map(|fault| (fault["name"].as_str().unwrap().replace('-', "_"), fault["message"].clone()))
        .collect()
}

fn encoded(text: &str) -> String {
    text.replace('+', "%2B").replace(' ', "%20")
}

#[tokio::test]
async fn every_source_and_every_kind_of_struct_give_the_plain_querys_outcome() {
    let clients = [
        ("plain", client::<Record>()),
        ("flattened", client::<Flattened>()),
        ("optional", client::<Optional>()),
        ("tagged", client::<Tagged>()),
        ("untagged", client::<Untagged>()),
    ];
    let (mut random, mut bound, mut in_paths) = (fastrand::Rng::with_seed(14), 0, 0);
    for round in 0..90 {
        // Every third request has all fields filled, as a path must.
        let (is_full, may_be_wrong) = (round % 3 == 0, round % 2 == 0);
        let mut sent = vec![("kind", "Record")];
        for (name, good, bad) in FIELDS {
            let texts =
                if may_be_wrong && !bad.is_empty() && random.u8(..4) == 0 { bad } else { good };
            let texts: Vec<_> = texts.iter().filter(|text| !is_full || !text.is_empty()).collect();
            if is_full || name == "count" || random.u8(..5) > 0 {
                sent.push((name, random.choice(texts).unwrap()));
            }
        }
        let path: String = sent.iter().map(|(_, text)| format!("/{}", encoded(text))).collect();
        random.shuffle(&mut sent);
        let pairs = sent.iter().map(|(name, text)| format!("{name}={}", encoded(text)));
        let query = pairs.collect::<Vec<_>>().join("&");
        let reference = clients[0].1.get(&format!("/?{query}")).await;
        bound += usize::from(reference.status == 200);
        in_paths += usize::from(is_full);
        for (kind, client) in &clients {
            let headers = sent.iter().fold(client.get("/headers"), |call, (name, text)| {
                call.header(&name.replace('_', "-"), text)
            });
            let mut calls = vec![
                ("query", client.get(&format!("/?{query}"))),
                ("form", client.post("/").form(&query)),
                ("body", client.post("/body").form(&query)),
                ("multipart", Parts::fields(&query).post(client, "/")),
                ("headers", headers),
            ];
            calls.extend(is_full.then(|| ("path", client.get(&path))));
            for (source, call) in calls {
                assert_eq!(
                    outcome(&call.await),
                    outcome(&reference),
                    "{kind} from the {source}: {query}"
                );
            }
        }
    }
    assert!((30..70).contains(&bound) && in_paths == 30, "{bound} bound");
}
