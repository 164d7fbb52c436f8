//! Making the `Content-Type` that `produces` declared and the body agree.

use std::{mem, sync::atomic::Ordering};

use axum::{
    body::{HttpBody, to_bytes},
    http::{HeaderValue, header},
    response::Response,
};
use axum_mvc_pattern::MediaRange;
use mime::Mime;

use super::charset;
use crate::exchange::Exchange;

const TEXT: &[u8] = b"text/plain; charset=utf-8";
const HTML: &[u8] = b"text/html; charset=utf-8";
const JSON: &[u8] = b"application/json";

/// The type that `produces` and `Accept` agreed on.
#[derive(Clone)]
pub(crate) struct Produced {
    media: Mime,
    /// Where that is not JSON, another declared type that is.
    other_json: Option<Mime>,
}

/// On a response whose label is judged at the end, since an interceptor or a layer may convert it.
#[derive(Clone)]
struct Unchecked {
    produced: Produced,
    /// The label that it had after the handler.
    label: HeaderValue,
    is_json: bool,
}

fn is_json(media: &Mime) -> bool {
    let subtype = media.subtype().as_str();
    media.suffix() == Some(mime::JSON) || subtype.contains("json") && subtype != "json-seq"
}

fn with_utf8(media: &Mime) -> String {
    let others = media.params().filter(|(name, _)| *name != mime::CHARSET);
    let others: String = others.map(|(name, value)| format!("; {name}=\"{value}\"")).collect();
    format!("{}{others}; charset=utf-8", media.essence_str())
}

fn set_label(response: &mut Response, label: impl AsRef<str>) {
    if let Ok(label) = HeaderValue::from_str(label.as_ref()) {
        response.headers_mut().insert(header::CONTENT_TYPE, label);
    }
}

impl Produced {
    /// `None` for a range, which names no one type.
    pub(crate) fn new(media: &Mime, declared: &[MediaRange]) -> Option<Self> {
        let offered = declared.iter().filter(|range| !range.negated).map(|range| &range.mime);
        let mut json =
            offered.filter(|own| !is_json(media) && is_json(own) && own.subtype() != mime::STAR);
        (media.subtype() != mime::STAR)
            .then(|| Self { media: media.clone(), other_json: json.next().cloned() })
    }

    pub(crate) fn needs_check(&self) -> bool {
        !is_json(&self.media) || charset::other_than_utf8(&self.media).is_some()
    }

    /// Puts it in place of the type that axum gives any text, bytes or JSON.
    pub(super) fn label(&self, response: &mut Response) {
        let Some(given) = response.headers().get(header::CONTENT_TYPE).cloned() else { return };
        let (media, recodes) = (&self.media, charset::other_than_utf8(&self.media).is_some());
        let is_whole = response.body().size_hint().exact().is_some();
        match given.as_bytes() {
            TEXT if recodes && !is_whole => return set_label(response, with_utf8(media)),
            TEXT if media.type_() == mime::TEXT && media.get_param(mime::CHARSET).is_none() => {
                return set_label(response, format!("{media}; charset=utf-8"));
            }
            TEXT if recodes => set_label(response, media),
            TEXT | b"application/octet-stream" => return set_label(response, media),
            HTML if recodes && media.essence_str() == "text/html" => {}
            JSON if media.as_ref().as_bytes() == JSON => return,
            JSON if !self.needs_check() => return set_label(response, media),
            JSON => {}
            _ => return,
        }
        let label = response.headers().get(header::CONTENT_TYPE).unwrap_or(&given).clone();
        let is_json = given.as_bytes() == JSON;
        response.extensions_mut().insert(Unchecked { produced: self.clone(), label, is_json });
    }
}

/// Mends or reports a response that nothing has converted to the declared type.
pub(super) async fn check(exchange: &Exchange, response: &mut Response) {
    let Some(Unchecked { produced, label, is_json: sends_json }) =
        response.extensions_mut().remove()
    else {
        return;
    };
    if response.headers().get(header::CONTENT_TYPE) != Some(&label) {
        return;
    }
    let Produced { media, other_json } = &produced;
    if !sends_json {
        return recode(exchange, response, media).await;
    }
    match Some(media).filter(|media| is_json(media)).or(other_json.as_ref()) {
        Some(json) if charset::other_than_utf8(json).is_some() => {
            set_label(response, with_utf8(json))
        }
        Some(json) => set_label(response, json),
        None => warn(exchange, media, "its value is sent as application/json"),
    }
}

async fn recode(exchange: &Exchange, response: &mut Response, media: &Mime) {
    if response.headers().contains_key(header::CONTENT_ENCODING) {
        warn(exchange, media, "its text was compressed as UTF-8, and is sent so");
        return set_label(response, with_utf8(media));
    }
    // A stream in the place of a whole text is a layer's own work.
    if response.body().size_hint().exact().is_none() {
        return;
    }
    let bytes = to_bytes(mem::take(response.body_mut()), usize::MAX).await.unwrap_or_default();
    let text = str::from_utf8(&bytes).ok();
    let name = charset::other_than_utf8(media).unwrap_or_default();
    *response.body_mut() = match text.map(|text| charset::encode(text, name)) {
        Some(Some(encoded)) => {
            response.headers_mut().remove(header::CONTENT_LENGTH);
            set_label(response, media);
            encoded.into()
        }
        Some(None) => {
            warn(exchange, media, "that charset cannot hold its text, which is sent as UTF-8");
            set_label(response, with_utf8(media));
            bytes.into()
        }
        None => bytes.into(),
    };
}

/// Once for each route, so that it does not flood the log.
fn warn(exchange: &Exchange, declared: &Mime, what: &str) {
    if let Some(handler) = exchange.handler_info()
        && !handler.label_was_reported.swap(true, Ordering::Relaxed)
    {
        let controller = handler.controller.map(|name| format!("{name}::")).unwrap_or_default();
        tracing::warn!(
            "`{controller}{}` says that it produces {declared}, but {what}",
            handler.name
        );
    }
}
