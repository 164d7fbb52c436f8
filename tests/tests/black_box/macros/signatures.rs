//! Patterns, generics, lifetimes, and functions that stay plain functions.

use std::{borrow::Cow, fmt::Display, marker::PhantomData};

use axum::{Json, extract::Path};
use axum_mvc::prelude::*;
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::json;

use super::{client, token};

#[derive(Deserialize)]
struct Id(u8);

/// It is not `Clone`.
#[derive(Deserialize, Serialize)]
struct Note {
    owner: String,
    text: String,
}

#[get_mapping("/patterns/{id}/{other}")]
fn patterns(
    Path((first, _)): Path<(u8, u8)>,
    #[path_variable("other")] Id(second): Id,
    #[request_param(flatten)] Note { text, .. }: Note,
    #[request_param] mut count: u8,
    #[request_header("x-unused")] _: Option<String>,
) -> String {
    count += first + second;
    format!("{text} {count}")
}

#[tokio::test]
async fn parameters_may_be_patterns() {
    let client = client(App::new().routes(routes![patterns]));
    assert_eq!(client.get("/patterns/1/2?owner=o&text=t&count=3").await.ok(), "t 6");
}

#[post_mapping("/whole/{id}")]
#[pre_authorize(note.owner == principal.name())]
#[post_authorize(|_| id < 5)]
fn whole(Path(mut id): Path<u8>, Json(note): Json<Note>) -> String {
    id += 10;
    format!("{id} {}", note.text)
}

#[post_mapping("/part")]
#[pre_authorize(owner == principal.name())]
fn part(#[request_body] Note { mut owner, .. }: Note) -> String {
    owner.push('!');
    owner
}

#[post_mapping("/filter")]
#[pre_filter(ids, |id| *id > 1)]
fn filter(Json(ids): Json<Vec<u16>>) -> Vec<u16> {
    ids
}

#[tokio::test]
async fn expressions_see_the_names_inside_patterns() {
    let client = client(App::new().routes(routes![whole, part, filter]));
    let post = |path, body| client.post(path).bearer(&token(&[])).json(body);
    let note = |owner| json!({ "owner": owner, "text": "hi" });
    assert_eq!(post("/whole/1", note("ada")).await.ok(), "11 hi");
    post("/whole/1", note("bob")).await.is(403);
    post("/whole/5", note("ada")).await.is(403);
    assert_eq!(post("/part", note("ada")).await.ok(), "ada!");
    post("/part", note("bob")).await.is(403);
    assert_eq!(post("/filter", json!([1, 2])).await.ok(), "[2]");
}

#[tokio::test]
async fn expressions_see_the_names_that_a_format_string_captures() {
    #[get_mapping("/notes/{id}")]
    #[pre_authorize(principal.has_permission(&format!("read:{id}")))]
    fn show(#[path_variable] id: u8) -> u8 {
        id
    }

    let client = client(App::new().routes(routes![show]));
    client.get("/notes/1").bearer(&token(&["read:1"])).await.is(200);
    client.get("/notes/2").bearer(&token(&["read:1"])).await.is(403);
}

trait Store: Send + Sync + 'static {
    type Key: DeserializeOwned + Send;

    fn find(&self, key: Self::Key) -> impl Future<Output = Option<String>> + Send;
}

impl Store for Vec<&'static str> {
    type Key = usize;

    async fn find(&self, key: usize) -> Option<String> {
        tokio::task::yield_now().await;
        self.get(key).map(ToString::to_string)
    }
}

struct Shelf<S, T, const SIZE: usize>(S, PhantomData<fn() -> T>);

#[controller("/shelf")]
impl<S: Store, T, const SIZE: usize> Shelf<S, T, SIZE>
where
    T: DeserializeOwned + Serialize + Send + 'static,
{
    #[get_mapping("/{key}")]
    async fn find(&self, #[path_variable] key: S::Key) -> Option<String> {
        self.0.find(key).await
    }

    #[post_mapping]
    fn echo(
        #[request_body]
        #[valid(length(max = SIZE))]
        items: Vec<T>,
    ) -> Vec<T> {
        items
    }
}

#[tokio::test]
async fn a_controller_may_be_generic() {
    let client = client(App::new().controller(Shelf::<_, u8, 2>(vec!["atlas"], PhantomData)));
    assert_eq!(client.get("/shelf/0").await.ok(), "atlas");
    client.get("/shelf/1").await.is(404);
    assert_eq!(client.post("/shelf").json(json!([1, 2])).await.ok(), "[1,2]");
    client.post("/shelf").json(json!([1, 2, 3])).await.refused(400, "at most 2");
}

struct Version<T>(T);

#[controller("/v1")]
impl Version<u8> {
    #[get_mapping]
    fn show(&self) -> u8 {
        self.0
    }
}

#[controller("/v2")]
impl Version<&'static str> {
    #[get_mapping]
    fn show(&self) -> &'static str {
        self.0
    }
}

#[tokio::test]
async fn each_instance_of_a_generic_type_may_be_its_own_controller() {
    let client = client(App::new().controller(Version(1_u8)).controller(Version("two")));
    assert_eq!(client.get("/v1").await.ok(), "1");
    assert_eq!(client.get("/v2").await.ok(), "two");
}

#[derive(Extract)]
struct Lookup<K: DeserializeOwned + Send = u8> {
    #[request_param]
    key: K,
}

#[derive(Debug, thiserror::Error, HttpError)]
#[error("there is no {0}")]
#[response_status(410)]
struct Gone<K>(K);

#[derive(Principal)]
struct Member<P> {
    name: String,
    profile: P,
}

#[tokio::test]
async fn derived_types_may_be_generic() {
    #[get_mapping("/lookup")]
    fn lookup(lookup: Lookup<char>) -> Result<(), Gone<char>> {
        Err(Gone(lookup.key))
    }

    let client = client(App::new().routes(routes![lookup]));
    client.get("/lookup?key=x").await.refused(410, "there is no x");
    let member = Member { name: "ada".into(), profile: 1 };
    assert_eq!((member.name(), member.profile), ("ada", 1));
}

#[tokio::test]
async fn a_fraction_may_have_whole_bounds() {
    #[get_mapping("/tilt")]
    fn tilt(
        #[request_param]
        #[valid(range(min = -1, max = 1))]
        by: Option<f32>,
    ) -> Option<f32> {
        by
    }

    let client = client(App::new().routes(routes![tilt]));
    assert_eq!(client.get("/tilt?by=-0.5").await.ok(), "-0.5");
    client.get("/tilt?by=-1.5").await.refused(400, "from -1 to 1");
}

struct Library(Vec<Note>);

#[controller]
impl Library {
    fn new() -> Self {
        Self(vec![Note { owner: "ada".into(), text: "hi".into() }])
    }

    fn check(&self, at: usize) -> Result<(), &'static str> {
        (at <= self.0.len()).then_some(()).ok_or("is far too large")
    }

    #[get_mapping("/notes/{at}")]
    async fn note(
        &self,
        #[path_variable]
        #[valid(custom = |at: &usize| self.check(*at))]
        at: usize,
    ) -> Option<&Note> {
        self.0.get(at)
    }

    #[get_mapping("/text")]
    fn text(&self) -> Option<&str> {
        self.0.first().map(|note| &*note.text)
    }

    #[get_mapping("/bytes")]
    async fn bytes(&self) -> &[u8] {
        self.0[0].text.as_bytes()
    }

    #[get_mapping("/longer")]
    fn longer<'a>(#[request_param] a: &'a str, #[request_param] b: Cow<'a, str>) -> String {
        if a.len() > b.len() { a.to_owned() } else { b.into_owned() }
    }

    #[get_mapping("/opaque")]
    fn opaque(&self) -> Option<(StatusCode, impl Serialize)> {
        self.0.first().map(|note| (StatusCode::CREATED, [note.text.len()]))
    }

    #[get_mapping("/secret")]
    #[secured("read")]
    #[pre_authorize(false)]
    async fn secret(&self, #[request_param] prefix: &str) -> String {
        join(prefix, self.0.len())
    }
}

fn join(first: impl Display, second: impl Display) -> String {
    format!("{first}{second}")
}

#[tokio::test]
async fn a_handler_may_answer_with_what_it_borrows() {
    let client = client(App::new().controller(Library::new()));
    assert_eq!(client.get("/notes/0").await.json()["owner"], "ada");
    let text = client.get("/text").await;
    assert_eq!((text.ok(), text.header("content-type")), ("hi", "text/plain; charset=utf-8"));
    assert_eq!(client.get("/bytes").await.ok(), "hi");
}

#[tokio::test]
async fn signatures_may_have_lifetimes_and_opaque_types() {
    let client = client(App::new().controller(Library::new()));
    assert_eq!(client.get("/longer?a=x&b=yy").await.ok(), "yy");
    assert_eq!(client.get("/opaque").await.is(201).text(), "[2]");
}

#[tokio::test]
async fn a_custom_rule_may_use_the_controller() {
    let client = client(App::new().controller(Library::new()));
    client.get("/notes/2").await.refused(400, "is far too large");
}

#[tokio::test]
async fn handlers_are_plain_functions_and_unchecked_when_called() {
    let library = Library::new();
    assert_eq!(library.secret("n=").await, "n=1");
    assert_eq!(library.text(), Some("hi"));
    assert_eq!(Library::longer("abc", "d".into()), "abc");
    assert_eq!(filter(Json(vec![1, 2])), [1, 2]);
}
