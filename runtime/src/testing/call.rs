use std::{
    fmt,
    net::{IpAddr, Ipv4Addr, SocketAddr},
    pin::Pin,
};

use axum::{
    body::Bytes,
    extract::ConnectInfo,
    http::{HeaderName, HeaderValue, Method, Request, Uri, header},
};
use serde::Serialize;
use tower::ServiceExt;

use super::{
    ActAs, Client, Reply,
    body::{Content, Part},
    redirects,
};
use crate::{exchange::Principal, link, recording::Events};

const PORT: u16 = 50_000;

/// A request of a [`Client`]. Awaiting it sends it, and reads the whole body of the answer.
///
/// A method that is given what no request can hold panics.
///
/// ```
/// use axum_mvc::{prelude::*, testing::Client};
///
/// #[post_mapping("/photos")]
/// async fn upload(#[request_param] title: String, #[request_part] photo: UploadedFile) {}
///
/// # #[tokio::main] async fn main() -> Result<(), axum_mvc::BuildError> {
/// let client = Client::new(App::new().routes(routes![upload]))?;
/// let call = client.post("/photos").form([("title", "Dawn")]);
/// call.file("photo", "dawn.png", "image/png", vec![0; 8]).await.assert_status(200);
/// # Ok(()) }
/// ```
#[must_use = "a request is sent by awaiting it"]
pub struct Call {
    client: Client,
    head: Request<()>,
    content: Content,
    follows: bool,
}

impl Call {
    #[track_caller]
    pub(super) fn new(client: Client, method: Method, url: &str) -> Self {
        if let Some(error) = link::error_in(url) {
            panic!("{error}");
        }
        let uri = match url.parse::<Uri>() {
            Ok(uri) if uri.scheme().is_some() || url.starts_with('/') => uri,
            _ => panic!("{url:?} is no URL; start a path with `/`, and percent-encode it"),
        };
        let mut head = Request::new(());
        (*head.method_mut(), *head.uri_mut()) = (method, uri);
        Self { client, head, content: Content::None, follows: false }.peer(Ipv4Addr::LOCALHOST)
    }

    /// Adds a header. It replaces one that the client would set, except `Cookie`, which it joins.
    #[track_caller]
    pub fn header(mut self, name: impl AsRef<str>, value: impl AsRef<[u8]>) -> Self {
        let name = name.as_ref();
        match (HeaderName::try_from(name), HeaderValue::from_bytes(value.as_ref())) {
            (Ok(name), Ok(value)) => self.head.headers_mut().append(name, value),
            _ => panic!("the header {name:?} has a character that no header may have"),
        };
        self
    }

    /// Adds `Authorization: Bearer <token>`.
    #[track_caller]
    pub fn bearer(self, token: impl AsRef<str>) -> Self {
        self.header(header::AUTHORIZATION, format!("Bearer {}", token.as_ref()))
    }

    /// Gives the request a caller, as if an unnamed authenticator had found it.
    pub fn act_as(self, user: impl Principal) -> Self {
        Self { head: self.head.act_as(user), ..self }
    }

    /// Gives the request a caller, as if the authenticator of this name had found it.
    pub fn act_as_via(self, name: &str, user: impl Principal) -> Self {
        Self { head: self.head.act_as_via(name, user), ..self }
    }

    /// Sets the address that the request comes from: `[10, 0, 0, 1]`, or any `IpAddr`.
    pub fn peer(mut self, address: impl Into<IpAddr>) -> Self {
        self.head.extensions_mut().insert(ConnectInfo(SocketAddr::new(address.into(), PORT)));
        self
    }

    /// Follows up to ten redirects on the same host, and gives the last answer.
    pub fn follow_redirects(self) -> Self {
        Self { follows: true, ..self }
    }

    /// Sends a value as JSON.
    #[track_caller]
    pub fn json(self, value: impl Serialize) -> Self {
        match serde_json::to_vec(&value) {
            Ok(bytes) => self.body("application/json", bytes),
            Err(error) => panic!("the value cannot be sent as JSON: {error}"),
        }
    }

    /// Sends these bytes as they are.
    pub fn body(self, content_type: &str, bytes: impl Into<Bytes>) -> Self {
        Self { content: Content::Bytes(content_type.to_owned(), bytes.into()), ..self }
    }

    /// Adds fields to a URL-encoded form: those of a struct or a map, or a list of pairs.
    #[track_caller]
    pub fn form(self, fields: impl Serialize) -> Self {
        match Part::fields(&fields) {
            Ok(parts) => Self { content: self.content.with(parts, false), ..self },
            Err(cause) => panic!("the form {cause}"),
        }
    }

    /// As [`form`](Self::form), and makes the form multipart.
    #[track_caller]
    pub fn multipart(self, fields: impl Serialize) -> Self {
        let call = self.form(fields);
        Self { content: call.content.with(Vec::new(), true), ..call }
    }

    /// Adds a file to the form, and makes it multipart.
    pub fn file(
        self,
        name: &str,
        file_name: &str,
        content_type: &str,
        bytes: impl Into<Bytes>,
    ) -> Self {
        let part = Part::typed(name, Some(file_name), content_type, bytes.into());
        Self { content: self.content.with(vec![part], true), ..self }
    }

    /// Adds a part that is no file, such as a JSON one, and makes the form multipart.
    pub fn part(self, name: &str, content_type: &str, bytes: impl Into<Bytes>) -> Self {
        let part = Part::typed(name, None, content_type, bytes.into());
        Self { content: self.content.with(vec![part], true), ..self }
    }

    async fn send(self) -> Reply {
        let mut request = self.content.sent_with(self.head);
        let mut reply = send_once(&self.client, request.clone()).await;
        for count in 0.. {
            let Some(next) = redirects::next(request, &reply).filter(|_| self.follows) else {
                break;
            };
            if count == redirects::MOST {
                reply.fail(format_args!("there are more than {count} redirects in a row"));
            }
            request = next;
            reply = send_once(&self.client, request.clone()).await.after(reply);
        }
        reply
    }
}

async fn send_once(client: &Client, mut request: Request<Bytes>) -> Reply {
    let authority = request.uri().authority().and_then(|own| own.as_str().parse().ok());
    let host = authority.unwrap_or(HeaderValue::from_static("localhost"));
    request.headers_mut().entry(header::HOST).or_insert(host);
    client.cookies.add_to(&mut request);
    let (Ok(response), events) =
        Events::of(client.router.clone().oneshot(request.clone().map(axum::body::Body::from)))
            .await;
    client.cookies.keep(&request, response.headers());
    Reply::read(request, response, events).await
}

impl IntoFuture for Call {
    type Output = Reply;
    type IntoFuture = Pin<Box<dyn Future<Output = Reply> + Send>>;

    fn into_future(self) -> Self::IntoFuture {
        Box::pin(self.send())
    }
}

impl fmt::Debug for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Call")
            .field("method", self.head.method())
            .field("uri", self.head.uri())
            .finish_non_exhaustive()
    }
}
