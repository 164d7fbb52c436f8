//! `#[request_body]`.

use axum::{body::Bytes, http::header::CONTENT_TYPE};
use encoding_rs::Encoding;
use serde::de::{DeserializeOwned, IntoDeserializer, value};

use super::{
    Bind,
    de::{Context, Entry, Error, Form},
    faults::listed,
    form::{charset, unsupported},
    json,
    named::full_name,
};
use crate::{
    error::{BindErrors, Exception, Fault, Reason, Source},
    exchange::{Exchange, Payload},
    probe::{Rank0, Rank1},
};

const ACCEPTED: &str = "application/json, application/x-www-form-urlencoded";

/// How a body becomes a `T`.
pub struct BodyReader<T> {
    pub read: fn(&mut Exchange) -> Result<T, Exception>,
    pub kind: BodyKind,
    pub required: fn() -> bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BodyKind {
    Structured,
    Text,
    Bytes,
}

macro_rules! raw_bodies {
    ($($type:ty, $kind:ident, $read:expr;)*) => {$(
        impl Rank0<$type> {
            pub fn body(&self) -> BodyReader<$type> {
                BodyReader { read: $read, kind: BodyKind::$kind, required: || false }
            }
        }

        impl Rank0<Option<$type>> {
            pub fn body(&self) -> BodyReader<Option<$type>> {
                let read = |exchange: &mut Exchange| {
                    $read(exchange).map(|body: $type| Some(body).filter(|body| !body.is_empty()))
                };
                BodyReader { read, kind: BodyKind::$kind, required: || false }
            }
        }
    )*};
}

raw_bodies! {
    String, Text, text;
    Bytes, Bytes, bytes;
    Vec<u8>, Bytes, |exchange: &mut Exchange| bytes(exchange).map(Vec::from);
}

impl<T> Rank1<T> {
    pub fn body(&self) -> BodyReader<T>
    where
        T: Bind,
    {
        BodyReader {
            read: structured,
            kind: BodyKind::Structured,
            required: || absent::<T>().is_none(),
        }
    }
}

/// The body was loaded before binding began.
fn bytes(exchange: &mut Exchange) -> Result<Bytes, Exception> {
    match &exchange.body {
        Payload::Buffered(bytes) => Ok(bytes.clone()),
        Payload::Unread(_) => {
            Err("a nested field reads the body; add #[extract(body)] to the outer struct".into())
        }
        _ => Err("the request's body was already consumed".into()),
    }
}

fn text(exchange: &mut Exchange) -> Result<String, Exception> {
    exchange.refuse_content_encoding()?;
    let declared = charset(exchange.content_type().as_ref())?;
    Ok(json::decode(&bytes(exchange)?, declared, Source::Body, "")?.into_owned())
}

/// The value for no body at all, which only an `Option` or the like has.
pub(super) fn absent<T: DeserializeOwned>() -> Option<T> {
    T::deserialize(IntoDeserializer::<value::Error>::into_deserializer(())).ok()
}

enum Content {
    Absent,
    Form,
    Json(Bytes, Option<&'static Encoding>),
}

fn content(exchange: &mut Exchange) -> Result<Content, Exception> {
    if exchange.form_kind().is_some() {
        if json::is_in_body(exchange) {
            let message = "is JSON, which needs the header `Content-Type: application/json`";
            return Err(BindErrors::raise(Source::Body, "", Reason::of_type("json", message)));
        }
        let fields = exchange.data.parameters.marked().any(|(.., marks)| marks.from_form);
        return Ok(if fields { Content::Form } else { Content::Absent });
    }
    let body = bytes(exchange)?;
    if body.is_empty() {
        return Ok(Content::Absent);
    }
    exchange.refuse_content_encoding()?;
    let declared = match exchange.header(CONTENT_TYPE) {
        Some("application/json") => None,
        _ => {
            let is_json = |media: &mime::Mime| {
                media.type_() == mime::APPLICATION
                    && (media.subtype() == mime::JSON || media.suffix() == Some(mime::JSON))
            };
            charset(Some(
                &exchange.content_type().filter(is_json).ok_or_else(|| unsupported(ACCEPTED))?,
            ))?
        }
    };
    let charset = json::json_charset(&body, declared);
    Ok(Content::Json(body, charset))
}

fn structured<T: DeserializeOwned>(exchange: &mut Exchange) -> Result<T, Exception> {
    match content(exchange)? {
        Content::Json(body, charset) => {
            json::parse(&json::decode(&body, charset, Source::Body, "")?, Source::Body, "")
        }
        // A form whose boxes are all unticked has no fields, and is still that form.
        Content::Absent if exchange.form_kind().is_some() => {
            absent().map_or_else(|| form(exchange), Ok)
        }
        Content::Absent => {
            absent().ok_or_else(|| BindErrors::raise(Source::Body, "", Reason::required()))
        }
        Content::Form => form(exchange),
    }
}

fn form<T: DeserializeOwned>(exchange: &Exchange) -> Result<T, Exception> {
    let context = Context::new(&exchange.settings().limits, None, false, true);
    let entries = form_entries(exchange, &context, |context, tried| drop(context.bind::<T>(tried)));
    match context.bind(&entries) {
        Ok(value) => Ok(value),
        Err(error) => Err(refuse_form(error, &entries)),
    }
}

/// Not generic, so that each bound type adds only its own deserialization to the binary.
#[inline]
fn form_entries<'a>(
    exchange: &'a Exchange,
    context: &Context<'_>,
    bind: fn(&Context<'_>, &[Entry<'_>]),
) -> Vec<Entry<'a>> {
    let fields = exchange.data.parameters.marked().filter(|(.., marks)| !marks.from_query);
    let mut entries = Vec::with_capacity(exchange.data.parameters.len());
    entries.extend(fields.map(|(rest, value, marks)| Entry {
        rest,
        form: Form::Whole,
        value,
        marks,
    }));
    if entries.iter().any(|entry| entry.marks.bare) {
        context.raise_flags(&mut entries, |tried| bind(context, tried));
    }
    entries
}

#[cold]
fn refuse_form(error: Error, entries: &[Entry<'_>]) -> Exception {
    let fault = |path: &str, _, reason| Fault::new(Source::Form, full_name("", path), reason);
    listed(error.about(entries, true), &fault)
}
