use std::collections::{BTreeMap, HashSet};

use axum::extract::Query;
use axum_mvc::{link_to, prelude::*};
use jiff::civil::{Date, DateTime, date};
use serde::{Deserialize, Serialize};

use super::{broken, client};

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Sort {
    NewestFirst,
    Near { x: i8 },
}

#[derive(Debug, Serialize, Deserialize)]
struct Row {
    name: String,
    sizes: Vec<u8>,
}

#[get_mapping("/search")]
fn search(
    #[request_param] q: Option<&str>,
    #[request_param("pageSize", default = 20)] size: u32,
    #[request_param] sort: Option<Sort>,
    #[request_param] tags: Vec<String>,
    #[request_param] r#type: bool,
    #[request_param] ratio: Option<f32>,
) -> String {
    format!("{q:?} {size} {sort:?} {tags:?} {type} {ratio:?}")
}

#[get_mapping("/nested/{ids}")]
fn nested(
    #[path_variable] ids: Vec<u32>,
    #[request_param] rows: Vec<Row>,
    #[request_param] map: BTreeMap<String, u8>,
    #[request_param(split = ",")] words: Vec<String>,
    #[request_param] set: HashSet<u8>,
) -> String {
    format!("{ids:?} {rows:?} {map:?} {words:?} {}", set.len())
}

#[get_mapping("/days/{day}/{code}")]
fn day(
    #[path_variable(format = "%d.%m.%Y")] day: Date,
    #[path_variable(with = |text| u32::from_str_radix(text, 16))] code: u32,
    #[request_param(format = "%Y%m%d %H")] at: Option<DateTime>,
    #[request_param(format = "%d/%m/%Y")] also: Vec<chrono::NaiveDate>,
) -> String {
    format!("{day} {code} {at:?} {also:?}")
}

#[get_mapping("/greet")]
fn greet(#[request_param] name: String, #[request_param(default = "en")] language: String) {
    drop((name, language));
}

#[post_mapping("/greet")]
fn save(#[request_param] _name: String) {}

#[derive(Extract)]
struct Paging {
    #[request_param]
    page: u32,
}

#[get_mapping("/hidden")]
fn hidden(
    paging: Paging,
    #[request_param(flatten)] row: Row,
    Query(all): Query<BTreeMap<String, String>>,
) -> String {
    format!("{} {row:?} {}", paging.page, all["a b"])
}

async fn followed(link: axum_mvc::Link) -> String {
    let client = client(App::new().routes(routes![search, nested, day, greet, save, hidden]));
    client.get(link).await.assert_status(200).text().to_owned()
}

#[tokio::test]
async fn values_go_by_their_names_in_the_url() {
    assert_eq!(link_to!(search()), "/search");
    let link = link_to!(search(q = "a&b +", pageSize = 5, sort = Sort::NewestFirst, type = true));
    assert_eq!(link, "/search?q=a%26b%20%2B&pageSize=5&sort=newest-first&type=true");
    assert_eq!(followed(link).await, r#"Some("a&b +") 5 Some(NewestFirst) [] true None"#);
    let link = link_to!(search(sort = Sort::Near { x: -1 }, ratio = 0.1));
    assert_eq!(followed(link).await, "None 20 Some(Near { x: -1 }) [] false Some(0.1)");
}

#[test]
fn a_value_is_borrowed_in_any_usual_form() {
    let (q, maybe) = (String::from("x"), Some(String::from("x")));
    let links = [
        link_to!(search(q)),
        link_to!(search(q = &q)),
        link_to!(search(q = &&q)),
        link_to!(search(q = q.as_str())),
        link_to!(search(q = maybe)),
        link_to!(search(q = &maybe)),
        link_to!(search(q = maybe.as_ref())),
        link_to!(search(q = maybe.as_deref(), sort = None,)),
    ];
    assert_eq!(links.map(String::from), ["/search?q=x"; 8]);
    let tags = vec![q];
    let links = [
        link_to!(search(tags)),
        link_to!(search(tags = &tags[..])),
        link_to!(search(tags = ["x"])),
        link_to!(search(tags = vec!["x"])),
    ];
    assert_eq!(links.map(String::from), ["/search?tags=x"; 4]);
    assert_eq!(link_to!(search(q = link_to!(search(q = "x")))), "/search?q=%2Fsearch%3Fq%3Dx");
    assert_eq!(link_to!(search(q = &link_to!(search()))), "/search?q=%2Fsearch");
}

#[tokio::test]
async fn a_parameter_takes_the_value_inside_its_result_box_or_cow() {
    #[get_mapping("/wrapped")]
    fn wrapped(
        #[request_param] n: Result<u8, BindErrors>,
        #[request_param] boxed: Option<Box<str>>,
        #[request_param] cow: Option<std::borrow::Cow<'_, str>>,
    ) -> String {
        format!("{:?} {boxed:?} {cow:?}", n.ok())
    }

    let client = client(App::new().routes(routes![wrapped]));
    let reply = client.get(link_to!(wrapped(n = 1, boxed = "a", cow = "b"))).await;
    assert_eq!(reply.text(), r#"Some(1) Some("a") Some("b")"#);
    assert_eq!(link_to!(wrapped()), "/wrapped");
}

#[test]
fn what_a_form_sends_is_left_out() {
    assert_eq!(link_to!(save()), "/greet");
    assert_eq!(link_to!(save(name = "x")), "/greet?name=x");
    assert_eq!(link_to!(greet(name = _)), "/greet");
}

#[tokio::test]
async fn lists_structs_and_maps_come_back() {
    let rows = vec![Row { name: "a".into(), sizes: vec![1, 2] }];
    let map = BTreeMap::from([("a.b".to_owned(), 1), ("c]".to_owned(), 2)]);
    let set: HashSet<u8> = (0..20).collect();
    assert_eq!(
        followed(link_to!(nested(ids = [4, 7], rows, map, words = ["a,b", " c"], set))).await,
        r#"[4, 7] [Row { name: "a", sizes: [1, 2] }] {"a.b": 1, "c]": 2} ["a,b", " c"] 20"#
    );
    assert!(followed(link_to!(search(tags = [""]))).await.contains(r#"[""]"#));
}

#[tokio::test]
async fn a_format_is_kept_and_a_parser_takes_text() {
    let (at, also) = (date(2024, 2, 3).at(9, 0, 0, 0), ["2024-02-04".parse().unwrap()]);
    let link = link_to!(day(day = date(2024, 2, 3), code = "ff", at, also));
    assert_eq!(link, "/days/03.02.2024/ff?at=20240203%2009&also=04%2F02%2F2024");
    assert_eq!(followed(link).await, "2024-02-03 255 Some(2024-02-03T09:00:00) [2024-02-04]");
    let late = date(2024, 2, 3).at(9, 30, 0, 0);
    assert!(
        broken(link_to!(day(day = late.date(), code = "1", at = late))).contains("`at` would not")
    );
}

#[test]
fn a_value_that_would_bind_as_another_is_an_error() {
    assert_eq!(link_to!(greet(name = "")), "/greet?name=");
    assert!(broken(link_to!(greet(name = "", language = ""))).contains("`language` is empty"));
    assert!(broken(link_to!(search(q = ""))).contains("`q` is empty"));
    assert!(broken(link_to!(search(ratio = f32::NAN))).contains("`ratio` would not reach"));
    assert!(broken(link_to!(search(q = link_to!(search(q = ""))))).contains("`q` is empty"));
}

#[tokio::test]
async fn names_that_the_macro_cannot_see_go_through_query() {
    let link = link_to!(hidden()).query("page", 2).query("name", "ü").query("sizes", [1, 2]);
    let link = link.query("none", None::<u8>).query("a b", "=");
    assert_eq!(link, "/hidden?page=2&name=%C3%BC&sizes=1&sizes=2&a%20b=%3D");
    assert_eq!(followed(link).await, r#"2 Row { name: "ü", sizes: [1, 2] } ="#);
    let row = Row { name: "a".into(), sizes: vec![1] };
    assert_eq!(link_to!(hidden()).query("", row), "/hidden?name=a&sizes=1");
    assert!(broken(link_to!(search(q = "")).query("page", 2)).contains("`q`"));
    let keyed_by_pairs = BTreeMap::from([((1, 2), 3)]);
    assert!(broken(link_to!(search()).query("map", keyed_by_pairs)).contains("`map` cannot be"));
}
