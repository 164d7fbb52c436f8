//! The kinds of socket that a server listens on.

use std::{io, iter, net::SocketAddr};

use tokio::net::{TcpListener, TcpStream};
#[cfg(unix)]
use tokio::net::{UnixListener, UnixStream};

use super::stream::Stream;

/// A new connection, and the address of its peer if it has one.
pub(super) type Accepted = (Stream, Option<SocketAddr>);

/// What [`Server::serve`](crate::Server::serve) takes: a tokio `TcpListener` or `UnixListener`.
///
/// ```no_run
/// # async fn run(app: axum_mvc::App) -> std::io::Result<()> {
/// let listener: axum_mvc::Listener = match std::env::var("SOCKET") {
///     Ok(path) => tokio::net::UnixListener::bind(path)?.into(),
///     Err(_) => tokio::net::TcpListener::bind("127.0.0.1:3000").await?.into(),
/// };
/// axum_mvc::Server::new(app).serve(listener).await
/// # }
/// ```
#[derive(Debug)]
pub struct Listener(Kind);

#[derive(Debug)]
enum Kind {
    Tcp(TcpListener),
    #[cfg(unix)]
    Unix(UnixListener),
}

impl From<TcpListener> for Listener {
    fn from(listener: TcpListener) -> Self {
        Self(Kind::Tcp(listener))
    }
}

#[cfg(unix)]
impl From<UnixListener> for Listener {
    fn from(listener: UnixListener) -> Self {
        Self(Kind::Unix(listener))
    }
}

impl Listener {
    pub(super) fn is_unix(&self) -> bool {
        !matches!(self.0, Kind::Tcp(_))
    }

    pub(super) async fn accept(&self) -> io::Result<Accepted> {
        match &self.0 {
            Kind::Tcp(listener) => listener.accept().await.map(|(stream, peer)| tcp(stream, peer)),
            #[cfg(unix)]
            Kind::Unix(listener) => Ok((Stream::Unix(listener.accept().await?.0), None)),
        }
    }

    /// The connections that the system has opened and nobody has accepted. It is asked directly,
    /// since tokio may not have heard of them yet.
    pub(super) fn into_backlog(self) -> io::Result<Box<dyn Iterator<Item = Accepted>>> {
        Ok(match self.0 {
            Kind::Tcp(listener) => {
                let listener = listener.into_std()?;
                Box::new(iter::from_fn(move || {
                    let (stream, peer) = listener.accept().ok()?;
                    stream.set_nonblocking(true).ok()?;
                    Some(tcp(TcpStream::from_std(stream).ok()?, peer))
                }))
            }
            #[cfg(unix)]
            Kind::Unix(listener) => {
                let listener = listener.into_std()?;
                Box::new(iter::from_fn(move || {
                    let (stream, _) = listener.accept().ok()?;
                    stream.set_nonblocking(true).ok()?;
                    Some((Stream::Unix(UnixStream::from_std(stream).ok()?), None))
                }))
            }
        })
    }
}

fn tcp(stream: TcpStream, peer: SocketAddr) -> Accepted {
    let _ = stream.set_nodelay(true);
    // Linux otherwise takes megabytes of a response, and asks for more only once a third of them
    // is gone: a slow reader would look like one that has stopped.
    #[cfg(any(target_os = "android", target_os = "linux"))]
    let _ = socket2::SockRef::from(&stream).set_tcp_notsent_lowat(128 << 10);
    (Stream::Tcp(stream), Some(peer))
}
