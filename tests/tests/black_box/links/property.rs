//! Links made from arbitrary text lead to their handler, with the same values, or are errors.

use std::collections::BTreeMap;

use axum_mvc::{Link, View, Views, link_to, prelude::*, testing::Client};
use fastrand::Rng;
use serde_json::{Value, json};

use super::{client, nested};

const PIECES: &[&str] = &[
    "a", "B", "7", ".", "..", "/", "//", "\\", "%", "%2F", "%2e", "?", "#", "&", "=", "+", " ",
    ";", ",", ":", "@", "[", "]", "'", "\"", "<", "{", "}", "*", "\n", "\t", "\0", "ü", "語", "😀",
    "\u{a0}",
];

fn text(random: &mut Rng) -> String {
    let piece = |random: &mut Rng| match random.u8(..8) {
        0 => random.char(..).to_string(),
        _ => PIECES[random.usize(..PIECES.len())].to_owned(),
    };
    (0..random.usize(..4)).map(|_| piece(random)).collect()
}

#[get_mapping("/plain/{a}/{b}")]
fn plain(
    #[path_variable] a: String,
    #[path_variable] b: String,
    #[request_param] q: String,
    #[request_param] list: Vec<String>,
) -> Value {
    json!(["plain", a, b, q, list])
}

#[get_mapping("/mixed/{a}.{b:[^7]*}")]
fn mixed(#[path_variable] a: String, #[path_variable] b: String) -> Value {
    json!(["mixed", a, b])
}

#[get_mapping("/rest/{*a}")]
fn rest(#[path_variable] a: String, #[request_param] q: Option<String>) -> Value {
    json!(["rest", a, q])
}

#[get_mapping("/matrix/{a}")]
fn matrix(
    #[path_variable] a: String,
    #[matrix_variable] list: Vec<String>,
    #[request_param] map: BTreeMap<String, String>,
) -> Value {
    json!(["matrix", a, list, map])
}

#[post_mapping("/go")]
fn go(#[request_body] link: String) -> LocalRedirect {
    LocalRedirect::to(link)
}

#[post_mapping("/page")]
fn page(#[request_body] values: Value) -> View {
    View::new("page").with("values", values)
}

fn app() -> App {
    let views = Views::new().template("page.html", r#"{{ url_for("plain", **values) | safe }}"#);
    App::new().routes(routes![plain, mixed, rest, matrix, go, page]).views(views)
}

/// Asks for the URL as a browser would read it, which resolves dots and backslashes.
async fn visit(client: &Client, url: &str) -> Value {
    let url = reqwest::Url::parse("http://localhost/x/y").unwrap().join(url).unwrap();
    assert_eq!((url.host_str(), url.fragment()), (Some("localhost"), None));
    client.get(url).await.assert_status(200).json()
}

/// Each link, with what its handler must answer, and whether a URL can surely carry its values.
fn cases(random: &mut Rng) -> [(Link, Value, bool); 4] {
    let [a, b, q] = [(); 3].map(|()| text(random));
    let list: Vec<String> = (0..random.usize(..3)).map(|_| text(random)).collect();
    let is_segment = |text: &str| !matches!(text, "" | "." | "..");
    let (tail, map) = (format!("/{a}"), BTreeMap::from([(b.clone(), q.clone())]));
    let is_word = |text: &str| !text.is_empty() && text.chars().all(char::is_alphanumeric);
    [
        (
            link_to!(plain(a, b, q, list)),
            json!(["plain", a, b, q, list]),
            is_segment(&a) && is_segment(&b),
        ),
        (link_to!(mixed(a, b)), json!(["mixed", a, b]), is_segment(&a) && !b.contains(['.', '7'])),
        (
            link_to!(rest(a = tail, q)),
            json!(["rest", tail, q]),
            a.split('/').all(is_segment) && !q.is_empty(),
        ),
        (
            link_to!(matrix(a, list, map)),
            json!(["matrix", a, list, map]),
            is_segment(&a) && is_word(&b),
        ),
    ]
}

#[tokio::test]
async fn following_a_link_gives_the_handler_the_same_values() {
    let (mut random, mut followed, mut refused) = (Rng::with_seed(15), 0, 0);
    for (client, prefix) in [(client(app()), ""), (nested("/v1/{tenant}", app()), "/v1/a%20b")] {
        for (link, expected, is_possible) in (0..250).flat_map(|_| cases(&mut random)) {
            let reply =
                client.post(format!("{prefix}/go")).body("text/plain", link.to_string()).await;
            if let Err(error) = link.check() {
                assert!(!is_possible, "{expected}: {error}");
                assert_eq!(reply.assert_status(500).cause(), Some(&*error.to_string()));
                refused += 1;
            } else {
                reply.assert_redirect(format!("{prefix}{link}"));
                assert_eq!(
                    visit(&client, reply.header("location").unwrap()).await,
                    expected,
                    "{link}"
                );
                followed += 1;
            }
        }
    }
    assert!(followed > 900 && refused > 200, "{followed} followed, {refused} refused");
}

#[tokio::test]
async fn url_for_makes_links_as_faithful() {
    let (mut random, client) = (Rng::with_seed(16), nested("/v1", app()));
    for _ in 0..400 {
        let [(_, sent, is_possible), ..] = cases(&mut random);
        let values = json!({ "a": sent[1], "b": sent[2], "q": sent[3], "list": sent[4] });
        let reply = client.post("/v1/page").json(values).await;
        reply.assert_status(if is_possible { 200 } else { 500 });
        if is_possible {
            assert_eq!(visit(&client, reply.text()).await, sent);
        }
    }
}
