use axum_mvc::{link_to, prelude::*};

use super::{broken, client};

struct Shop;

#[controller("/shops/{shop}")]
impl Shop {
    #[get_mapping("/items/{id:\\d+}")]
    fn item(#[path_variable] id: String) -> String {
        id
    }

    #[get_mapping(["/orders", "/orders/{year}", "/orders/{year}/{month}", "/old/{year}"])]
    fn orders(#[path_variable] year: Option<u16>, #[path_variable] month: Option<u8>) -> String {
        format!("{year:?} {month:?}")
    }

    #[get_mapping("/{name}.{kind}")]
    fn file(#[path_variable] name: String, #[path_variable] kind: String) -> String {
        format!("{name} {kind}")
    }
}

#[get_mapping("/box/{*rest}")]
fn tree(#[path_variable] rest: String) -> String {
    rest
}

#[get_mapping("/{*rest}/edit")]
fn edit(#[path_variable] rest: String) -> String {
    rest
}

#[get_mapping(["/*/any", "/docs/**"])]
fn docs() {}

#[get_mapping("/a b/@me/ü/x:y;z&=+,|[1]^'%/{file-name}")]
fn odd(#[path_variable("file-name")] name: String) -> String {
    name
}

#[get_mapping("/cars/{make}/{model}")]
fn cars(
    #[matrix_variable(of = "make")] country: Option<String>,
    #[matrix_variable] colours: Vec<String>,
    #[path_variable] model: String,
) -> String {
    format!("{country:?} {colours:?} {model}")
}

#[get_mapping("/notes", params = ["action=edit", "draft", "!locked", "kind!=old"])]
fn draft(#[request_param] action: String, #[request_param] kind: Option<String>) -> String {
    format!("{action} {kind:?}")
}

#[get_mapping("/home", host = "{tenant}.example.com")]
fn home(#[path_variable] tenant: String) -> String {
    tenant
}

#[test]
fn a_variable_that_the_handler_does_not_take_is_text() {
    assert_eq!(link_to!(Shop::item(shop = "a/b", id = "7")), "/shops/a%2Fb/items/7");
}

#[test]
fn of_several_paths_the_first_that_the_names_fill_is_taken() {
    assert_eq!(link_to!(Shop::orders(shop = "s")), "/shops/s/orders");
    assert_eq!(link_to!(Shop::orders(shop = "s", year = 2024)), "/shops/s/orders/2024");
    assert_eq!(
        link_to!(Shop::orders(month = 2, year = 2024, shop = "s")),
        "/shops/s/orders/2024/2"
    );
    let no_year: Option<u16> = None;
    assert_eq!(link_to!(Shop::orders(shop = "s", year = no_year)), "/shops/s/orders");
    let error = broken(link_to!(Shop::orders(shop = "s", year = no_year, month = 2)));
    assert_eq!(error, "a link to `Shop::orders` cannot be made: `year` has no value");
}

#[tokio::test]
async fn a_wildcard_is_left_empty_where_it_can_be() {
    assert_eq!(link_to!(docs), "/docs");
    client(App::new().routes(routes![docs])).get(link_to!(docs)).await.assert_status(200);
}

#[test]
fn no_value_adds_removes_or_climbs_a_segment() {
    for (shop, cause) in [("", "is empty"), (".", "would make a segment"), ("..", "would make a")] {
        assert!(broken(link_to!(Shop::item(shop, id = "7"))).contains(&format!("`shop` {cause}")));
    }
    assert_eq!(link_to!(Shop::item(shop = "%2e%2e", id = "7")), "/shops/%252e%252e/items/7");
    assert_eq!(link_to!(Shop::item(shop = "\\?#;", id = "7")), "/shops/%5C%3F%23%3B/items/7");
    assert!(broken(link_to!(Shop::file(shop = "s", name = "", kind = ""))).contains("`.` or `..`"));
}

#[test]
fn a_value_that_matching_would_not_give_back_is_an_error() {
    let error = broken(link_to!(Shop::item(shop = "s", id = "x")));
    assert!(error.contains("`id` does not match its regex"), "{error}");
    assert_eq!(link_to!(Shop::file(shop = "s", name = "a.tar", kind = "gz")), "/shops/s/a.tar.gz");
    let error = broken(link_to!(Shop::file(shop = "s", name = "a", kind = "tar.gz")));
    assert!(error.contains("`kind` would be read from the path as another value"), "{error}");
    let error = broken(link_to!(Shop::item(shop = "s".repeat(70_000), id = "7")));
    assert!(error.contains("`shop` makes it longer than a URL can be"), "{error}");
}

#[tokio::test]
async fn the_rest_of_a_path_keeps_its_slashes() {
    let client = client(App::new().routes(routes![tree, edit]));
    for (rest, path) in [("", "/box"), ("/", "/box/"), ("/a/b c/", "/box/a/b%20c/")] {
        assert_eq!(link_to!(tree(rest)), path);
        assert_eq!(client.get(path).await.text(), rest);
    }
    for rest in ["a", "/a/../b", "/a//b", "/."] {
        assert!(broken(link_to!(tree(rest))).contains("`rest`"));
    }
    assert_eq!(client.get(link_to!(edit(rest = "/a/b"))).await.text(), "/a/b");
    assert!(broken(link_to!(edit(rest = "//example.com"))).contains("empty segment"));
    assert!(broken(link_to!(edit(rest = "/"))).contains("empty segment"));
}

#[tokio::test]
async fn a_literal_is_written_so_that_it_matches() {
    let client = client(App::new().routes(routes![odd]));
    assert_eq!(client.get(link_to!(odd("file-name" = "x"))).await.assert_status(200).text(), "x");
}

#[tokio::test]
async fn a_matrix_variable_stands_in_its_segment() {
    let link = link_to!(cars(make = "vw", model = "a;b", country = "de", colours = ["x,y", "z"]));
    assert_eq!(link, "/cars/vw;country=de/a%3Bb;colours=x%2Cy;colours=z");
    let reply = client(App::new().routes(routes![cars])).get(link).await;
    assert_eq!(reply.text(), r#"Some("de") ["x,y", "z"] a;b"#);
}

#[tokio::test]
async fn a_link_meets_the_conditions_on_parameters() {
    let link = link_to!(draft(kind = "new"));
    assert_eq!(link, "/notes?kind=new&action=edit&draft");
    assert_eq!(
        client(App::new().routes(routes![draft])).get(&link).await.text(),
        r#"edit Some("new")"#
    );
    assert_eq!(link.query("draft", 2), "/notes?kind=new&action=edit&draft=2");
    assert!(broken(link_to!(draft(kind = "old"))).contains("`kind` does not meet the condition"));
    assert!(broken(link_to!(draft(action = "drop"))).contains("`action=edit`"));
}

#[tokio::test]
async fn a_link_stays_on_the_host() {
    let call = client(App::new().routes(routes![home])).get(link_to!(home()));
    assert_eq!(call.header("host", "acme.example.com").await.text(), "acme");
}
