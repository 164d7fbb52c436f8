//! Handlers that `macro_rules!` writes, from every kind of fragment.

use axum_mvc::prelude::*;

use super::{assert_needs, client, token};

macro_rules! resource {
    ($visibility:vis $name:ident at $prefix:literal, $id:ty, $output:ty, $right:expr, $verb:path) => {
        $visibility struct $name(&'static str);

        #[controller($prefix)]
        #[secured($right)]
        impl $name {
            #[request_mapping("/{id}", method = $verb)]
            #[pre_authorize(id != self.0.len().try_into().ok())]
            $visibility async fn show(&self, #[path_variable] id: $id) -> $output {
                id.map(|id| format!("{} {id}", self.0))
            }
        }
    };
}

const READ: &str = "read";

resource!(Notes at "/notes", Option<u8>, Option<String>, "read", GET);
resource!(pub(super) Tags at "/tags", Option<i64>, Option<String>, READ, Method::GET);

#[tokio::test]
async fn a_macro_may_write_whole_controllers() {
    let client = client(App::new().controller(Notes("note")).controller(Tags("tag")));
    let get = |path| client.get(path).bearer(&token(&["read"]));
    assert_eq!(get("/notes/1").await.ok(), "note 1");
    assert_eq!(get("/tags/-1").await.ok(), "tag -1");
    get("/notes/4").await.is(403);
    assert_needs(&client, "/tags/1", "read").await;
}

macro_rules! handler {
    ($(#[$attribute:meta])* $name:ident($(#[$source:meta] $pattern:ident: $ty:ty),*) $body:block) => {
        $(#[$attribute])*
        fn $name($(#[$source] $pattern: $ty),*) -> String $body
    };
}

handler! {
    #[pre_authorize(name == principal.name())]
    #[get_mapping("/greet/{name}")]
    greet(#[path_variable] name: &str, #[request_param(default = 1)] times: usize) {
        name.repeat(times)
    }
}

#[tokio::test]
async fn attributes_and_bodies_may_be_passed_through_a_macro() {
    let client = client(App::new().routes(routes![greet]));
    assert_eq!(client.get("/greet/ada?times=2").bearer(&token(&[])).await.ok(), "adaada");
    client.get("/greet/bob").bearer(&token(&[])).await.is(403);
}

macro_rules! options {
    ($path:expr, $status:expr, $name:expr, $default:expr, $max:expr, $pattern:pat, $test:expr, $network:expr) => {
        #[get_mapping($path)]
        #[response_status($status)]
        #[ip_restricted($network)]
        #[post_filter($test)]
        fn count(
            #[request_param($name, default = $default)]
            #[valid(range(max = $max))]
            end: i8,
            $pattern: Method,
        ) -> Vec<i8> {
            (-3..end).collect()
        }
    };
}

options!("/count", 202, "to", -1, 3, _, |number| *number != -3, "192.0.2.1");

#[tokio::test]
async fn options_may_be_expression_fragments() {
    let client = client(App::new().routes(routes![count]));
    let get = |path| client.get(path).bearer(&token(&[])).peer("192.0.2.1");
    assert_eq!(get("/count").await.is(202).text(), "[-2]");
    get("/count?to=4").await.refused(400, "at most 3");
    get("/count").peer("192.0.2.2").await.is(403);
}

macro_rules! secured_items {
    ($name:ident { $($method:item)* } $($function:item)*) => {
        struct $name;

        #[controller]
        #[secured("read")]
        impl $name {
            $($method)*
        }

        $(#[secured("write")] $function)*
    };
}

secured_items! {
    Wrapped {
        #[get_mapping("/first/{id}")]
        fn first(&self, #[path_variable] id: u8) -> u8 { id }

        #[cfg(test)]
        #[get_mapping("/second")]
        fn second() {}
    }

    #[get_mapping("/third")]
    fn third() {}
}

#[tokio::test]
async fn a_macro_may_put_rules_on_the_items_that_it_is_given() {
    let client = client(App::new().controller(Wrapped).routes(routes![third]));
    assert_needs(&client, "/first/1", "read").await;
    assert_needs(&client, "/second", "read").await;
    assert_needs(&client, "/third", "write").await;
}

macro_rules! derived {
    ($field:ident: $ty:ty, $status:expr) => {
        #[derive(Extract)]
        struct Query {
            #[request_param]
            $field: $ty,
        }

        #[derive(Debug, thiserror::Error, HttpError)]
        #[error("nothing was asked")]
        #[response_status($status)]
        struct Empty;
    };
}

derived!(term: Option<String>, 422);

macro_rules! app {
    ($($handler:path),*) => { App::new().routes(routes![$($handler),*]) };
}

#[tokio::test]
async fn derives_and_route_lists_work_in_a_macro() {
    #[get_mapping("/search")]
    fn search(query: Query) -> Result<String, Empty> {
        query.term.ok_or(Empty)
    }

    let client = client(app!(search));
    assert_eq!(client.get("/search?term=a").await.ok(), "a");
    client.get("/search").await.refused(422, "nothing was asked");
}
