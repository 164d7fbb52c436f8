//! `App::serve`, on a socket.

use std::{net::SocketAddr, sync::Arc};

use axum::extract::ConnectInfo;
use axum_mvc::{BuildError, prelude::*};
use axum_mvc_tests::{Server, http};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::{TcpListener, TcpStream},
    sync::{Barrier, oneshot},
};

use super::echo::{app, get};

#[get_mapping("/peer")]
fn peer(ConnectInfo(address): ConnectInfo<SocketAddr>, exchange: &mut Exchange) -> String {
    format!("{address} {:?}", exchange.client_ip())
}

/// Meets the test once on arrival, and again to be let go.
#[get_mapping("/slow")]
async fn slow(State(barrier): State<Arc<Barrier>>) -> &'static str {
    barrier.wait().await;
    barrier.wait().await;
    "finished"
}

async fn listener() -> TcpListener {
    TcpListener::bind("127.0.0.1:0").await.unwrap()
}

#[tokio::test]
async fn a_handler_knows_its_peer() {
    let server = Server::start(App::new().routes(routes![peer])).await;
    let (mut stream, mut reply) =
        (TcpStream::connect(server.address).await.unwrap(), String::new());
    stream.write_all(b"GET /peer HTTP/1.0\r\n\r\n").await.unwrap();
    stream.read_to_string(&mut reply).await.unwrap();
    assert!(
        reply.ends_with(&format!("{} Some(127.0.0.1)", stream.local_addr().unwrap())),
        "{reply}"
    );
}

#[tokio::test]
async fn an_unmatched_request_gets_a_problem() {
    let server = Server::start(App::new()).await;
    let response = http().build().unwrap().get(server.url("/none")).send().await.unwrap();
    assert_eq!(response.status(), 404);
    assert_eq!(response.headers()["content-type"], "application/problem+json");
}

#[tokio::test]
async fn an_app_that_does_not_build_is_not_served() {
    let error = app([get("/"), get("/")]).serve(listener().await).await.unwrap_err();
    assert!(error.get_ref().unwrap().is::<BuildError>(), "{error}");
}

#[tokio::test]
async fn a_shutdown_closes_idle_connections_and_finishes_requests_in_flight() {
    for builder in [http(), http().http2_prior_knowledge()] {
        let (listener, barrier) = (listener().await, Arc::new(Barrier::new(2)));
        let (address, (stop, stopped)) = (listener.local_addr().unwrap(), oneshot::channel());
        let app = App::new().routes(routes![slow]).state(barrier.clone());
        let server = tokio::spawn(app.serve_until(listener, async { stopped.await.unwrap() }));
        let mut idle = TcpStream::connect(address).await.unwrap();
        let client = builder.build().unwrap();
        let in_flight = tokio::spawn(client.get(format!("http://{address}/slow")).send());
        barrier.wait().await;

        stop.send(()).unwrap();
        assert_eq!(idle.read(&mut [0]).await.unwrap(), 0);
        assert!(!server.is_finished());

        barrier.wait().await;
        assert_eq!(in_flight.await.unwrap().unwrap().text().await.unwrap(), "finished");
        server.await.unwrap().unwrap();
    }
}
