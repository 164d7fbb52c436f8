//! A server to stop, and clients that send exactly what a test says.

use std::{io, ops::Range, path::PathBuf, time::Duration};

use axum::{body::Bytes, http::Request};
use axum_mvc::{Listener, Server};
use h2::{RecvStream, SendStream, client::ResponseFuture};
use tempfile::TempDir;
use tokio::{
    io::{AsyncBufReadExt, AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, BufReader},
    net::{TcpListener, TcpStream, UnixListener, UnixStream},
    sync::oneshot,
    task::JoinHandle,
    time::{Instant, sleep, timeout},
};

pub fn seconds(count: u64) -> Duration {
    Duration::from_secs(count)
}

/// Asserts how many seconds of a paused clock have passed.
#[track_caller]
pub fn took(start: Instant, seconds: Range<f64>) {
    assert!(seconds.contains(&start.elapsed().as_secs_f64()), "took {:?}", start.elapsed());
}

pub struct Running {
    stop: Option<oneshot::Sender<()>>,
    pub task: JoinHandle<io::Result<()>>,
    pub folder: TempDir,
    pub port: u16,
}

impl Running {
    fn new(server: Server, listener: Listener, folder: TempDir, port: u16) -> Self {
        let (stop, stopped) = oneshot::channel();
        let task = tokio::spawn(server.serve_until(listener, async { drop(stopped.await) }));
        Self { stop: Some(stop), task, folder, port }
    }

    pub async fn on_tcp(server: impl Into<Server>) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let port = listener.local_addr().unwrap().port();
        Self::new(server.into(), listener.into(), TempDir::new().unwrap(), port)
    }

    /// A Unix socket has no timers of its own, so it suits a paused clock.
    pub fn on_unix(server: impl Into<Server>) -> Self {
        // A paused clock jumps to the next timer even if there is input to read. This keeps that near.
        tokio::spawn(async {
            loop {
                sleep(Duration::from_millis(10)).await;
            }
        });
        let folder = TempDir::new().unwrap();
        let listener = UnixListener::bind(folder.path().join("socket")).unwrap();
        Self::new(server.into(), listener.into(), folder, 0)
    }

    pub fn socket(&self) -> PathBuf {
        self.folder.path().join("socket")
    }

    pub async fn connect(&self) -> Box<dyn Duplex> {
        match self.port {
            0 => Box::new(UnixStream::connect(self.socket()).await.unwrap()),
            port => Box::new(TcpStream::connect(("127.0.0.1", port)).await.unwrap()),
        }
    }

    pub async fn http1(&self) -> Http1 {
        Http1(BufReader::new(self.connect().await))
    }

    pub async fn http2(&self) -> Http2 {
        Http2::over(self.connect().await).await
    }

    /// Tells the server to stop, and gives the time.
    pub fn stop(&mut self) -> Instant {
        self.stop = None;
        Instant::now()
    }

    pub async fn ended(&mut self) {
        (&mut self.task).await.unwrap().unwrap();
    }
}

pub trait Duplex: AsyncRead + AsyncWrite + Send + Unpin {}

impl<T: AsyncRead + AsyncWrite + Send + Unpin> Duplex for T {}

pub struct Http1(pub BufReader<Box<dyn Duplex>>);

#[derive(Debug)]
pub struct Answer {
    pub status: u16,
    pub head: String,
    pub body: String,
}

impl Answer {
    pub fn closes(&self) -> bool {
        self.head.contains("connection: close")
    }
}

impl Http1 {
    pub async fn send(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        self.0.write_all(bytes.as_ref()).await.unwrap();
        self.0.flush().await.unwrap();
        self
    }

    pub async fn ask(&mut self, path: &str) -> &mut Self {
        self.send(format!("GET {path} HTTP/1.1\r\nhost: example.com\r\n\r\n")).await
    }

    pub async fn get(&mut self, path: &str) -> Answer {
        self.ask(path).await.answer().await
    }

    /// Sends the head of a POST.
    pub async fn post(&mut self, path: &str, length: usize) -> &mut Self {
        let headers = format!("content-type: text/plain\r\ncontent-length: {length}");
        self.send(format!("POST {path} HTTP/1.1\r\n{headers}\r\n\r\n")).await
    }

    /// Reads a head, and a body if that has a length.
    pub async fn answer(&mut self) -> Answer {
        let head = self.until("\r\n\r\n").await;
        let length = head.lines().find_map(|line| line.strip_prefix("content-length: "));
        let mut body = vec![0; length.map_or(0, |length| length.parse().unwrap())];
        self.0.read_exact(&mut body).await.unwrap();
        Answer {
            status: head[9..12].parse().unwrap(),
            body: String::from_utf8(body).unwrap(),
            head,
        }
    }

    pub async fn until(&mut self, end: &str) -> String {
        let mut text = String::new();
        while !text.ends_with(end) {
            assert_ne!(self.0.read_line(&mut text).await.unwrap(), 0, "closed after {text:?}");
        }
        text
    }

    /// All that comes until the server closes or resets the connection.
    pub async fn rest(&mut self) -> String {
        let mut rest = Vec::new();
        let _ = timeout(seconds(200), self.0.read_to_end(&mut rest)).await.expect("still open");
        String::from_utf8_lossy(&rest).into_owned()
    }
}

pub struct Http2 {
    pub requests: h2::client::SendRequest<Bytes>,
    pub pings: h2::PingPong,
    pub connection: JoinHandle<Result<(), h2::Error>>,
}

impl Http2 {
    pub async fn over(stream: impl Duplex + 'static) -> Self {
        let (requests, mut connection) = h2::client::Builder::new()
            .initial_connection_window_size(1 << 20)
            .handshake(stream)
            .await
            .unwrap();
        let pings = connection.ping_pong().unwrap();
        Self { requests, pings, connection: tokio::spawn(connection) }
    }

    pub fn ask(&mut self, path: &str) -> ResponseFuture {
        let request = Request::get(format!("http://example.com{path}")).body(()).unwrap();
        self.requests.send_request(request, true).unwrap().0
    }

    pub async fn get(&mut self, path: &str) -> String {
        text(self.ask(path).await.unwrap().into_body()).await.unwrap()
    }

    pub fn post(&mut self, path: &str) -> (ResponseFuture, SendStream<Bytes>) {
        let request = Request::post(format!("http://example.com{path}"));
        let request = request.header("content-type", "text/plain").body(()).unwrap();
        self.requests.send_request(request, false).unwrap()
    }

    pub async fn closed(&mut self) {
        let _ = timeout(seconds(200), &mut self.connection).await.expect("still open");
    }
}

pub async fn text(mut body: RecvStream) -> Result<String, h2::Error> {
    let mut text = Vec::new();
    while let Some(chunk) = body.data().await.transpose()? {
        body.flow_control().release_capacity(chunk.len())?;
        text.extend_from_slice(&chunk);
    }
    Ok(String::from_utf8(text).unwrap())
}

/// HTTP/2's preface and an empty SETTINGS frame.
pub const PREFACE: &[u8] = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n\0\0\0\x04\0\0\0\0\0";

/// A HEADERS frame for `GET /hello`. The flags 5 end the head and the stream.
pub fn hello_frame(stream: u8, flags: u8) -> Vec<u8> {
    [&[0, 0, 10, 1, flags, 0, 0, 0, stream], &b"\x82\x86\x04\x06/hello"[..]].concat()
}
