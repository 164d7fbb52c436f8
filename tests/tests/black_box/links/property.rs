//! Links made from arbitrary text lead to their handler, with the same values, or are errors.

use std::collections::BTreeMap;

use axum_mvc::{
    Created, ForwardedHeader, Link, View, Views, link_to,
    prelude::*,
    testing::{Call, Client},
};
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

#[post_mapping("/create")]
fn create(#[request_body] link: String) -> Created<()> {
    Created::at(link, ())
}

#[post_mapping("/whole")]
fn whole(exchange: &Exchange, #[request_body] values: [String; 3]) -> Result<String, Exception> {
    let [a, b, q] = values;
    exchange.url_of(&link_to!(plain(a, b, q)))
}

#[post_mapping("/page")]
fn page(#[request_body] values: Value) -> View {
    View::new("page").with("values", values)
}

fn app() -> App {
    let views = Views::new().template("page.html", r#"{{ url_for("plain", **values) | safe }}"#);
    App::new().routes(routes![plain, mixed, rest, matrix, go, create, whole, page]).views(views)
}

/// One way to serve the application.
struct Site {
    client: Client,
    /// The start of the path that a proxy takes off, and then that of the `nest`.
    proxy: &'static str,
    nest: &'static str,
}

impl Site {
    fn all() -> [Self; 5] {
        let public = || app().public_url("http://localhost/eu");
        let proxied = app().trusted_proxies(ForwardedHeader::XForwardedFor, ["127.0.0.1"]);
        [
            (client(app()), "", ""),
            (nested("/v1/{tenant}", app()), "", "/v1/a%20b"),
            (client(public()), "/eu", ""),
            (nested("/v1", public()), "/eu", "/v1"),
            (nested("/v1", proxied.forwarded_prefix()), "/shop", "/v1"),
        ]
        .map(|(client, proxy, nest)| Self { client, proxy, nest })
    }

    /// Only the last site is told to believe the header.
    fn post(&self, path: &str) -> Call {
        self.client.post(format!("{}{path}", self.nest)).header("x-forwarded-prefix", "/shop")
    }

    /// Asks for the URL as a browser would read it, which resolves dots and backslashes.
    async fn visit(&self, url: &str) -> Value {
        let url = reqwest::Url::parse("http://localhost/x/y").unwrap().join(url).unwrap();
        assert_eq!(url.fragment(), None);
        let path = url.as_str().strip_prefix(&format!("http://localhost{}", self.proxy));
        self.client.get(path.expect("the proxy's prefix")).await.assert_status(200).json()
    }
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
    let mut random = Rng::with_seed(15);
    for site in Site::all() {
        let (mut followed, mut refused) = (0, 0);
        for round in 0..150 {
            let (path, status) = [("/go", 303), ("/create", 201)][round % 2];
            for (link, expected, is_possible) in cases(&mut random) {
                let reply = site.post(path).body("text/plain", link.to_string()).await;
                if let Err(error) = link.check() {
                    assert!(!is_possible, "{expected}: {error}");
                    assert_eq!(reply.assert_status(500).cause(), Some(&*error.to_string()));
                    refused += 1;
                } else {
                    let location = format!("{}{}{link}", site.proxy, site.nest);
                    reply.assert_status(status).assert_header("location", &location);
                    assert_eq!(site.visit(&location).await, expected, "{link}");
                    followed += 1;
                }
            }
        }
        assert!(followed > 250 && refused > 50, "{followed} followed, {refused} refused");
    }
}

#[tokio::test]
async fn url_for_and_url_of_make_links_as_faithful() {
    let mut random = Rng::with_seed(16);
    for site in Site::all() {
        for _ in 0..100 {
            let [(_, sent, is_possible), ..] = cases(&mut random);
            let (a, b, q) = (&sent[1], &sent[2], &sent[3]);
            let page = site.post("/page").json(json!({ "a": a, "b": b, "q": q, "list": sent[4] }));
            let whole = site.post("/whole").json([a, b, q]);
            for (call, expected) in [(page, &sent), (whole, &json!(["plain", a, b, q, []]))] {
                let reply = call.await;
                reply.assert_status(if is_possible { 200 } else { 500 });
                if is_possible {
                    assert_eq!(site.visit(reply.text()).await, *expected);
                }
            }
        }
    }
}
