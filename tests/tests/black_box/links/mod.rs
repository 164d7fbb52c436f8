//! Links to handlers, in code and in templates.

mod answers;
mod paths;
mod property;
mod signatures;
mod templates;
mod values;

use axum::Router;
use axum_mvc::{App, Link, testing::Client};

fn client(app: App) -> Client {
    Client::new(app).unwrap()
}

fn nested(prefix: &str, app: App) -> Client {
    Router::new().nest(prefix, app.build().unwrap()).into()
}

/// Asserts that the link is broken, and gives its error.
#[track_caller]
fn broken(link: Link) -> String {
    assert!(link.starts_with("about:invalid#"), "{link}");
    link.check().unwrap_err().to_string()
}
