//! Sending the same names and values in every way that a client can.

use std::{convert::Infallible, fmt::Debug, marker::PhantomData};

use axum::body::{Body, Bytes};
use axum_mvc::prelude::*;
use axum_mvc_tests::{Call, Client, Reply};
use futures_util::stream;
use serde::{Deserialize, de::DeserializeOwned};

pub const FORM: &str = "application/x-www-form-urlencoded";
pub const MULTIPART: &str = "multipart/form-data; boundary=frontier";

/// A multipart body.
#[derive(Clone, Default)]
pub struct Parts(Vec<u8>);

impl Parts {
    pub fn raw(mut self, headers: impl AsRef<[u8]>, content: impl AsRef<[u8]>) -> Self {
        let pieces = [b"--frontier\r\n", headers.as_ref(), b"\r\n\r\n", content.as_ref(), b"\r\n"];
        self.0.extend(pieces.concat());
        self
    }

    /// `rest` follows `form-data; `, and may go on to further headers.
    pub fn part(self, rest: &str, content: impl AsRef<[u8]>) -> Self {
        self.raw(format!("Content-Disposition: form-data; {rest}"), content)
    }

    pub fn text(self, name: &str, value: impl AsRef<[u8]>) -> Self {
        self.part(&format!("name=\"{}\"", name.replace('"', "%22")), value)
    }

    pub fn file(self, name: &str, file_name: &str, content: impl AsRef<[u8]>) -> Self {
        self.part(&format!("name=\"{name}\"; filename=\"{file_name}\""), content)
    }

    /// The fields of a URL-encoded form.
    pub fn fields(encoded: &str) -> Self {
        let pairs = encoded.split('&').filter(|pair| !pair.is_empty());
        pairs.fold(Self::default(), |parts, pair| {
            let (name, value) = pair.split_once('=').unwrap_or((pair, ""));
            parts.text(&String::from_utf8(decode(name)).unwrap(), decode(value))
        })
    }

    pub fn unclosed(self) -> Vec<u8> {
        self.0
    }

    pub fn bytes(self) -> Vec<u8> {
        [&self.0[..], b"--frontier--\r\n"].concat()
    }

    pub fn post(self, client: &Client, uri: &str) -> Call {
        client.post(uri).typed(MULTIPART, self.bytes())
    }
}

fn decode(text: &str) -> Vec<u8> {
    let text = text.replace('+', " ");
    let mut pieces = text.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap());
    for piece in pieces {
        bytes.push(u8::from_str_radix(&piece[..2], 16).unwrap());
        bytes.extend(piece[2..].bytes());
    }
    bytes
}

/// A body that does not tell its length.
pub fn chunked(bytes: impl AsRef<[u8]>, size: usize) -> Body {
    let chunks: Vec<_> = bytes.as_ref().chunks(size).map(Bytes::copy_from_slice).collect();
    Body::from_stream(stream::iter(chunks.into_iter().map(Ok::<_, Infallible>)))
}

/// The answers to a form, with raw and with encoded brackets, and to a multipart form.
pub async fn in_forms(client: &Client, path: &str, sent: &str) -> Vec<Reply> {
    vec![
        client.post(path).form(sent).await,
        client.post(path).form(&sent.replace('[', "%5B").replace(']', "%5D")).await,
        Parts::fields(sent).post(client, path).await,
    ]
}

/// The answers to the query, and then those of `in_forms`.
pub async fn every_way(client: &Client, path: &str, sent: &str) -> Vec<Reply> {
    let encoded = sent.replace('[', "%5B").replace(']', "%5D");
    let mut replies = vec![
        client.get(&format!("{path}?{sent}")).await,
        client.get(&format!("{path}?{encoded}")).await,
    ];
    replies.extend(in_forms(client, path, sent).await);
    replies
}

/// The source and the name of each fault of a 400, as `query:page`.
#[track_caller]
pub fn faults(reply: &Reply) -> Vec<String> {
    let problem = reply.is(400).json();
    let errors = problem["errors"].as_array().unwrap_or_else(|| panic!("{reply:?}")).iter();
    errors
        .map(|fault| {
            format!("{}:{}", fault["in"].as_str().unwrap(), fault["name"].as_str().unwrap())
        })
        .collect()
}

pub trait Target: DeserializeOwned + Debug + Send + 'static {}

impl<T: DeserializeOwned + Debug + Send + 'static> Target for T {}

#[derive(Deserialize)]
struct Holder<T> {
    v: T,
}

/// Binds `v` as a `T`, and answers with its `Debug` text.
struct Echo<T>(PhantomData<fn() -> T>);

#[controller]
impl<T: Target> Echo<T> {
    #[request_mapping("/single")]
    fn single(#[request_param] v: T) -> String {
        format!("{v:?}")
    }

    #[request_mapping("/field")]
    fn field(#[request_param(flatten)] holder: Holder<T>) -> String {
        format!("{:?}", holder.v)
    }

    #[post_mapping("/body")]
    fn body(#[request_body] holder: Holder<T>) -> String {
        format!("{:?}", holder.v)
    }
}

pub fn echo<T: Target>() -> Client {
    Client::new(App::new().controller(Echo::<T>(PhantomData)))
}

async fn everywhere(client: &Client, sent: &str) -> Vec<Reply> {
    let mut replies = every_way(client, "/single", sent).await;
    replies.extend(every_way(client, "/field", sent).await);
    replies.extend(in_forms(client, "/body", sent).await);
    replies
}

/// Asserts the value's `Debug` text, as a parameter and as a field, however it is sent.
pub async fn binds(client: &Client, sent: &str, expected: &str) {
    for (way, reply) in everywhere(client, sent).await.iter().enumerate() {
        assert_eq!((reply.status.as_u16(), reply.text()), (200, expected), "{sent}, way {way}");
    }
}

/// Asserts a 400 whose detail has these words, as `binds` does a value.
pub async fn refuses(client: &Client, sent: &str, words: &str) {
    for (way, reply) in everywhere(client, sent).await.iter().enumerate() {
        assert!(
            reply.status == 400 && reply.text().contains(words),
            "{sent}, way {way}: {reply:?}"
        );
    }
}
