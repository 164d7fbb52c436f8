//! Sessions beside other requests, other callers and other sites.

mod caches;
mod cookies;
mod cross_site;
mod guests;
mod logs;
mod overlap;
mod owners;
mod released;
mod settings;
mod sqlite;
mod table;

use axum_mvc::{Flash, Identity, Login, Session, SessionAuth, Sessions, prelude::*};
use axum_mvc_tests::{Client, Reply};
use table::Table;

use crate::lifecycle::support::{Browser, Journal, by_name};

struct Shop;

#[controller]
#[permit_all]
impl Shop {
    #[post_mapping("/login")]
    async fn log_in(login: Login, #[request_param] name: &str) -> Result<(), Exception> {
        login.sign_in(&Identity::new(name)).await
    }

    #[post_mapping("/logout")]
    async fn log_out(login: Login) -> Result<(), Exception> {
        login.sign_out().await
    }

    #[get_mapping("/me")]
    fn me(#[auth_user] user: &Identity) -> String {
        user.name().to_owned()
    }

    #[post_mapping("/cart/{item}")]
    async fn put(session: Session, #[path_variable] item: &str) -> Result<(), Exception> {
        Ok(session.insert("cart", item).await?)
    }

    #[request_mapping("/cart", method = [GET, POST])]
    fn cart(#[session_attribute] cart: Option<String>) -> String {
        cart.unwrap_or_default()
    }

    #[post_mapping("/save")]
    fn save() -> (Flash, LocalRedirect) {
        (Flash::new().with("notice", "saved"), LocalRedirect::to("/notice"))
    }

    #[get_mapping("/notice")]
    fn notice(flash: Flash) -> String {
        flash.get("notice").unwrap_or_default()
    }
}

/// A caller comes with a bearer token, or else with a session.
fn shop(sessions: Sessions) -> App {
    let app = App::new().controller(Shop).sessions(sessions);
    app.authenticator(by_name()).authenticator(SessionAuth::<Identity>::new())
}

async fn logged_in(app: App) -> Browser {
    let mut browser = Browser::new(&Client::new(app));
    browser.post("/login?name=ann").await.is(200);
    browser
}

#[track_caller]
fn sets_no_cookie(reply: &Reply) -> &Reply {
    assert_eq!(reply.header("set-cookie"), "", "{reply:?}");
    reply
}
