//! Multipart forms: text fields join the parameters, and files are spooled.

mod disposition;
mod file;
mod part;

use std::{
    mem,
    sync::{Arc, Mutex, PoisonError},
    task::{Poll, ready},
};

use axum::{
    body::{Body, Bytes, HttpBody},
    http::{
        StatusCode,
        header::{CONTENT_DISPOSITION, CONTENT_TYPE},
    },
};
use encoding_rs::UTF_8;
pub use file::UploadedFile;
use file::{Content, Upload};
use futures_util::{Stream, StreamExt, stream::poll_fn};
use multer::{Field, Multipart};
pub use part::PartReader;
use tokio::io::AsyncWriteExt;

use super::form::{charset, parse_media_type};
use crate::{
    error::{Exception, Problem},
    exchange::{Exchange, Limits, Marks, Parameters, Payload, too_large, unreadable},
};

/// The bytes of one request's files that stay in memory.
const IN_MEMORY: usize = 1 << 20;

#[derive(Clone, Default)]
struct Files(Vec<(String, UploadedFile)>);

pub(super) async fn read(
    exchange: &mut Exchange,
    fields: &mut Parameters,
    keep_raw: bool,
) -> Result<(), Problem> {
    let media = exchange.content_type();
    let Some(boundary) = media.as_ref().and_then(|media| media.get_param(mime::BOUNDARY)) else {
        return Err(malformed("its Content-Type has no boundary"));
    };
    let limits = exchange.settings().limits;
    let total = exchange.body_limit(limits.multipart);
    let text_limit = exchange.body_limit(limits.body);
    let raw = keep_raw.then(Arc::default);
    let reader = Reader { fields, limits, text_limit, text_used: 0, memory_left: IN_MEMORY };
    let body = exchange.body.take();
    let files = match body.size_hint().lower() > total as u64 {
        true => Err(too_large("the multipart body", total)),
        false => {
            reader.read(Multipart::new(metered(body, total, raw.clone()), boundary.as_str())).await
        }
    };
    let files = files.inspect_err(|problem| exchange.body = Payload::Failed(problem.clone()))?;
    if let Some(raw) = raw {
        exchange.body = Payload::Buffered(
            mem::take(&mut *raw.lock().unwrap_or_else(PoisonError::into_inner)).into(),
        );
    }
    exchange.carried.locals.insert(files);
    Ok(())
}

/// Counts the bytes, and pauses after each chunk: multer buffers for as long as chunks are ready.
fn metered(
    body: Body,
    limit: usize,
    raw: Option<Arc<Mutex<Vec<u8>>>>,
) -> impl Stream<Item = Result<Bytes, Problem>> {
    let (mut chunks, mut seen, mut pause) = (body.into_data_stream(), 0_usize, false);
    poll_fn(move |cx| {
        if mem::take(&mut pause) {
            cx.waker().wake_by_ref();
            return Poll::Pending;
        }
        Poll::Ready(ready!(chunks.poll_next_unpin(cx)).map(|chunk| {
            let chunk = chunk.map_err(|error| unreadable(&error))?;
            (seen, pause) = (seen.saturating_add(chunk.len()), true);
            if seen > limit {
                return Err(too_large("the multipart body", limit));
            }
            if let Some(raw) = &raw {
                raw.lock().unwrap_or_else(PoisonError::into_inner).extend_from_slice(&chunk);
            }
            Ok(chunk)
        }))
    })
}

struct Reader<'a> {
    fields: &'a mut Parameters,
    limits: Limits,
    text_limit: usize,
    text_used: usize,
    memory_left: usize,
}

impl Reader<'_> {
    async fn read(mut self, mut multipart: Multipart<'static>) -> Result<Files, Problem> {
        let mut files = Files::default();
        while let Some(field) = multipart.next_field().await.map_err(refusal)? {
            if field.index() >= self.limits.parts {
                let detail = format!(
                    "the multipart body has more parts than the limit of {}",
                    self.limits.parts
                );
                return Err(Problem::new(StatusCode::PAYLOAD_TOO_LARGE).detail(detail));
            }
            let header =
                field.headers().get(CONTENT_DISPOSITION).map_or(&[][..], |value| value.as_bytes());
            self.count_text(header.len())?;
            let disposition::Disposition { name, file_name } = disposition::parse(header);
            let content_type =
                field.headers().get(CONTENT_TYPE).and_then(|value| value.to_str().ok());
            let content_type = content_type.map(str::to_owned);
            let Some(file_name) = file_name else {
                self.text(field, &name, content_type.as_deref()).await?;
                continue;
            };
            let (content, len) = self.spool(field).await?;
            // That is what a browser sends for a file input that was left empty.
            if len > 0 || !file_name.is_empty() {
                let file_name = disposition::base_name(&file_name);
                files.0.push((
                    name,
                    UploadedFile(Arc::new(Upload { file_name, content_type, len, content })),
                ));
            }
        }
        Ok(files)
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
        mut field: Field<'_>,
        name: &str,
        content_type: Option<&str>,
    ) -> Result<(), Problem> {
        let declared = charset(content_type.and_then(parse_media_type).as_ref())?;
        let mut bytes = Vec::new();
        while let Some(chunk) = field.chunk().await.map_err(refusal)? {
            self.count_text(chunk.len())?;
            bytes.extend_from_slice(&chunk);
        }
        let (text, _, malformed) = declared.unwrap_or(UTF_8).decode(&bytes);
        self.fields.push(name, &text, Marks { malformed, from_form: true, ..Marks::default() });
        self.fields.within(&self.limits)
    }

    async fn spool(&mut self, mut field: Field<'_>) -> Result<(Content, u64), Problem> {
        let mut held = Vec::new();
        while held.len() <= self.memory_left {
            let Some(chunk) = field.chunk().await.map_err(refusal)? else {
                self.memory_left -= held.len();
                let len = held.len() as u64;
                return Ok((Content::Memory(held.into()), len));
            };
            held.extend_from_slice(&chunk);
        }
        let (file, path) =
            tempfile::Builder::new().prefix("upload-").tempfile().map_err(disk)?.into_parts();
        let (mut file, mut len) = (tokio::fs::File::from_std(file), 0);
        let mut next = Some(Bytes::from(held));
        while let Some(chunk) = next {
            file.write_all(&chunk).await.map_err(disk)?;
            len += chunk.len() as u64;
            next = field.chunk().await.map_err(refusal)?;
        }
        file.flush().await.map_err(disk)?;
        Ok((Content::Disk(path), len))
    }
}

fn disk(error: std::io::Error) -> Problem {
    Problem::new(StatusCode::INTERNAL_SERVER_ERROR).caused_by(Exception::from(error))
}

fn malformed(why: &str) -> Problem {
    Problem::new(StatusCode::BAD_REQUEST).detail(format!("the multipart body is malformed: {why}"))
}

fn refusal(error: multer::Error) -> Problem {
    match error {
        multer::Error::StreamReadFailed(cause) => unreadable(&*cause),
        multer::Error::IncompleteStream | multer::Error::IncompleteFieldData { .. } => {
            malformed("it ends before its closing boundary")
        }
        _ => malformed("a part's headers cannot be read"),
    }
}
