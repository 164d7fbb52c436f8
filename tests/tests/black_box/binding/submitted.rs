//! `Submitted<T>`, and the codes and names of rules' faults.

#![allow(dead_code, reason = "only the faults are looked at")]

use axum_mvc::{Submitted, prelude::*};
use axum_mvc_tests::Client;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{
    messages::said,
    support::{Parts, faults},
};

#[derive(Extract)]
struct Signup {
    #[request_param]
    #[valid(length(min = 1))]
    name: String,
    #[request_param]
    born: jiff::civil::Date,
    #[request_param]
    tags: Vec<String>,
}

type Aliased = Submitted<Signup>;

#[tokio::test]
async fn it_has_all_faults_and_all_that_was_typed() {
    #[post_mapping("/")]
    fn save(mut form: Aliased) -> Value {
        if form.value().is_some_and(|signup| signup.name == "root") {
            form.reject("name", "taken", "is taken");
        }
        json!([form, form.faults(), form.valid().is_some(), form.all_typed("tags")])
    }

    let client = Client::new(App::new().routes(routes![save]));
    let wrong = Parts::fields("name=&born=x&tags=a&tags=b").post(&client, "/").await.json();
    let errors =
        json!({ "name": "must not be empty", "born": "must be a date such as 2030-03-04" });
    assert_eq!((&wrong[0]["errors"], &wrong[0]["values"]["born"]), (&errors, &json!("x")));
    assert_eq!((&wrong[0]["lists"]["tags"], &wrong[3]), (&json!(["a", "b"]), &json!(["a", "b"])));
    let taken = client.post("/").form("name=root&born=2030-03-04").await.json();
    let fault = json!({ "in": "form", "name": "name", "code": "taken", "message": "is taken" });
    assert_eq!((&taken[1], &taken[2]), (&json!([fault]), &json!(false)));
    assert_eq!(taken[0]["values"], json!({ "name": "root", "born": "2030-03-04" }));
    assert_eq!(client.post("/").form("name=a&born=2030-03-04").await.json()[2], true);
    client.post("/").form(&"a".repeat(3 << 20)).await.is(413);
}

#[tokio::test]
async fn it_stands_wherever_a_result_may_and_is_known_by_its_type() {
    mod own {
        #[derive(serde::Deserialize)]
        pub struct Submitted<T>(pub T);
    }

    struct Generic<T>(T);

    #[controller]
    impl<T: serde::de::DeserializeOwned + Send + Sync + 'static> Generic<T> {
        #[post_mapping("/")]
        fn save(
            #[request_param]
            #[valid(range(max = 1))]
            share: Submitted<f32>,
            #[request_header(with = str::parse::<u8>)] n: axum_mvc::Submitted<u8>,
            #[request_param] mine: own::Submitted<u8>,
            #[request_body] body: Submitted<T>,
        ) -> Value {
            json!([share.message("share"), n.value(), mine.0, body.into_result().is_ok()])
        }
    }

    let client = Client::new(App::new().controller(Generic(0u8)));
    let reply = client.post("/?share=2&mine=4").header("n", "3").json(json!("x")).await;
    assert_eq!(reply.json(), json!(["must be at most 1", 3, 4, false]));
    assert_eq!(faults(&client.post("/?mine=x").await), ["query:mine"]);
}

#[tokio::test]
async fn each_rule_has_a_code_and_may_have_its_own_words() {
    #[derive(Deserialize, garde::Validate)]
    struct Rules {
        #[garde(email)]
        e: String,
        #[garde(length(min = 2), pattern("^x"), ascii)]
        l: String,
        #[garde(range(max = 1))]
        r: u8,
        #[garde(required)]
        q: Option<u8>,
    }

    #[get_mapping("/")]
    fn check(
        #[request_param(flatten)]
        #[valid]
        _rules: Rules,
        #[request_param]
        #[valid(length(max = 1))]
        #[valid(email, code = "mail", message = "is odd")]
        _a: String,
        #[request_param]
        #[valid(custom = |_| Err("is never right"))]
        _b: bool,
        #[request_param(format = "%d.%m.%Y")] _c: jiff::civil::Date,
    ) {
    }

    let reply = Client::new(App::new().routes(routes![check])).get("/?e=x&l=a&r=2&a=xy&c=x").await;
    let expected = [
        "a length: must have at most 1 character",
        "a mail: is odd",
        "b invalid: is never right",
        "c type: must be a date such as 24.03.2030, in the format %d.%m.%Y",
        "e email: must be an email address",
        "l length: length must be at least 2",
        "l pattern: must match ^x",
        "q required: is required",
        "r range: must be at most 1",
    ];
    assert_eq!(said(&reply), expected);
}

#[tokio::test]
async fn a_rule_on_an_absent_field_names_it_as_the_client_would() {
    #[derive(Deserialize, garde::Validate)]
    #[serde(rename_all = "camelCase")]
    struct Person {
        #[garde(required)]
        birth_date: Option<String>,
        #[garde(required)]
        r#type: Option<String>,
        #[garde(required)]
        #[serde(rename = "E-Mail")]
        email: Option<String>,
        #[garde(dive)]
        home_town: Option<Town>,
    }

    #[derive(Deserialize, garde::Validate)]
    #[serde(rename_all = "kebab-case")]
    struct Town {
        #[garde(required)]
        post_code: Option<u32>,
        #[garde(dive)]
        #[serde(flatten)]
        paging: Paging,
    }

    #[derive(Deserialize, garde::Validate)]
    #[serde(rename_all = "camelCase")]
    struct Paging {
        #[garde(required)]
        page_size: Option<u32>,
    }

    #[post_mapping("/")]
    fn save(
        #[request_body]
        #[valid]
        _person: Person,
    ) {
    }

    let client = Client::new(App::new().routes(routes![save]));
    let names = ["E-Mail", "birthDate", "homeTown.pageSize", "homeTown.post-code", "type"];
    let expected = names.map(|name| format!("{name} required: is required"));
    assert_eq!(said(&client.post("/").json(json!({ "homeTown": {} })).await), expected);
    assert_eq!(said(&client.post("/").form("homeTown.x=1").await), expected);
}

#[tokio::test]
async fn gardes_context_is_given_by_an_expression() {
    struct Quota(u32);

    #[derive(Deserialize, garde::Validate)]
    #[garde(context(Quota as quota))]
    struct Order {
        #[garde(range(max = quota.0))]
        count: u32,
    }

    struct Orders(Quota);

    #[controller]
    impl Orders {
        #[get_mapping("/")]
        fn order(
            #[request_param(flatten)]
            #[valid(context = self.0)]
            _order: Order,
        ) {
        }
    }

    let client = Client::new(App::new().controller(Orders(Quota(3))));
    client.get("/?count=3").await.is(200);
    client.get("/?count=4").await.refused(400, "count: must be at most 3");
}
