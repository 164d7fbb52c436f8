//! Streams and upgrades pass every stage unbuffered. Each test sends the next piece only once the
//! last has arrived, so buffering anywhere would stop it.

use std::{
    convert::Infallible,
    sync::{Arc, Mutex},
};

use axum::{
    body::Body,
    extract::{Request, WebSocketUpgrade, ws},
    response::sse::{Event, Sse},
};
use axum_mvc::{Identity, Session, Sessions, prelude::*};
use axum_mvc_tests::{Server, http};
use futures_util::{SinkExt, Stream, StreamExt, stream};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
    sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel},
};
use tokio_tungstenite::tungstenite::{self, Message, client::IntoClientRequest};
use tower::limit::ConcurrencyLimitLayer;
use tower_http::cors::CorsLayer;

use super::support::{Journal, by_name, soon};

struct Live(Arc<Mutex<Option<UnboundedReceiver<&'static str>>>>);

#[controller]
#[secured]
#[layer(ConcurrencyLimitLayer::new(4))]
#[cross_origin(CorsLayer::permissive())]
impl Live {
    fn pieces(&self) -> impl Stream<Item = &'static str> + use<> {
        let mut receiver = self.0.lock().unwrap().take().unwrap();
        stream::poll_fn(move |context| receiver.poll_recv(context))
    }

    #[model_attribute(scope = session)]
    fn visits() -> u8 {
        1
    }

    #[get_mapping("/stream")]
    fn stream(&self, _session: Session) -> Body {
        Body::from_stream(self.pieces().map(Ok::<_, Infallible>))
    }

    #[get_mapping("/forward")]
    fn forward() -> Forward {
        Forward::to("/stream")
    }

    #[get_mapping("/error")]
    fn error(&self) -> Result<(), Response> {
        let body = Body::from_stream(self.pieces().map(Ok::<_, Infallible>));
        Err((StatusCode::CONFLICT, [("content-type", "text/plain")], body).into_response())
    }

    #[get_mapping("/events", produces = "text/event-stream")]
    fn events(&self) -> Sse<impl Stream<Item = Result<Event, Infallible>> + use<>> {
        Sse::new(self.pieces().map(|piece| Ok(Event::default().data(piece))))
    }

    #[post_mapping("/echo")]
    fn echo(request: Request) -> Body {
        request.into_body()
    }

    #[get_mapping("/socket")]
    fn socket(upgrade: WebSocketUpgrade, #[auth_user] user: Identity) -> Response {
        upgrade.on_upgrade(|mut socket| async move {
            while let Some(Ok(ws::Message::Text(text))) = socket.recv().await {
                socket.send(format!("{}: {text}", user.name()).into()).await.unwrap();
            }
        })
    }
}

async fn start() -> (Server, UnboundedSender<&'static str>, Journal) {
    let ((sender, receiver), journal) = (unbounded_channel(), Journal::default());
    let app = App::new()
        .controller(Live(Arc::new(Mutex::new(Some(receiver)))))
        .authenticator(by_name())
        .sessions(Sessions::in_memory())
        .interceptor(journal.probe("early").scoped().early())
        .interceptor(journal.probe("A"));
    (Server::start(app).await, sender, journal)
}

#[tokio::test]
async fn a_streamed_body_arrives_piece_by_piece_after_completion() {
    for (path, status, before, after) in [
        ("/stream", 200, "", ""),
        ("/forward", 200, "", ""),
        ("/error", 409, "", ""),
        ("/events", 200, "data: ", "\n\n"),
    ] {
        let (server, sender, journal) = start().await;
        let request = http().build().unwrap().get(server.url(path)).bearer_auth("ann");
        let mut response = soon(request.send()).await.unwrap();
        assert_eq!(response.status(), status);
        assert!(response.headers().contains_key("set-cookie"));
        assert!(journal.take().contains(&format!("after early {status}")));
        for piece in ["one", "two"] {
            sender.send(piece).unwrap();
            assert_eq!(
                soon(response.chunk()).await.unwrap().unwrap(),
                format!("{before}{piece}{after}")
            );
        }
        drop(sender);
        assert_eq!(soon(response.chunk()).await.unwrap(), None);
        assert_eq!(journal.take(), "");
    }
}

#[tokio::test]
async fn a_requests_body_reaches_the_handler_piece_by_piece() {
    let (server, ..) = start().await;
    let mut socket = TcpStream::connect(server.address).await.unwrap();
    let head = "POST /echo HTTP/1.1\r\nhost: test\r\nauthorization: Bearer ann\r\ntransfer-encoding: chunked\r\n\r\n";
    socket.write_all(head.as_bytes()).await.unwrap();
    for chunk in ["3\r\none\r\n", "3\r\ntwo\r\n"] {
        socket.write_all(chunk.as_bytes()).await.unwrap();
        let mut received = Vec::new();
        while !received.ends_with(chunk.as_bytes()) {
            assert_ne!(soon(socket.read_buf(&mut received)).await.unwrap(), 0);
        }
    }
}

#[tokio::test]
async fn a_websocket_is_upgraded_after_the_access_check() {
    let (server, _, journal) = start().await;
    let mut request = format!("ws://{}/socket", server.address).into_client_request().unwrap();
    let refusal = tokio_tungstenite::connect_async(request.clone()).await.unwrap_err();
    assert!(matches!(refusal, tungstenite::Error::Http(response) if response.status() == 401));
    request.headers_mut().insert("authorization", "Bearer ann".parse().unwrap());
    let (mut socket, _) = soon(tokio_tungstenite::connect_async(request)).await.unwrap();
    assert!(journal.take().ends_with("after A 101, after early 101"));
    for text in ["one", "two"] {
        socket.send(Message::text(text)).await.unwrap();
        assert_eq!(
            soon(socket.next()).await.unwrap().unwrap(),
            Message::text(format!("ann: {text}"))
        );
    }
}
