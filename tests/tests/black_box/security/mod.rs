//! Authentication and access rules.

mod acting;
mod addresses;
mod authenticators;
mod authority;
mod build_errors;
mod cross_site;
mod expressions;
mod jwks;
mod jwks_https;
mod jwks_outages;
mod jwt_claims;
mod jwt_keys;
mod jwt_kinds;
mod jwt_providers;
mod jwt_refusals;
mod model;
mod plain_axum;
mod provider;
mod redis_settings;
mod refusal_messages;
mod released;
mod revocation;
mod rules;
mod scenarios;
pub mod secrets;
#[cfg(feature = "services")]
mod services;
mod tokens;
mod url_rules;

use axum_mvc::{ApiKey, Identity, Token, prelude::*};
use axum_mvc_tests::Client;
use base64::{Engine, engine::general_purpose::STANDARD};

/// Takes a bearer token at its word: `name|permission,…|role,…`. The token `bad` is unknown, and
/// `down` fails as a back end would.
fn people() -> Token<Identity> {
    Token::new(|token: String| async move {
        let part = |index| token.split('|').nth(index).unwrap_or_default();
        match part(0) {
            "bad" => Ok(None),
            "down" => Err("the directory is down".into()),
            name => Ok(Some(
                Identity::new(name)
                    .permissions(part(1).split_terminator(','))
                    .roles(part(2).split_terminator(',')),
            )),
        }
    })
}

fn partners() -> ApiKey {
    ApiKey::new([
        ("payroll-key", Identity::new("payroll").permissions(["read", "export"])),
        ("canteen-key", Identity::new("canteen")),
    ])
}

fn basic(credentials: impl AsRef<[u8]>) -> String {
    format!("Basic {}", STANDARD.encode(credentials))
}

#[request_mapping("/me", method = [GET, POST, PUT, PATCH, DELETE])]
#[secured]
fn me(#[auth_user] caller: &Caller) -> String {
    caller.name().to_owned()
}

#[get_mapping("/greeting")]
#[permit_all]
fn greeting(#[auth_user] caller: Option<&Caller>) -> String {
    caller.map_or("guest", |caller| caller.name()).to_owned()
}

#[get_mapping("/health")]
#[permit_all]
fn health() {}

/// `/me` needs a caller, `/greeting` takes one if there is one, and `/health` asks for none.
fn app(authenticator: impl Authenticator) -> App {
    App::new().routes(routes![me, greeting, health]).authenticator(authenticator)
}

fn serve(authenticator: impl Authenticator) -> Client {
    Client::new(app(authenticator))
}
