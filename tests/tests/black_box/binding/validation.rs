//! `#[valid]`, and what a 400 says.

use std::collections::BTreeMap;

use axum_mvc::prelude::*;
use axum_mvc_tests::Client;
use serde::Deserialize;
use serde_json::{Value, json};
use validator::Validate as _;

use super::support::{Parts, every_way, faults};

#[derive(Deserialize, garde::Validate)]
#[serde(rename_all = "camelCase")]
struct Signup {
    #[garde(length(min = 2))]
    user_name: String,
    #[garde(dive)]
    #[serde(default)]
    pets: Vec<Pet>,
}

#[derive(Deserialize, garde::Validate)]
struct Pet {
    #[garde(range(max = 30))]
    age: u32,
}

#[derive(Deserialize, validator::Validate)]
struct Account {
    #[validate(email)]
    email: String,
    #[validate(nested)]
    #[serde(default)]
    cards: Vec<Card>,
}

#[derive(Deserialize, validator::Validate)]
struct Card {
    #[validate(length(equal = 4))]
    pin: String,
}

#[tokio::test]
async fn gardes_rules_run_on_parameters_bodies_and_parts() {
    #[request_mapping("/fields")]
    fn fields(
        #[request_param(flatten)]
        #[valid]
        _signup: Signup,
    ) {
    }

    #[post_mapping("/body")]
    fn body(
        #[request_body]
        #[valid]
        _pets: Option<Vec<Pet>>,
    ) {
    }

    #[post_mapping("/part")]
    fn part(
        #[request_part]
        #[valid]
        _pet: Pet,
    ) {
    }

    let client = Client::new(App::new().routes(routes![fields, body, part]));
    client.get("/fields?userName=ann&pets[0].age=3").await.is(200);
    let replies = every_way(&client, "/fields", "userName=a&pets[0].age=3&pets[1].age=31").await;
    for (reply, source) in replies.iter().zip(["query", "query", "form", "form", "form"]) {
        let mut found = faults(reply);
        found.sort();
        assert_eq!(found, [format!("{source}:pets[1].age"), format!("{source}:userName")]);
    }
    client.post("/body").await.is(200);
    assert_eq!(faults(&client.post("/body").json(json!([{ "age": 31 }])).await), ["body:[0].age"]);
    let old = Parts::default().text("pet", r#"{"age":31}"#).post(&client, "/part").await;
    assert_eq!(faults(&old), ["part:pet.age"]);
}

#[tokio::test]
async fn a_renamed_field_is_named_as_the_json_spells_it() {
    #[post_mapping("/")]
    fn save(
        #[request_body]
        #[valid]
        _teams: BTreeMap<String, Vec<Signup>>,
    ) {
    }

    let client = Client::new(App::new().routes(routes![save]));
    let team = json!([{ "userName": "ann" }, { "userName": "a" }]);
    let reply = client.post("/").json(json!({ "red_team": team, "redTeam": [] })).await;
    assert_eq!(faults(&reply), ["body:red_team[1].userName"]);
}

#[tokio::test]
async fn validators_rules_run_and_repeat_no_value() {
    #[post_mapping("/body")]
    fn body(
        #[request_body]
        #[valid]
        _account: Account,
    ) {
    }

    #[post_mapping("/list")]
    fn list(
        #[request_body]
        #[valid]
        _cards: Vec<Card>,
    ) {
    }

    #[get_mapping("/optional")]
    fn optional(
        #[request_param]
        #[valid]
        _card: Option<Card>,
    ) {
    }

    let client = Client::new(App::new().routes(routes![body, list, optional]));
    client.post("/body").json(json!({ "email": "a@example.com" })).await.is(200);
    let account = json!({ "email": "hunter2", "cards": [{ "pin": "1234" }, { "pin": "hunter2" }] });
    let reply = client.post("/body").json(account).await;
    assert_eq!(faults(&reply), ["body:cards[1].pin", "body:email"]);
    assert!(!reply.refused(400, "equal 4").text().contains("hunter2"));
    assert_eq!(faults(&client.post("/list").json(json!([{ "pin": "" }])).await), ["body:[0].pin"]);
    client.get("/optional").await.is(200);
    assert_eq!(faults(&client.get("/optional?card.pin=1").await), ["query:card.pin"]);
}

#[tokio::test]
async fn rules_check_single_values() {
    fn even(number: &u32) -> Result<(), &'static str> {
        if number.is_multiple_of(2) { Ok(()) } else { Err("must be even") }
    }

    #[request_mapping("/")]
    fn check(
        #[request_param]
        #[valid(length(min = 2, max = 3), pattern = r"\pL+")]
        _name: Option<&str>,
        #[request_param]
        #[valid(range(min = 0.5, max = 1.0))]
        _share: Option<f64>,
        #[request_param]
        #[valid(length(max = 2), range(min = 1))]
        _ids: Vec<i32>,
        #[request_param]
        #[valid(email)]
        _mail: Option<String>,
        #[request_param]
        #[valid(custom = even)]
        _pairs: Option<u32>,
        #[request_part]
        #[valid(length(max = 2))]
        _file: Option<UploadedFile>,
    ) {
    }

    let client = Client::new(App::new().routes(routes![check]));
    let valid = "name=%C3%A9%C3%A9%C3%A9&share=1&ids=1,2&mail=a%2Bb@example.com&pairs=2";
    for sent in ["", "name=&share=&mail=", valid] {
        for reply in every_way(&client, "/", sent).await {
            reply.is(200);
        }
    }
    for (sent, words) in [
        ("name=a", "name: must have from 2 to 3 characters"),
        ("name=ab1", "name: must match"),
        ("name=ab%0A", "name: must match"),
        ("share=0.4", "share: must be from 0.5 to 1"),
        ("ids=1,2,3", "ids: must have at most 2 items"),
        ("ids=1,0", "ids: must be at least 1"),
        ("mail=a@b@c", "mail: must be an email address"),
        ("pairs=3", "pairs: must be even"),
    ] {
        for reply in every_way(&client, "/", sent).await {
            reply.refused(400, words);
        }
    }
    let large = Parts::default().file("file", "a", "abc").post(&client, "/").await;
    large.refused(400, "file: must have at most 2 bytes");
}

#[tokio::test]
async fn the_faults_of_all_parameters_come_in_one_answer() {
    #[post_mapping("/{id}")]
    fn save(
        #[path_variable] _id: u32,
        #[request_param]
        #[valid(range(max = 9))]
        _page: u32,
        #[request_header] _x_trace: String,
        #[cookie_value] _visits: u32,
        #[request_body]
        #[valid]
        _pet: Pet,
    ) {
    }

    let client = Client::new(App::new().routes(routes![save]));
    let reply =
        client.post("/x?page=10").header("cookie", "visits=x").json(json!({ "age": 31 })).await;
    assert_eq!(
        faults(reply.refused(400, "page: must be at most 9")),
        ["path:id", "query:page", "header:x-trace", "cookie:visits", "body:age"]
    );
    let missing =
        json!({ "in": "header", "name": "x-trace", "code": "required", "message": "is required" });
    assert_eq!(reply.json()["errors"][2], missing);
}

#[tokio::test]
async fn a_fault_of_the_whole_struct_takes_no_parameters_name() {
    #[derive(Deserialize, validator::Validate)]
    #[validate(schema(function = "never"))]
    struct Whole {}

    fn never(_: &Whole) -> Result<(), validator::ValidationError> {
        Err(validator::ValidationError::new("never"))
    }

    #[get_mapping("/")]
    fn show(
        #[request_param(flatten)]
        #[valid]
        _whole: Whole,
    ) {
    }

    let client = Client::new(App::new().routes(routes![show]));
    assert_eq!(faults(&client.get("/?_=1700000000").await), ["query:"]);
}

#[tokio::test]
async fn many_faults_under_a_long_key_give_a_bounded_answer() {
    #[post_mapping("/")]
    fn save(
        #[request_body]
        #[valid]
        _pets: BTreeMap<String, Vec<Pet>>,
    ) {
    }

    let client = Client::new(App::new().routes(routes![save]));
    let body = json!({ "k".repeat(10_000): vec![json!({ "age": 31 }); 2_000] });
    let reply = client.post("/").json(body).await;
    assert!(reply.body.len() < 200_000);
    reply.refused(400, "too many to list");
}

/// A type whose error, like many, repeats what it was given.
#[derive(Deserialize)]
#[serde(try_from = "String")]
struct Code;

impl TryFrom<String> for Code {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        code(&text)
    }
}

fn code(text: &str) -> Result<Code, String> {
    if text == "ok" { Ok(Code) } else { Err(format!("{text} is no code, nor is {text:?}")) }
}

#[tokio::test]
async fn messages_repeat_no_header_cookie_or_body_value() {
    #[derive(Deserialize)]
    enum Kind {
        Plain,
    }

    #[derive(Deserialize)]
    struct Fields {
        #[serde(rename = "code")]
        _code: Option<Code>,
        #[serde(rename = "kind")]
        _kind: Option<Kind>,
        #[serde(rename = "count")]
        _count: Option<u32>,
        #[serde(rename = "day")]
        _day: Option<jiff::civil::Date>,
    }

    #[post_mapping("/")]
    fn save(
        #[request_header(flatten)] _headers: Option<Fields>,
        #[cookie_value(flatten)] _cookies: Option<Fields>,
        #[request_header(with = code)] _codes: Vec<Code>,
        #[request_param(with = code, split = "|")] _list: Vec<Code>,
        #[request_body] _body: Option<Fields>,
    ) {
    }

    struct Tidy;

    impl Interceptor for Tidy {
        async fn pre_handle(&self, exchange: &mut Exchange) -> Result<Flow, Exception> {
            let parameters = exchange.parameters().await?;
            if let Some(code) = parameters.get("code").map(str::to_lowercase) {
                parameters.set("code", &code);
            }
            Ok(Flow::Continue)
        }
    }

    let client = Client::new(App::new().routes(routes![save]).interceptor(Tidy));
    let mut calls = vec![
        client.post("/").header("codes", "ok, hunter2"),
        client.post("/").form("list=ok|hunter2"),
    ];
    for name in ["code", "kind", "count", "day"] {
        let pair = format!("{name}=hunter2");
        calls.extend([
            client.post("/").header(name, "hunter2"),
            client.post("/").header("cookie", &pair),
            client.post("/").form(&pair),
            Parts::fields(&pair).post(&client, "/"),
            client.post("/").json(json!({ name: "hunter2" })),
            client.post("/").json(json!({ name: "\"hunter2\n" })),
        ]);
    }
    for call in calls {
        let reply = call.await;
        assert!(!reply.is(400).text().contains("hunter"), "{reply:?}");
    }
}

#[tokio::test]
async fn a_result_parameter_gets_the_faults_and_the_text_submitted() {
    #[post_mapping("/")]
    fn save(
        #[request_param(flatten)]
        #[valid]
        signup: Result<Signup, BindErrors>,
        #[request_param] _page: Option<u32>,
    ) -> Value {
        match signup {
            Ok(signup) => json!(signup.user_name),
            Err(errors) => json!([errors.faults()[0].name, errors.submitted("userName"), errors]),
        }
    }

    let client = Client::new(App::new().routes(routes![save]));
    assert_eq!(client.post("/").form("userName=ann").await.json(), "ann");
    let shown = client.post("/").form("userName=a").await.is(200).json();
    assert_eq!((&shown[0], &shown[1]), (&json!("userName"), &json!("a")));
    let shown = Parts::fields("userName=ann&pets[0].age=old").post(&client, "/").await.json();
    assert_eq!(shown[2]["values"], json!({ "userName": "ann", "pets[0].age": "old" }));
    assert!(shown[2]["errors"]["pets[0].age"].as_str().unwrap().contains("whole number"));
    assert_eq!(faults(&client.post("/?page=x").form("userName=a").await), ["query:page"]);
    client.post("/").form(&"a".repeat(3 << 20)).await.is(413);
}
