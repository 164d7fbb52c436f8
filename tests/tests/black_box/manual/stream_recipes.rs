//! The recipes for WebSockets and event streams, on a real socket and behind a real login.

use axum_mvc::{Identity, Login, SessionAuth, Sessions, prelude::*};
use axum_mvc_tests::{Client, Server};

#[post_mapping("/login")]
#[permit_all]
async fn log_in(login: Login) -> Result<(), Exception> {
    login.sign_in(&Identity::new("ann")).await
}

/// Also gives ann's cookie.
async fn serve(app: App) -> (Server, String) {
    let app = app.routes(routes![log_in]).sessions(Sessions::in_memory());
    let server = Server::start(app.authenticator(SessionAuth::<Identity>::new())).await;
    let reply = Client::remote(server.address).post("/login").await;
    (server, reply.header("set-cookie").split(';').next().unwrap().to_owned())
}

mod web_socket {
    use futures_util::{SinkExt, StreamExt};
    use tokio_tungstenite::{
        connect_async,
        tungstenite::{Error, client::IntoClientRequest},
    };

    recipe!("a-websocket-behind-a-login");

    #[tokio::test]
    async fn opens_only_for_a_user_on_our_own_site() {
        let (server, cookie) = super::serve(App::new().routes(routes![chat])).await;
        let mut request = format!("ws://{}/chat", server.address).into_client_request().unwrap();
        let refusal = async |request| match connect_async(request).await {
            Err(Error::Http(response)) => response.status(),
            other => panic!("{other:?}"),
        };
        assert_eq!(refusal(request.clone()).await, 401);

        request.headers_mut().insert("cookie", cookie.parse().unwrap());
        let (mut socket, _) = connect_async(request.clone()).await.unwrap();
        socket.send("hello".into()).await.unwrap();
        assert_eq!(socket.next().await.unwrap().unwrap(), "ann: hello".into());

        request.headers_mut().insert("origin", "https://other.example".parse().unwrap());
        assert_eq!(refusal(request).await, 403);
    }
}

mod event_stream {
    recipe!("an-event-stream-behind-a-login");

    #[tokio::test]
    async fn carries_only_the_users_own_notices_and_ends_when_behind() {
        let sender = tokio::sync::broadcast::Sender::new(2);
        let (server, cookie) = super::serve(App::new().controller(Notices(sender.clone()))).await;
        let get = || axum_mvc_tests::http().build().unwrap().get(server.url("/notices"));
        assert_eq!(get().send().await.unwrap().status(), 401);

        let mut stream = get().header("cookie", cookie).send().await.unwrap();
        let send = |to: &str, text: &str| sender.send((to.into(), text.into())).unwrap();
        send("bob", "not hers");
        send("ann", "two\nlines");
        assert_eq!(stream.chunk().await.unwrap().unwrap(), "data: \"two\\nlines\"\n\n");

        // The server shares this thread, so it reads none of these before the first is lost.
        for text in ["1", "2", "3"] {
            send("ann", text);
        }
        assert_eq!(stream.chunk().await.unwrap(), None);
    }
}
