//! What the black-box tests share: a client for a router, and a server on loopback.

#![cfg(not(trybuild))]

mod certificate;
#[cfg(doctest)]
mod manual;
pub mod markdown;
mod openapi;
mod process;
mod stored;

use std::net::SocketAddr;

use axum::{
    Router,
    body::{Body, Bytes, to_bytes},
    extract::ConnectInfo,
    http::{HeaderMap, Request, Response, StatusCode, request::Builder},
};
use axum_mvc::App;
pub use certificate::certify;
pub use openapi::{assert_keeps_names, run_generated_client};
pub use process::Process;
use serde_json::Value;
pub use stored::{prolonged, run_sql};
use tokio::{net::TcpListener, task::JoinHandle};
use tower::ServiceExt;

/// Sends requests to a router, with no socket between.
#[derive(Clone)]
pub struct Client(pub Router);

impl Client {
    /// Builds the app as `App::serve` would, with unmatched requests handled.
    #[track_caller]
    pub fn new(app: App) -> Self {
        Self(app.handle_unmatched().build().unwrap())
    }

    /// Passes each request on to a server, over a real socket.
    pub fn remote(address: SocketAddr) -> Self {
        let http = http().build().unwrap();
        Self(Router::new().fallback(async move |request: Request<Body>| {
            let (head, body) = request.into_parts();
            let call = http.request(head.method, format!("http://{address}{}", head.uri));
            let body = to_bytes(body, usize::MAX).await.unwrap();
            let answer = call.headers(head.headers).body(body).send().await.unwrap();
            Response::from(answer).map(Body::new)
        }))
    }

    pub fn request(&self, method: &str, uri: &str) -> Call {
        Call {
            router: self.0.clone(),
            head: Request::builder().method(method).uri(uri),
            body: Body::empty(),
        }
    }

    pub fn get(&self, uri: &str) -> Call {
        self.request("GET", uri)
    }

    pub fn post(&self, uri: &str) -> Call {
        self.request("POST", uri)
    }
}

/// A request, which is sent by awaiting it.
#[must_use]
pub struct Call {
    router: Router,
    head: Builder,
    body: Body,
}

impl Call {
    pub fn header(self, name: &str, value: impl AsRef<[u8]>) -> Self {
        Self { head: self.head.header(name, value.as_ref()), ..self }
    }

    pub fn bearer(self, token: &str) -> Self {
        self.header("authorization", format!("Bearer {token}"))
    }

    /// Sets the peer's address.
    pub fn peer(self, address: &str) -> Self {
        Self {
            head: self
                .head
                .extension(ConnectInfo(SocketAddr::new(address.parse().unwrap(), 50_000))),
            ..self
        }
    }

    pub fn body(self, body: impl Into<Body>) -> Self {
        Self { body: body.into(), ..self }
    }

    pub fn typed(self, content_type: &str, body: impl Into<Body>) -> Self {
        self.header("content-type", content_type).body(body)
    }

    pub fn json(self, value: Value) -> Self {
        self.typed("application/json", value.to_string())
    }

    pub fn form(self, encoded: &str) -> Self {
        self.typed("application/x-www-form-urlencoded", encoded.to_owned())
    }
}

impl IntoFuture for Call {
    type Output = Reply;
    type IntoFuture = std::pin::Pin<Box<dyn Future<Output = Reply> + Send>>;

    fn into_future(self) -> Self::IntoFuture {
        Box::pin(async move {
            let (head, body) =
                self.router.oneshot(self.head.body(self.body).unwrap()).await.unwrap().into_parts();
            Reply {
                status: head.status,
                headers: head.headers,
                body: to_bytes(body, usize::MAX).await.unwrap(),
            }
        })
    }
}

#[derive(Debug)]
pub struct Reply {
    pub status: StatusCode,
    pub headers: HeaderMap,
    pub body: Bytes,
}

impl Reply {
    /// Asserts the status.
    #[track_caller]
    pub fn is(&self, status: u16) -> &Self {
        assert_eq!(self.status, status, "{self:?}");
        self
    }

    /// Asserts a 200, and gives the body.
    #[track_caller]
    pub fn ok(&self) -> &str {
        self.is(200).text()
    }

    /// Asserts a problem with this status, whose body holds these words.
    #[track_caller]
    pub fn refused(&self, status: u16, words: &str) -> &Self {
        assert_eq!(self.is(status).header("content-type"), "application/problem+json", "{self:?}");
        assert!(self.text().contains(words), "no {words:?} in {self:?}");
        self
    }

    #[track_caller]
    pub fn text(&self) -> &str {
        str::from_utf8(&self.body).unwrap()
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }

    /// The first header of this name; empty if there is none.
    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }
}

/// An app on a free loopback port, until this is dropped.
pub struct Server {
    pub address: SocketAddr,
    task: JoinHandle<std::io::Result<()>>,
}

impl Server {
    pub async fn start(app: App) -> Self {
        app.route_table().unwrap();
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        Self {
            address: listener.local_addr().unwrap(),
            task: tokio::spawn(app.serve_until(listener, std::future::pending())),
        }
    }

    pub fn url(&self, path: &str) -> String {
        format!("http://{}{path}", self.address)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.task.abort();
    }
}

/// A client for real sockets, which uses no proxy and follows no redirect.
pub fn http() -> reqwest::ClientBuilder {
    // reqwest wants a TLS provider even for plain HTTP.
    #[allow(deprecated)]
    let _ = rustls::crypto::ring::default_provider().install_default();
    reqwest::Client::builder().no_proxy().redirect(reqwest::redirect::Policy::none())
}

/// The faults of an app that must not build.
#[track_caller]
pub fn build_error(app: App) -> String {
    app.build().expect_err("the app was built").to_string()
}
