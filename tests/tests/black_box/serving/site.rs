//! The application that the servers of these tests serve.

use std::{convert::Infallible, time::Duration};

use axum::{
    body::{Body, Bytes},
    extract::WebSocketUpgrade,
    response::sse::{Event, KeepAlive, Sse},
};
use axum_mvc::{Shutdown, prelude::*};
use futures_util::{StreamExt, stream};
use tokio::time::sleep;

pub const LARGE: usize = 4 << 20;
const SECRET: [u8; 32] = [7; 32];

struct Site;

#[controller]
#[permit_all(anonymous)]
impl Site {
    #[get_mapping("/hello")]
    fn hello() -> &'static str {
        "hello"
    }

    #[get_mapping("/where")]
    fn place(exchange: &mut Exchange) -> String {
        let client = exchange.client_ip().map_or("nobody".into(), |client| client.to_string());
        format!("{}{} for {client}", exchange.origin(), exchange.prefix())
    }

    #[get_mapping("/moved")]
    fn moved() -> LocalRedirect {
        LocalRedirect::to("/hello")
    }

    #[get_mapping("/slow/{seconds}")]
    async fn slow(#[path_variable] seconds: u64) -> &'static str {
        sleep(Duration::from_secs(seconds)).await;
        "finished"
    }

    #[get_mapping("/large")]
    fn large() -> Response {
        vec![b'x'; LARGE].into_response()
    }

    #[post_mapping("/large")]
    fn large_without_reading() -> Response {
        Self::large()
    }

    #[post_mapping("/text")]
    fn text(#[request_body] text: String) -> String {
        text.len().to_string()
    }

    #[post_mapping("/bytes")]
    fn bytes(bytes: Bytes) -> String {
        bytes.len().to_string()
    }

    #[post_mapping("/late")]
    async fn late(body: Body) -> Result<String, Exception> {
        sleep(Duration::from_secs(200)).await;
        Ok(axum::body::to_bytes(body, LARGE).await?.len().to_string())
    }

    #[post_mapping("/echo")]
    fn echo(body: Body) -> Response {
        body.into_response()
    }

    /// One event, and then only keep-alive comments at this interval.
    #[get_mapping("/quiet/{millis}")]
    fn quiet(#[path_variable] millis: u64) -> Response {
        let events = stream::iter([event("first")]).chain(stream::pending());
        let comments = KeepAlive::new().interval(Duration::from_millis(millis)).text("still here");
        Sse::new(events).keep_alive(comments).into_response()
    }

    /// Ten events a second.
    #[get_mapping("/busy/{count}")]
    fn busy(#[path_variable] count: usize) -> Response {
        let later = async |number: usize| {
            sleep(Duration::from_millis(100)).await;
            event(&number.to_string())
        };
        Sse::new(stream::iter(1..=count).then(later)).into_response()
    }

    #[get_mapping("/unfinished")]
    fn unfinished() -> Response {
        let chunks = stream::iter([Ok::<_, Infallible>("half")]).chain(stream::pending());
        Body::from_stream(chunks).into_response()
    }

    #[get_mapping("/poll")]
    async fn poll(shutdown: Shutdown) -> &'static str {
        shutdown.await;
        "ask again"
    }

    #[get_mapping("/stopping")]
    fn stopping(exchange: &mut Exchange) -> String {
        exchange.shutdown().has_begun().to_string()
    }

    #[get_mapping("/socket")]
    fn socket(upgrade: WebSocketUpgrade, mut shutdown: Shutdown) -> Response {
        upgrade.on_upgrade(async move |mut socket| {
            loop {
                tokio::select! {
                    Some(Ok(message)) = socket.recv() => socket.send(message).await.unwrap(),
                    () = &mut shutdown => break,
                }
            }
            sleep(Duration::from_millis(200)).await;
            let _ = socket.send("goodbye".into()).await;
        })
    }
}

#[post_mapping("/private")]
#[secured]
async fn private(body: Body) -> Result<String, Exception> {
    Ok(axum::body::to_bytes(body, usize::MAX).await?.len().to_string())
}

fn event(data: &str) -> Result<Event, Infallible> {
    Ok(Event::default().data(data))
}

pub fn site() -> App {
    App::new().controller(Site).routes(routes![private]).authenticator(Jwt::hs256(SECRET).unwrap())
}

pub fn token() -> String {
    Jwt::hs256(SECRET).unwrap().issue(&Claims::new("42")).unwrap()
}
