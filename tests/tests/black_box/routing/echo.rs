//! Mappings made at run time, whose handler tells which of them was chosen.

use axum::http::HeaderValue;
use axum_mvc::{
    __private::{Mapping, Spec},
    Controller,
    prelude::*,
};
use axum_mvc_tests::{Client, Reply};

struct Number(usize);

/// The mapping's number and its variables; in a header too, for HEAD.
#[get_mapping("/")]
fn echo(exchange: &mut Exchange) -> Result<Response, Exception> {
    let number = exchange.handler()?.meta::<Number>().unwrap().0;
    let variables = exchange.path_variables().map(|(name, value)| format!(" {name}={value}"));
    let text = format!("{number}{}", variables.collect::<String>());
    let header = HeaderValue::from_bytes(text.as_bytes())?;
    Ok(([("x-echo", header)], text).into_response())
}

/// A controller with this mapping, and a handler for each of those.
pub struct Echo(pub Mapping, pub Vec<Mapping>);

impl Controller for Echo {
    fn __describe(&self, spec: &mut Spec) {
        spec.mapping(&self.0);
        for (number, mapping) in self.1.iter().enumerate() {
            let handler = spec.member();
            __mapping_of_echo(handler);
            handler.mapping(mapping);
            handler.meta(Number(number));
        }
    }
}

pub fn path(pattern: &str) -> Mapping {
    Mapping { paths: vec![&*pattern.to_owned().leak()].leak(), ..Mapping::default() }
}

pub fn get(pattern: &str) -> Mapping {
    Mapping { methods: &["GET"], ..path(pattern) }
}

pub fn post(pattern: &str) -> Mapping {
    Mapping { methods: &["POST"], ..path(pattern) }
}

pub fn app(mappings: impl IntoIterator<Item = Mapping>) -> App {
    App::new().controller(Echo(Mapping::default(), mappings.into_iter().collect()))
}

pub fn client(mappings: impl IntoIterator<Item = Mapping>) -> Client {
    Client::new(app(mappings))
}

/// What the handler said, or else the status.
pub fn outcome(reply: &Reply) -> &str {
    let echo = reply.headers.get("x-echo");
    echo.map_or(reply.status.as_str(), |echo| str::from_utf8(echo.as_bytes()).unwrap())
}

/// Asserts the outcome of a GET for each path.
pub async fn expect(client: &Client, rows: &[(&str, &str)]) {
    for (path, expected) in rows {
        assert_eq!(outcome(&client.get(path).await), *expected, "GET {path}");
    }
}
