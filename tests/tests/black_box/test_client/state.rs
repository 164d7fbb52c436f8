//! Cookies and redirects.

use axum::http::{HeaderMap, Uri, header};
use axum_mvc::{prelude::*, testing::Client};

#[request_mapping("/**")]
fn any(
    #[request_param] cookie: Option<String>,
    #[request_param] to: Option<String>,
    #[request_param(default = 303)] status: u16,
    (method, uri, sent): (Method, Uri, HeaderMap),
    #[request_body] body: Option<String>,
) -> Response {
    let cookies: Vec<_> =
        sent.get_all(header::COOKIE).iter().flat_map(|line| line.to_str()).collect();
    let text =
        format!("{method} {} [{}] {}", uri.path(), cookies.join("; "), body.unwrap_or_default());
    let status = StatusCode::from_u16(if to.is_some() { status } else { 200 }).unwrap();
    let location = to.map(|to| [(header::LOCATION, to)]);
    (status, cookie.map(|line| [(header::SET_COOKIE, line)]), location, text).into_response()
}

#[get_mapping("/loop")]
fn endless() -> LocalRedirect {
    LocalRedirect::to("/loop")
}

fn client() -> Client {
    Client::new(App::new().routes(routes![any, endless])).unwrap()
}

async fn set(client: &Client, url: &str, line: &str) {
    client.post(url).form([("cookie", line)]).await.assert_status(200);
}

async fn sent(client: &Client, url: &str) -> String {
    client.get(url).await.text().split(['[', ']']).nth(1).unwrap().to_owned()
}

#[tokio::test]
async fn cookies_are_kept_replaced_and_removed() {
    let client = client();
    set(&client, "/", "a=1; Secure; HttpOnly").await;
    set(&client, "/", "b=2; Max-Age=600").await;
    set(&client.clone(), "/", "a=3").await;
    assert_eq!(sent(&client, "/x").await, "b=2; a=3");
    assert_eq!(client.cookie("a").as_deref(), Some("3"));
    client.get("/").header("cookie", "a=mine").await.assert_contains("[a=mine; b=2; a=3]");
    set(&client, "/", "a=; Max-Age=0").await;
    set(&client, "/", "b=; Expires=Thu, 01 Jan 1970 00:00:00 GMT").await;
    assert_eq!((&*sent(&client, "/").await, client.cookie("a")), ("", None));
}

#[tokio::test]
async fn a_cookie_may_have_letters_beyond_ascii() {
    #[get_mapping("/")]
    fn city(#[cookie_value] city: Option<String>) -> (HeaderMap, String) {
        let line = "city=Köln".as_bytes().try_into().unwrap();
        (HeaderMap::from_iter([(header::SET_COOKIE, line)]), city.unwrap_or_default())
    }

    let client = Client::new(App::new().routes(routes![city])).unwrap();
    assert_eq!(client.get("/").await.text(), "");
    assert_eq!(client.get("/").await.text(), "Köln");
}

#[tokio::test]
async fn a_cookie_goes_only_to_its_path_and_host() {
    let client = client();
    set(&client, "/", "a=root").await;
    set(&client, "/shop/cart", "a=shop").await;
    assert_eq!(sent(&client, "/shop/x").await, "a=shop; a=root");
    assert_eq!(sent(&client, "/shopping").await, "a=root");
    set(&client, "http://a.example.com/", "own=1").await;
    set(&client, "http://a.example.com/", "all=1; Domain=example.com").await;
    set(&client, "http://a.example.com/", "foreign=1; Domain=localhost").await;
    assert_eq!(sent(&client, "http://b.example.com/").await, "all=1");
    assert_eq!(sent(&client, "http://badexample.com/").await, "");
    assert_eq!(sent(&client, "/").await, "a=root");
}

#[tokio::test]
async fn redirects_are_followed_only_when_asked() {
    let client = client();
    let post = |query: &str| client.post(format!("/a/b?{query}")).body("text/plain", "hi");
    post("to=/c").await.assert_status(303).assert_redirect("/c");
    for (query, expected) in [
        ("to=/c%23top", "GET /c [] "),
        ("to=c&status=302", "GET /a/c [] "),
        ("to=../c/.&status=307", "POST /c/ [] hi"),
        ("to=?x&status=308", "POST /a/b [] hi"),
        ("to=https://localhost/c", "GET /c [] "),
        ("to=/c?to=/d&cookie=k=1;Path=/", "GET /d [k=1] "),
    ] {
        assert_eq!(post(query).follow_redirects().await.assert_status(200).text(), expected);
    }
    assert_eq!(post("to=/c?x=1").follow_redirects().await.uri(), "/c?x=1");
    for elsewhere in ["https://example.com/", "//example.com/", "mailto:a@example.com"] {
        post(&format!("to={elsewhere}")).follow_redirects().await.assert_redirect(elsewhere);
    }
}

#[tokio::test]
#[should_panic(expected = "more than 10 redirects")]
async fn a_loop_of_redirects_fails() {
    client().get("/loop").follow_redirects().await;
}
