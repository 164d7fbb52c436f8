//! The expansion, in all the places and spellings that Rust allows.

#![deny(clippy::pedantic)]

mod attributes;
mod conditional;
mod declarative;
mod guards;
mod names;
mod shared;
mod signatures;

use axum_mvc::{Access, prelude::*};
use axum_mvc_tests::Client;

fn jwt() -> Jwt {
    Jwt::hs256([7; 32]).unwrap()
}

/// A token of `ada`'s.
fn token(permissions: &[&str]) -> String {
    jwt().issue(&Claims::new("ada").permissions(permissions.iter().copied())).unwrap()
}

/// Unannotated routes are open here, so that an access attribute that was lost shows as a 200.
fn client(app: App) -> Client {
    Client::new(app.authenticator(jwt()).unannotated(Access::Public))
}

/// Asserts that a GET of this path needs this permission.
async fn assert_needs(client: &Client, path: &str, permission: &str) {
    assert_eq!(client.get(path).await.status, 401, "{path}");
    assert_eq!(client.get(path).bearer(&token(&["other"])).await.status, 403, "{path}");
    assert_eq!(client.get(path).bearer(&token(&[permission])).await.status, 200, "{path}");
}
