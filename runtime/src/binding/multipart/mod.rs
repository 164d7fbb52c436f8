//! Multipart forms: text fields join the parameters, and files are spooled.

mod disposition;
mod feed;
mod file;
mod part;

use std::sync::Arc;

use axum::{
    body::Bytes,
    http::{
        HeaderMap, StatusCode,
        header::{CONTENT_DISPOSITION, CONTENT_TYPE},
    },
};
use disposition::Disposition;
use encoding_rs::{Encoding, UTF_8};
use feed::Feed;
pub use file::UploadedFile;
use file::{Content, Upload};
use multer::Field;
pub use part::PartReader;
use tokio::io::{AsyncWriteExt, BufWriter};

use super::form::{charset, charset_named, parse_media_type};
use crate::{
    error::{Exception, Problem},
    exchange::{Exchange, Limits, Marks, Parameters, Payload, too_large},
};

/// The bytes of one request's files that stay in memory.
const IN_MEMORY: usize = 1 << 20;
const WRITE_BUFFER: usize = 256 << 10;
/// RFC 2046 allows 70. The search for a boundary costs its length for every chunk.
const LONGEST_BOUNDARY: usize = 256;

#[derive(Clone, Default)]
struct Files(Vec<(String, UploadedFile)>);

/// The most that a part may bring into memory.
#[derive(Clone)]
struct TextLimit(usize);

pub(super) async fn read(
    exchange: &mut Exchange,
    fields: &mut Parameters,
    keep_raw: bool,
) -> Result<(), Problem> {
    let (boundary, charset) = framing(exchange.header(CONTENT_TYPE).unwrap_or_default())?;
    let limits = exchange.settings().limits;
    let total = exchange.body_limit(limits.multipart);
    let text_limit = exchange.body_limit(limits.body);
    exchange.data.locals.insert(TextLimit(text_limit));
    let body = exchange.body.take();
    let read = async {
        let reader = Reader {
            feed: Feed::new(body, total, keep_raw)?,
            texts: Vec::new(),
            files: Files::default(),
            charset,
            limits,
            text_limit,
            text_used: 0,
            memory_left: IN_MEMORY,
        };
        reader.read(&boundary, fields).await
    };
    let (files, raw) =
        read.await.inspect_err(|problem| exchange.body = Payload::Failed(problem.clone()))?;
    if let Some(raw) = raw {
        exchange.body = Payload::Buffered(raw);
    }
    exchange.data.locals.insert(files);
    Ok(())
}

/// The boundary and the charset. Clients leave boundaries such as `===1===` unquoted, which the
/// `mime` crate refuses.
fn framing(content_type: &str) -> Result<(String, &'static Encoding), Problem> {
    let (mut boundary, mut charset) = (String::new(), UTF_8);
    for (key, value) in disposition::parameters(content_type) {
        match &*key {
            "boundary" => boundary = value,
            "charset" => charset = charset_named(value.as_bytes())?.output_encoding(),
            _ => {}
        }
    }
    match boundary.len() {
        0 => Err(malformed("its Content-Type has no boundary")),
        1..=LONGEST_BOUNDARY => Ok((boundary, charset)),
        _ => Err(malformed("its boundary is too long")),
    }
}

struct Reader {
    feed: Feed,
    /// Decoded at the end, because `_charset_` may come after them.
    texts: Vec<Text>,
    files: Files,
    /// That of the parts that declare none.
    charset: &'static Encoding,
    limits: Limits,
    text_limit: usize,
    text_used: usize,
    memory_left: usize,
}

struct Text {
    name: String,
    bytes: Vec<u8>,
    declared: Option<&'static Encoding>,
}

impl Reader {
    async fn read(
        mut self,
        boundary: &str,
        fields: &mut Parameters,
    ) -> Result<(Files, Option<Bytes>), Problem> {
        let mut parser = self.feed.parser(boundary);
        while let Some(part) = self.feed.next_part(&mut parser).await? {
            self.part(part).await?;
        }
        for Text { name, bytes, declared } in self.texts {
            let (text, _, malformed) = declared.unwrap_or(self.charset).decode(&bytes);
            fields.push(&name, &text, Marks { malformed, from_form: true, ..Marks::default() });
            fields.within(&self.limits)?;
        }
        Ok((self.files, self.feed.finish().await?))
    }

    async fn part(&mut self, part: Field<'static>) -> Result<(), Problem> {
        if part.index() >= self.limits.parts {
            let limit = self.limits.parts;
            let detail = format!("the multipart body has more parts than the limit of {limit}");
            return Err(Problem::new(StatusCode::PAYLOAD_TOO_LARGE).standard_detail(detail));
        }
        let headers = part.headers();
        self.count_text(headers.values().map(|value| value.len()).sum())?;
        refuse_transfer_encoding(headers)?;
        let header = headers.get(CONTENT_DISPOSITION).map_or(&[][..], |value| value.as_bytes());
        let Disposition { name, file_name } = disposition::parse(header, self.charset);
        let name = name.ok_or_else(|| malformed("a part has no name in a Content-Disposition"))?;
        let content_type = headers.get(CONTENT_TYPE).and_then(|value| value.to_str().ok());
        let content_type = content_type.map(str::to_owned);
        let Some(file_name) = file_name else {
            return self.text(part, name, content_type.as_deref()).await;
        };
        let (content, len) = self.spool(part).await?;
        // That is what a browser sends for a file input that was left empty.
        if len > 0 || !file_name.is_empty() {
            let file_name = disposition::base_name(&file_name);
            let upload = Upload { file_name, content_type, len, content };
            self.files.0.push((name, UploadedFile(Arc::new(upload))));
        }
        Ok(())
    }

    fn count_text(&mut self, bytes: usize) -> Result<(), Problem> {
        self.text_used = self.text_used.saturating_add(bytes);
        match self.text_used > self.text_limit {
            true => Err(too_large("the text of the form's fields", self.text_limit)),
            false => Ok(()),
        }
    }

    async fn text(
        &mut self,
        mut part: Field<'static>,
        name: String,
        content_type: Option<&str>,
    ) -> Result<(), Problem> {
        let declared = charset(content_type.and_then(parse_media_type).as_ref())?;
        let mut bytes = Vec::new();
        while let Some(chunk) = self.feed.next_chunk(&mut part).await? {
            self.count_text(chunk.len())?;
            bytes.extend_from_slice(&chunk);
        }
        // RFC 7578, section 4.6.
        if name == "_charset_" && !bytes.is_empty() {
            self.charset = charset_named(&bytes)?.output_encoding();
        }
        self.texts.push(Text { name, bytes, declared });
        Ok(())
    }

    async fn spool(&mut self, mut part: Field<'static>) -> Result<(Content, u64), Problem> {
        let mut held = Vec::new();
        while held.len() <= self.memory_left {
            let Some(chunk) = self.feed.next_chunk(&mut part).await? else {
                self.memory_left -= held.len();
                let len = held.len() as u64;
                return Ok((Content::Memory(held.into()), len));
            };
            held.extend_from_slice(&chunk);
        }
        let (file, path) =
            tempfile::Builder::new().prefix("upload-").tempfile().map_err(disk)?.into_parts();
        let mut file = BufWriter::with_capacity(WRITE_BUFFER, tokio::fs::File::from_std(file));
        let (mut next, mut len) = (Some(Bytes::from(held)), 0);
        while let Some(chunk) = next {
            file.write_all(&chunk).await.map_err(disk)?;
            len += chunk.len() as u64;
            next = self.feed.next_chunk(&mut part).await?;
        }
        file.flush().await.map_err(disk)?;
        Ok((Content::Disk(path), len))
    }
}

/// RFC 7578 retired these. Taken as it is, a base64 part would be a corrupt file.
fn refuse_transfer_encoding(headers: &HeaderMap) -> Result<(), Problem> {
    let Some(coding) = headers.get("content-transfer-encoding") else { return Ok(()) };
    let is = |name: &&str| coding.as_bytes().eq_ignore_ascii_case(name.as_bytes());
    match ["base64", "quoted-printable"].iter().any(is) {
        true => Err(Problem::new(StatusCode::UNSUPPORTED_MEDIA_TYPE)
            .standard_detail("a part has a Content-Transfer-Encoding; send its bytes as they are")),
        false => Ok(()),
    }
}

fn disk(error: std::io::Error) -> Problem {
    Problem::new(StatusCode::INTERNAL_SERVER_ERROR).caused_by(Exception::from(error))
}

fn malformed(why: &str) -> Problem {
    Problem::new(StatusCode::BAD_REQUEST)
        .standard_detail(format!("the multipart body is malformed: {why}"))
}
