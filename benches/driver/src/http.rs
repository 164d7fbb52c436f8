//! Just enough HTTP/1.1 to drive a server over one connection.

use std::{
    collections::BTreeSet,
    io::{BufRead, BufReader, ErrorKind, Read, Write},
    net::TcpStream,
    time::Duration,
};

use anyhow::{Context, Result, ensure};

pub fn request(method: &str, path: &str, headers: &[String], body: &[u8]) -> Vec<u8> {
    let length = (!body.is_empty()).then(|| format!("Content-Length: {}", body.len()));
    let lines: String = headers.iter().chain(&length).map(|line| format!("{line}\r\n")).collect();
    [format!("{method} {path} HTTP/1.1\r\nHost: localhost\r\n{lines}\r\n").as_bytes(), body]
        .concat()
}

pub fn post(path: &str, media: &str, body: &[u8]) -> Vec<u8> {
    request("POST", path, &[format!("Content-Type: {media}")], body)
}

#[derive(Debug, Default, PartialEq)]
pub struct Answer {
    pub status: u16,
    pub media: String,
    pub cookie: String,
    pub body: String,
    pub closes: bool,
    /// The names of its headers.
    pub names: BTreeSet<String>,
}

pub struct Connection(BufReader<TcpStream>);

impl Connection {
    pub fn open(port: u16) -> Result<Self> {
        let stream = TcpStream::connect(("127.0.0.1", port))?;
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(Duration::from_secs(60)))?;
        Ok(Self(BufReader::new(stream)))
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        Ok(self.0.get_mut().write_all(bytes)?)
    }

    /// Discards what has arrived, and does not wait for more.
    pub fn is_closed(&mut self) -> bool {
        let stream = self.0.get_mut();
        let read = stream.set_nonblocking(true).and_then(|()| stream.read_to_end(&mut Vec::new()));
        !read.is_err_and(|error| error.kind() == ErrorKind::WouldBlock)
    }

    pub fn rest(self) -> Result<String> {
        Ok(std::io::read_to_string(self.0)?)
    }

    pub fn send(&mut self, request: &[u8]) -> Result<Answer> {
        self.write(request)?;
        let mut lines = (&mut self.0).lines();
        let status = lines.next().context("the server closed the connection")??;
        let mut answer = Answer {
            status: status.split(' ').nth(1).context("no status")?.parse()?,
            ..Answer::default()
        };
        let mut length = 0;
        while let Some((name, value)) =
            lines.next().context("the head broke off")??.split_once(": ")
        {
            let first = || value.split(';').next().unwrap_or(value).to_owned();
            answer.names.insert(name.to_ascii_lowercase());
            match &*name.to_ascii_lowercase() {
                "content-length" => length = value.parse()?,
                "content-type" => answer.media = first(),
                "set-cookie" => answer.cookie = first(),
                "connection" => answer.closes = value == "close",
                _ => {}
            }
        }
        (&mut self.0).take(length).read_to_string(&mut answer.body)?;
        Ok(answer)
    }

    pub fn expect(&mut self, request: &[u8], status: u16) -> Result<Answer> {
        let answer = self.send(request)?;
        ensure!(answer.status == status, "expected {status}, got {answer:?}");
        Ok(answer)
    }
}
