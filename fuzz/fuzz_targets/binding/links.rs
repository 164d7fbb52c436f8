//! A link is broken, or following it gives the handler the values that it was made from.

use std::{collections::BTreeMap, sync::LazyLock};

use axum::{Router, http::Request};
use axum_mvc::{link_to, prelude::*};
use axum_mvc_fuzz::{is_local, lines, send};

#[get_mapping("/a/{v}/{name}.{extension}")]
fn segments(
    #[path_variable] v: String,
    #[path_variable] name: String,
    #[matrix_variable(of = "v")] m: Vec<String>,
) -> String {
    format!("{:?}", (v, name, m))
}

#[get_mapping("/b/{*rest}")]
fn rest(#[path_variable] rest: String) -> String {
    rest
}

#[get_mapping("/c")]
fn query(
    #[request_param(split = "|")] l: Vec<String>,
    #[request_param] m: BTreeMap<String, String>,
) -> String {
    format!("{:?}", (l, m))
}

static ROUTER: LazyLock<Router> =
    LazyLock::new(|| App::new().routes(routes![segments, rest, query]).build().unwrap());

pub fn check(input: &[u8]) {
    let [a, b] = lines(input).map(|line| String::from_utf8_lossy(line).into_owned());
    // A link does not know the limit on the depth of a name.
    if a.matches(['.', '[']).count() > 30 {
        return;
    }
    let (list, map) = (vec![b.clone(), a.clone()], BTreeMap::from([(a.clone(), b.clone())]));
    let path = format!("/{a}");
    let links = [
        (
            link_to!(segments(v = a, name = b, extension = "x", m = list)),
            format!("{:?}", (&a, &b, &list)),
        ),
        (link_to!(rest(rest = path)), path.clone()),
        (link_to!(query(l = list, m = map)), format!("{:?}", (&list, &map))),
    ];
    for (link, values) in links {
        if link.check().is_err() {
            let is_word = |text: &String| text.parse::<u64>().is_ok() && !text.contains('+');
            assert!(!list.iter().all(is_word), "{link}");
            continue;
        }
        assert!(is_local(&link) && !link.contains(['#', '"', '<']) && !link.contains("/../"));
        assert_eq!(send(&ROUTER, Request::get(&*link), ()).unwrap().ok(), values, "{link}");
    }
}
