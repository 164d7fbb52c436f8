//! `#[request_part]`.

use super::{Files, UploadedFile};
use crate::{
    binding::{
        Bind,
        body::absent,
        form::{FormKind, charset, parse_media_type, unsupported},
        items::FromItems,
        json,
    },
    error::{BindErrors, BoxFuture, Exception, Reason, Source},
    exchange::{Exchange, too_large},
    probe::{Rank0, Rank1},
};

/// How the parts of one name become a `T`.
pub struct PartReader<T> {
    pub read: for<'a> fn(&'a Exchange, &'static str) -> BoxFuture<'a, Result<T, Exception>>,
    /// For files, whether there may be several.
    pub files: Option<bool>,
    pub required: fn() -> bool,
}

impl<T: FromItems<UploadedFile> + Send + 'static> Rank0<T> {
    pub fn part(&self) -> PartReader<T> {
        PartReader {
            read: |exchange, name| Box::pin(async move { files(exchange, name) }),
            files: Some(T::MANY),
            required: || T::from_items(Vec::new()).is_none(),
        }
    }
}

impl<T> Rank1<T> {
    pub fn part(&self) -> PartReader<T>
    where
        T: Bind + Send + 'static,
    {
        PartReader {
            read: |exchange, name| Box::pin(document(exchange, name)),
            files: None,
            required: || absent::<T>().is_none(),
        }
    }
}

fn is_named(own: &str, name: &str) -> bool {
    own.strip_prefix(name).is_some_and(|rest| {
        let index = rest.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
        rest.is_empty()
            || index.is_some_and(|index| index.bytes().all(|byte| byte.is_ascii_digit()))
    })
}

fn uploads(exchange: &Exchange, name: &str) -> Vec<UploadedFile> {
    let all = exchange.data.locals.get::<Files>().into_iter().flat_map(|files| &files.0);
    let mut named: Vec<_> = all.filter(|(own, _)| is_named(own, name)).collect();
    named.sort_by_key(|(own, _)| own[name.len()..].trim_matches(['[', ']']).parse::<u64>().ok());
    named.into_iter().map(|(_, file)| file.clone()).collect()
}

fn texts<'a>(exchange: &'a Exchange, name: &'a str) -> impl Iterator<Item = (&'a str, bool)> {
    let fields = exchange
        .data
        .parameters
        .marked()
        .filter(|(_, value, marks)| !marks.from_query && !value.is_empty());
    fields
        .filter(move |(own, ..)| is_named(own, name))
        .map(|(_, value, marks)| (value, marks.malformed))
}

fn refuse(name: &str, case: &'static str, message: &'static str) -> Exception {
    BindErrors::raise(Source::Part, name, Reason::of_type(case, message))
}

fn missing(exchange: &Exchange, name: &str) -> Exception {
    match exchange.form_kind() {
        Some(FormKind::Multipart) => BindErrors::raise(Source::Part, name, Reason::required()),
        _ => unsupported("multipart/form-data"),
    }
}

fn files<T: FromItems<UploadedFile>>(exchange: &Exchange, name: &str) -> Result<T, Exception> {
    let files = uploads(exchange, name);
    if texts(exchange, name).next().is_some() {
        return Err(refuse(
            name,
            "file",
            "must be a file: send it as multipart/form-data, with a filename",
        ));
    }
    if files.len() > 1 && !T::MANY {
        return Err(refuse(name, "several", "takes one file, and was given several"));
    }
    T::from_items(files).ok_or_else(|| missing(exchange, name))
}

/// A browser sends a `Blob` of JSON as a file, and a string of it as a text field.
async fn document<T: Bind>(exchange: &Exchange, name: &str) -> Result<T, Exception> {
    let (files, fields): (_, Vec<_>) = (uploads(exchange, name), texts(exchange, name).collect());
    let text = match (&*files, &*fields) {
        ([], []) => return absent().ok_or_else(|| missing(exchange, name)),
        ([], [(_, true)]) => {
            return Err(refuse(
                name,
                "charset",
                "is not valid UTF-8, or not in the declared charset",
            ));
        }
        ([], [(text, false)]) => text.trim_start_matches('\u{feff}').to_owned(),
        ([file], []) => {
            let limit = exchange.data.locals.get().map_or(0, |super::TextLimit(limit)| *limit);
            if file.len() > limit as u64 {
                return Err(too_large("a JSON part", limit).into());
            }
            let bytes = file.bytes().await?;
            let declared = charset(file.content_type().and_then(parse_media_type).as_ref())?;
            json::decode(&bytes, json::json_charset(&bytes, declared), Source::Part, name)?
                .into_owned()
        }
        _ => return Err(refuse(name, "several", "takes one part, and was given several")),
    };
    json::parse(&text, Source::Part, name).or_else(|error| {
        // Text that is no JSON still suits a `String` or an enum.
        serde_json::from_value(text.into()).map_err(|_| error)
    })
}
