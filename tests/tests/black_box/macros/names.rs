//! Names of the user's that the expansion must neither capture nor depend on.

use axum_mvc::prelude::*;

use super::{client, token};

struct Keywords;

#[controller]
impl Keywords {
    #[model_attribute]
    fn r#static() -> u8 {
        7
    }

    #[get_mapping("/{type}")]
    #[pre_authorize(r#type != "hidden")]
    #[post_authorize(|r#final| r#final.starts_with(&r#type))]
    fn r#match(
        #[path_variable] r#type: String,
        #[request_param] r#in: u8,
        #[request_header] r#if: u8,
        #[model_attribute] r#static: u8,
    ) -> String {
        r#type + &format!(" {}", r#in + r#if + r#static)
    }
}

#[derive(Extract)]
struct Link {
    #[request_param]
    r#ref: String,
}

#[get_mapping("/move/on")]
fn r#move(link: Link) -> String {
    link.r#ref
}

#[tokio::test]
async fn raw_identifiers_bind_by_their_plain_names() {
    let client = client(App::new().controller(Keywords).routes(routes![r#move]));
    let get = |path| client.get(path).header("if", "2").bearer(&token(&[]));
    assert_eq!(get("/a?in=1").await.ok(), "a 10");
    get("/hidden?in=1").await.is(403);
    assert_eq!(get("/move/on?ref=main").await.ok(), "main");
}

/// Every name of the standard prelude that generated code might want means something else here.
#[allow(dead_code, non_camel_case_types, unused_macros)]
mod shadowed {
    use ::std::{option, result, string, vec};
    use axum_mvc::{
        AccessDenied, Extract, HttpError, Principal, controller, get_mapping, post_filter,
    };

    struct Result;
    struct Option;
    struct Ok;
    struct Err;
    struct Some;
    struct None;
    struct Box;
    struct Vec;
    struct String;
    struct bool;
    trait Send {}
    trait Sync {}
    trait Default {}
    trait Clone {}
    trait From {}
    trait Into {}
    trait AsRef {}
    mod std {}
    mod core {}
    mod axum {}
    fn drop() {}
    macro_rules! file {
        () => {};
    }

    #[derive(Principal)]
    pub struct User {
        pub name: string::String,
        pub roles: vec::Vec<string::String>,
    }

    #[derive(Debug, thiserror::Error, HttpError)]
    enum Refusal {
        #[error("too small")]
        #[response_status(422)]
        Small,
        #[error(transparent)]
        #[response_status(transparent)]
        Denied(#[from] AccessDenied),
    }

    #[derive(Extract)]
    struct Range {
        #[request_param(default)]
        from: i8,
        #[request_param(with = str::parse::<i8>)]
        #[valid(range(max = 9))]
        to: i8,
    }

    #[post_filter(|number| *number != skip)]
    fn numbers(from: i8, to: i8, skip: i8) -> result::Result<vec::Vec<i8>, Refusal> {
        (to > from).then(|| (from..to).collect()).ok_or(Refusal::Small)
    }

    pub struct Numbers<T>(pub T);

    #[controller]
    impl<T> Numbers<T> {
        #[get_mapping("/numbers")]
        #[pre_authorize(tag.is_none() && skip.len() == 1)]
        async fn list(
            &self,
            range: Range,
            #[request_param]
            #[valid(pattern = "[a-z]+")]
            tag: option::Option<&str>,
            #[request_param] skip: &[i8],
        ) -> result::Result<vec::Vec<i8>, Refusal> {
            numbers(range.from, range.to, tag.map_or(skip[0], |_| 0))
        }
    }

    #[get_mapping("/echo")]
    pub fn echo(#[request_param] text: &str) -> &str {
        text
    }
}

#[tokio::test]
async fn the_prelude_may_be_shadowed() {
    let app = App::new().controller(shadowed::Numbers(())).routes(routes![shadowed::echo]);
    let client = client(app);
    let get = |path| client.get(path).bearer(&token(&[]));
    assert_eq!(get("/numbers?to=3&skip=1").await.ok(), "[0,2]");
    get("/numbers?to=0&skip=1").await.refused(422, "too small");
    assert_eq!(get("/echo?text=a").await.ok(), "a");
    assert!(shadowed::User { name: "ada".into(), roles: vec!["admin".into()] }.has_role("admin"));
}

mod no_prelude {
    #![no_implicit_prelude]

    #[derive(::axum_mvc::Extract)]
    pub struct Page {
        #[request_param(default)]
        number: u8,
    }

    #[::axum_mvc::get_mapping("/bare")]
    #[::axum_mvc::post_authorize(|sum| *sum > size)]
    pub async fn bare(page: Page, #[request_param] size: u8) -> u8 {
        page.number + size
    }
}

#[tokio::test]
async fn the_prelude_may_be_absent() {
    let client = client(App::new().routes(routes![no_prelude::bare]));
    assert_eq!(client.get("/bare?number=1&size=2").bearer(&token(&[])).await.ok(), "3");
    client.get("/bare?size=2").bearer(&token(&[])).await.is(403);
}

struct Locals(u8);

#[controller]
impl Locals {
    #[get_mapping("/locals")]
    #[pre_filter(sieve, |tested| *tested != exchange)]
    #[pre_authorize(this + spec + bound + function + caller + faults + argument0 == self.0)]
    #[post_authorize(|allowed| allowed.len() == usize::from(value))]
    fn exchange(
        &self,
        #[request_param(default = 1)] exchange: u8,
        #[request_param(default = 1)] this: u8,
        #[request_param(default = 1)] spec: u8,
        #[request_param(default = 1)] bound: u8,
        #[request_param(default = 1)] function: u8,
        #[request_param(default = 1)] caller: u8,
        #[request_param(default = 1)] faults: u8,
        #[request_param(default = 1)] argument0: u8,
        #[request_param] value: u8,
        #[request_param] sieve: Vec<u8>,
    ) -> String {
        let sum = exchange + this + spec + bound + function + caller + faults + argument0 + value;
        format!("{sum} {sieve:?}")
    }
}

#[tokio::test]
async fn parameters_may_have_the_names_of_the_expansions_locals() {
    let client = client(App::new().controller(Locals(7)));
    let get = |path| client.get(path).bearer(&token(&[]));
    assert_eq!(get("/locals?value=6&sieve=1&sieve=2").await.ok(), "14 [2]");
    get("/locals?value=6&sieve=2&this=2").await.is(403);
    get("/locals?value=5&sieve=2").await.is(403);
}

#[get_mapping("/spec")]
#[pre_authorize(spec > 0)]
fn spec(#[request_param(with = needs)] spec: u8) -> u8 {
    spec
}

fn needs(text: &str) -> Result<u8, std::num::ParseIntError> {
    u8::from_str_radix(text, 16)
}

#[get_mapping("/principal")]
#[pre_authorize(principal == 1)]
fn function(#[request_param] principal: u8) -> u8 {
    principal
}

#[tokio::test]
async fn functions_may_have_the_names_of_locals_and_of_their_parameters() {
    let client = client(App::new().routes(routes![spec, function]));
    let get = |path| client.get(path).bearer(&token(&[]));
    assert_eq!(get("/spec?spec=ff").await.ok(), "255");
    assert_eq!(get("/principal?principal=1").await.ok(), "1");
    get("/principal?principal=2").await.is(403);
}

mod login {
    #[axum_mvc::get_mapping("/login/help")]
    pub fn login() -> &'static str {
        "help"
    }
}

#[get_mapping("/login")]
fn login() -> &'static str {
    "form"
}

#[tokio::test]
async fn a_function_may_stand_beside_a_module_of_its_name() {
    let client = client(App::new().routes(routes![login, self::login::login,]));
    assert_eq!(client.get("/login").await.ok(), "form");
    assert_eq!(client.get("/login/help").await.ok(), "help");
}

#[tokio::test]
async fn a_leading_underscore_is_no_part_of_a_name_unless_written() {
    #[get_mapping("/{id}")]
    fn show(#[path_variable] _id: u8, #[request_param("_method")] method: String) -> String {
        method
    }

    let client = client(App::new().routes(routes![show]));
    assert_eq!(client.get("/1?_method=put").await.ok(), "put");
    client.get("/x?_method=put").await.refused(400, "id");
}
