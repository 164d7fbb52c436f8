//! The ready-made interceptors, the probes and the request's exported span.

mod conditional;
mod health;
mod logs;
mod metrics;
mod rate_limits;
mod request_ids;
mod security_headers;
mod shared_limits;
mod traces;

use axum_mvc::{Access, TrailingSlash, prelude::*, tower_http::cors::CorsLayer};
use axum_mvc_tests::{Call, Client};

use crate::lifecycle::support::by_name;

struct Notes;

#[controller("/notes")]
impl Notes {
    #[get_mapping("/{id}")]
    fn show(#[path_variable] id: u8) -> Result<String, Exception> {
        match id {
            0 => Err("the disk is full".into()),
            13 => panic!("unlucky"),
            _ => Ok(format!("note {id}")),
        }
    }

    #[get_mapping("/latest")]
    fn latest() -> Forward {
        Forward::to("/notes/7")
    }

    #[get_mapping("/secret")]
    #[secured]
    fn secret() {}

    #[get_mapping("/slow")]
    async fn slow() {
        std::future::pending().await
    }
}

fn site() -> App {
    App::new()
        .controller(Notes)
        .authenticator(by_name())
        .unannotated(Access::Public)
        .cross_origin(CorsLayer::permissive())
        .trailing_slash(TrailingSlash::Redirect)
}

/// A request for each way in which one can end, with its status.
fn every_ending(client: &Client) -> Vec<(Call, u16)> {
    let preflight = client
        .request("OPTIONS", "/notes/7")
        .header("origin", "https://elsewhere.example")
        .header("access-control-request-method", "GET");
    vec![
        (client.get("/notes/7"), 200),
        (client.get("/notes/latest"), 200),
        (preflight, 200),
        (client.get("/notes/7/"), 308),
        (client.get("/notes/x"), 400),
        (client.get("/notes/secret"), 401),
        (client.get("/nowhere"), 404),
        (client.post("/notes/7"), 405),
        (client.get("/notes/0"), 500),
        (client.get("/notes/13"), 500),
    ]
}

/// Sends a request, and leaves before its answer.
async fn abandon(call: Call) {
    let mut answer = call.into_future();
    assert!(futures_util::FutureExt::now_or_never(&mut answer).is_none());
}
