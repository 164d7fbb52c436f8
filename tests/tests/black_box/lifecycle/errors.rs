//! What an error answers when no exception handler takes it.

use std::{error::Error, io};

use anyhow::Context;
use axum::{Extension, Json, extract::Path, response::Redirect};
use axum_mvc::prelude::*;
use axum_mvc_tests::Client;
use serde_json::{Value, json};

use super::support::{Journal, by_name};

#[derive(Debug, thiserror::Error, HttpError)]
enum Shop {
    #[error("sold out")]
    #[response_status(409)]
    SoldOut,
    #[error("secret supplier")]
    #[response_status(502)]
    Supplier,
    #[error(transparent)]
    #[response_status(transparent)]
    Denied(AccessDenied),
    #[error("secret disk")]
    Disk,
}

/// `HttpError` comes first.
impl IntoResponse for Shop {
    fn into_response(self) -> Response {
        StatusCode::IM_A_TEAPOT.into_response()
    }
}

#[derive(Debug, thiserror::Error)]
#[error("secret wrapper")]
struct Wrapper(#[source] AccessDenied);

/// `IntoResponse` comes before the chain.
#[derive(Debug, thiserror::Error)]
#[error("styled")]
struct Styled(#[source] AccessDenied);

impl IntoResponse for Styled {
    fn into_response(self) -> Response {
        (StatusCode::GONE, "my own way").into_response()
    }
}

struct Treacherous;

impl IntoResponse for Treacherous {
    fn into_response(self) -> Response {
        panic!("secret answer")
    }
}

struct Failures;

#[controller]
impl Failures {
    #[get_mapping("/shop/{which}")]
    fn shop(#[path_variable] which: u8) -> Result<(), Shop> {
        Err(match which {
            0 => Shop::SoldOut,
            1 => Shop::Supplier,
            2 => Shop::Denied(AccessDenied::new("members only")),
            _ => Shop::Disk,
        })
    }

    #[get_mapping("/boxed-shop")]
    fn boxed_shop() -> Result<(), Box<Shop>> {
        Err(Box::new(Shop::SoldOut))
    }

    #[get_mapping("/anyhow")]
    fn anyhow() -> anyhow::Result<()> {
        Self::shop(0).context("secret context")
    }

    #[get_mapping("/dynamic")]
    fn dynamic() -> Result<(), Box<dyn Error + Send + Sync>> {
        Ok(Self::shop(0)?)
    }

    #[get_mapping("/erased")]
    fn erased() -> Result<(), Exception> {
        Ok(Self::anyhow()?)
    }

    #[get_mapping("/kept")]
    fn kept() -> Result<(), Exception> {
        Self::shop(0).map_err(Exception::http)
    }

    #[get_mapping("/wrapper")]
    fn wrapper() -> Result<(), Wrapper> {
        Err(Wrapper(AccessDenied::new("not yours")))
    }

    #[get_mapping("/styled")]
    fn styled() -> Result<(), Styled> {
        Err(Styled(AccessDenied::new("not yours")))
    }

    #[get_mapping("/redirect")]
    fn redirect() -> Result<(), Redirect> {
        Err(Redirect::to("/elsewhere"))
    }

    #[get_mapping("/status")]
    fn status() -> Result<(), StatusCode> {
        Err(StatusCode::UNAUTHORIZED)
    }

    #[get_mapping("/io")]
    fn io() -> io::Result<()> {
        Err(io::Error::other("secret path\nforged line"))
    }

    #[get_mapping("/string")]
    fn string() -> Result<(), String> {
        Err("secret text".into())
    }

    #[get_mapping("/panic")]
    fn crash() {
        panic!("secret panic")
    }

    #[get_mapping("/treacherous")]
    fn treacherous() -> Result<(), Treacherous> {
        Err(Treacherous)
    }

    #[post_mapping("/axum/{id}")]
    fn extractors(_: Path<u8>, _: Json<Value>) {}

    #[get_mapping("/extension")]
    fn extension(_: Extension<u8>) {}
}

fn app() -> App {
    App::new().controller(Failures)
}

#[tokio::test]
async fn an_http_error_gives_its_status_and_for_a_4xx_its_message() {
    let client = Client::new(app());
    for uri in ["/shop/0", "/boxed-shop", "/kept"] {
        assert_eq!(client.get(uri).await.refused(409, "").json()["detail"], "sold out");
    }
    client.get("/shop/2").await.refused(403, "members only");
}

#[tokio::test]
async fn an_erased_http_error_counts_once_the_app_names_it() {
    let (unnamed, named) = (Client::new(app()), Client::new(app().error::<Shop>()));
    for uri in ["/anyhow", "/dynamic", "/erased"] {
        unnamed.get(uri).await.is(500);
        assert_eq!(named.get(uri).await.is(409).json()["detail"], "sold out");
    }
}

#[tokio::test]
async fn an_errors_own_response_comes_before_a_library_error_in_its_chain() {
    let client = Client::new(app());
    assert_eq!(client.get("/styled").await.is(410).text(), "my own way");
    assert_eq!(client.get("/wrapper").await.is(403).json()["detail"], "not yours");
    assert_eq!(client.get("/redirect").await.is(303).header("location"), "/elsewhere");
}

#[tokio::test]
async fn a_bare_401_gets_the_challenge() {
    let client = Client::new(app().authenticator(by_name()).unannotated(axum_mvc::Access::Public));
    assert_eq!(client.get("/status").await.is(401).header("www-authenticate"), "Bearer");
}

#[tokio::test]
async fn a_5xx_logs_its_cause_and_shows_none_of_it() {
    let (logs, _guard) = Journal::of_logs();
    let client = Client::new(app());
    for (uri, status, cause) in [
        ("/shop/1", 502, "secret supplier"),
        ("/shop/3", 500, "secret disk"),
        ("/anyhow", 500, "secret context: sold out"),
        ("/io", 500, r"secret path\nforged line"),
        ("/string", 500, "secret text"),
        ("/panic", 500, "secret panic"),
        ("/treacherous", 500, "secret answer"),
        ("/extension", 500, "Extension of type `u8`"),
    ] {
        let title = StatusCode::from_u16(status).unwrap().canonical_reason();
        assert_eq!(
            client.get(uri).await.refused(status, "").json(),
            json!({ "title": title, "status": status, "instance": uri })
        );
        let logged = logs.take();
        assert!(logged.contains("ERROR") && logged.matches(cause).count() == 1, "{uri}: {logged}");
    }
    client.get("/shop/0").await.is(409);
    assert_eq!(logs.take(), "");
}

#[tokio::test]
async fn the_rejections_of_axums_extractors_are_problems() {
    let client = Client::new(app());
    client.post("/axum/x").json(json!(1)).await.refused(400, "Cannot parse");
    client.post("/axum/1").await.refused(415, "application/json");
    client.post("/axum/1").typed("application/json", "{").await.refused(400, "line 1");
}

#[tokio::test]
async fn an_exception_answers_on_a_plain_router() {
    let denied =
        || async { Err::<(), _>(Exception::from(Wrapper(AccessDenied::new("not yours")))) };
    let client = Client(axum::Router::new().route("/", axum::routing::get(denied)));
    client.get("/").await.refused(403, "not yours");
}
